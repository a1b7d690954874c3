"""The dynamics of a walk, on arrays: the map F, its derivative, its projection and its draws."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.model.dangling._rule import Rule
from dihypergraph.numerics._draws import AliasTables
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._laws import Laws
from dihypergraph.numerics._linalg import Operator
from dihypergraph.numerics._sparse import canonical, scale_rows


@dataclass(frozen=True, eq=False)
class Kernel:
    """A probability x_e for each hyperedge, and a rule for the tails that have none."""

    contexts: Contexts
    x: Array
    rule: Rule

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.contexts.n

    @cached_property
    def links(self) -> Factored:
        """Σ_e x_e h_e, a row for each context."""
        return Factored.of(canonical(self.contexts.laws(self.x)))

    def deliver(self, mass: Array) -> Array:
        """Where the contexts send the given masses."""
        return self.links.T.apply(mass)

    def step(self, q: Array) -> Array:
        """F(q), renormalised: off the simplex, rounding error would grow like r^t."""
        mass = self.contexts.mass(q)
        result = self.deliver(mass)
        result += self.rule.step(q, mass)
        return result / result.sum()

    def jacobian(self, q: Array) -> Operator:
        """The derivative of F at q, after projecting along q onto the vectors that sum to 0."""
        gradient = self.contexts.mass_gradient(q)

        def apply(v: Array) -> Array:
            v = v - v.sum() * q
            change = gradient @ v
            result = self.deliver(change)
            result += self.rule.resolve(v, change)
            return result

        return apply

    def projection(self, q: Array) -> Factored:
        """P(q): the chance of j when one tail member is i and the others are drawn from q."""
        contexts = self.contexts
        chances = sp.csr_array(scale_rows(contexts.mass_gradient(q), 1 / contexts.tails.sizes).T)
        if contexts.is_linear:
            covered = self.links.mixed(chances)
        else:
            covered = Factored.of(chances) @ self.links
        dangling = self.rule.projection(q, chances)
        return covered if dangling is None else covered + dangling

    def laws(self, contexts: Array | slice) -> Laws:
        """The next-node law of each of the given contexts."""
        return Laws(self.links.take(contexts).matrix("These laws", "Ask for fewer at once"))

    def transitions(self, tails: Array) -> Laws:
        """The next-node law of each row of node positions, be it dangling or not."""
        found = self.contexts.find(tails)
        known = found >= 0
        if known.all():
            return self.laws(found)
        both = Laws.stack([self.laws(found[known]), self.rule.laws(tails[~known])])
        return both.take(np.argsort(np.argsort(~known, kind="stable")))

    @cached_property
    def _tables(self) -> AliasTables:
        return AliasTables(self.contexts.edges, self.x)

    def fire(self, tails: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draw a next node for each row of ``tails``. Give the table row that fired too, or -1."""
        contexts, heads = self.contexts, self.contexts.heads
        found = contexts.find(tails)
        edges = self._tables.draw(found, rng.random(len(found)))  # -1 draws in vain
        if heads.width == 1:
            members = edges
        elif heads.width:
            members = edges * heads.width + (rng.random(len(edges)) * heads.width).astype(np.int64)
        else:
            members = rng.integers(heads.ptr[edges], heads.ptr[edges + 1])
        nodes, rows = heads.items.take(members), contexts.edges.items.take(edges)
        if contexts.dangling_counts and len(dangling := np.flatnonzero(found < 0)):
            nodes[dangling], rows[dangling] = self.rule.sample(tails[dangling], rng)
        return nodes, rows
