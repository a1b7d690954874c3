"""The dynamics of a walk, on arrays: the map F, its derivative, its projection and its draws."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.model.dangling._rule import Probabilities, Rule
from dihypergraph.numerics._draws import AliasTables
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._laws import StochasticRows
from dihypergraph.numerics._linalg import Operator, dot
from dihypergraph.numerics._sparse import scale_rows


@dataclass(frozen=True, eq=False)
class Kernel:
    """A probability x_e for each hyperedge, and a rule for the tails that have none."""

    contexts: Contexts
    x: Array
    rule: Rule
    jumps: Array | None = None  # s_c, if the walk teleports; they land by the rule's ρ

    @classmethod
    def of(cls, rule: Rule, chances: Sequence[Probabilities], rho: Array | None) -> Kernel:
        """The kernel with the chances of the walk's contexts, and then of the rule's own."""
        return cls(rule.contexts, chances[0].x, rule.settled(rho, chances[1:]), chances[0].jumps)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.contexts.n

    @property
    def kernels(self) -> list[Kernel]:
        """Each kernel that fires hyperedges: this one first."""
        return [own for own, _ in self.firings(np.full(self.n, 1 / self.n))]

    @property
    def entries(self) -> int:
        """The multiplications in one step."""
        return sum(own.links.stored + len(own.contexts.tails.items) for own in self.kernels)

    @cached_property
    def links(self) -> Factored:
        """Σ_e x_e h_e, a row for each context."""
        return self.contexts.laws(self.x)

    def deliver(self, mass: Array) -> Array:
        """Where the contexts send the given masses."""
        result = self.links.T.apply(mass)
        if self.jumps is not None:
            result += dot(self.jumps, mass) * cast(Array, self.rule.rho)
        return result

    def move(self, q: Array) -> Array:
        """F(q), which for a linear walk takes any vector."""
        mass = self.contexts.mass(q)
        result = self.deliver(mass)
        result += self.rule.step(q, mass)
        return result

    def firings(self, q: Array) -> list[tuple[Kernel, Array]]:
        """Each kernel that fires hyperedges, with the masses of its contexts: this one first."""
        mass = self.contexts.mass(q)
        return [(self, mass), *self.rule.firings(q, mass)]

    def step(self, q: Array) -> Array:
        """F(q), renormalised: off the simplex, rounding error would grow like r^t."""
        result = self.move(q)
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
        if self.jumps is not None:
            covered += Factored.outer(chances @ self.jumps, cast(Array, self.rule.rho))
        dangling = self.rule.projection(q, chances)
        return covered if dangling is None else covered + dangling

    def laws(self, contexts: Array | slice) -> StochasticRows:
        """The next-node law of each of the given contexts."""
        instead = "Use projected_operator() or spectral_gap()"
        sparse = self.links.take(contexts).matrix("Writing out the law of each tail", instead)
        return StochasticRows(
            sparse, None if self.jumps is None else self.jumps[contexts], self.rule.rho
        )

    def transitions(self, tails: Array) -> StochasticRows:
        """The next-node law of each row of node positions, be it dangling or not."""
        found = self.contexts.find(tails)
        known = found >= 0
        if known.all():
            return self.laws(found)
        both = StochasticRows.stack([self.laws(found[known]), self.rule.laws(tails[~known])])
        return both.take(np.argsort(np.argsort(~known, kind="stable")))

    @cached_property
    def _tables(self) -> AliasTables:
        edges, x = self.contexts.edges, self.x
        if self.jumps is not None:  # given that there is no jump
            x = x / edges.spread(np.maximum(edges.sum(x), np.finfo(float).tiny))
        return AliasTables(edges, x)

    def fire(self, tails: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draw a next node for each row of ``tails``. Give the table row that fired too, or -1."""
        contexts = self.contexts
        found = contexts.find(tails)
        edges = self._tables.draw(found, rng.random(len(found)))  # -1 draws in vain
        nodes, rows = contexts.heads.draw(edges, rng), contexts.rows.take(edges)
        if self.jumps is not None:
            jumping = np.flatnonzero(rng.random(len(found)) < self.jumps.take(found))
            nodes[jumping], rows[jumping] = self.rule.land(len(jumping), rng), -1
        if contexts.dangling_counts and len(dangling := np.flatnonzero(found < 0)):
            nodes[dangling], rows[dangling] = self.rule.sample(tails[dangling], rng)
        return nodes, rows
