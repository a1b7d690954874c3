"""Teleports: what they add to a reference, and what they do in a finished walk.

Under ``teleport=t``, every context has a jump to each node j beside its hyperedges, of reference
t v_j. All jumps land by one law ρ, so a context needs just one more number: its chance s_c of a
jump. `HubBlocks` fits s and ρ.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._probabilities import Probabilities
from dihypergraph.numerics._draws import AliasTables, draw_cumulative
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._floats import log_sum
from dihypergraph.numerics._laws import StochasticRows
from dihypergraph.numerics._linalg import dot


def add_jumps(contexts: Contexts, log_a: Array, t: float) -> tuple[Array, Array]:
    """The logarithms of (1 − t) a_e for each hyperedge, and of t for each context."""
    return log_a + math.log1p(-t), np.full(len(contexts), math.log(t))


def add_free_jumps(contexts: Contexts, totals: Array, t: float) -> tuple[Array, Array, Array]:
    """Add jumps where p is free: each node's weigh t W, for the mean total weight W of a node.

    From the logarithm of each context's total weight, it gives those of each context's chance to
    fire, of its chance to jump, and of each node's new total.
    """
    log_jump = math.log(t) + log_sum(totals) - math.log(contexts.n)
    firing = totals + math.log1p(-t)
    both, by_node = np.logaddexp(firing, log_jump), np.full(contexts.n, log_jump)
    by_node[contexts.tails.items] = both
    return firing - both, log_jump - both, by_node


def probabilities(
    contexts: Contexts, x: Array, jumps: Array | None, rho: Array | None
) -> Probabilities:
    """Probabilities that teleport if there are ``jumps``."""
    if jumps is None or rho is None:
        return Probabilities(contexts, x)
    return _Teleporting(contexts, x, jumps=jumps, rho=rho)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Teleporting(Probabilities):
    """Each method adds the term s_c ρ to that of the hyperedges."""

    jumps: Array
    rho: Array  # (nodes,)

    def deliver(self, mass: Array) -> Array:
        return super().deliver(mass) + self.jumped(mass)

    def jumped(self, mass: Array) -> Array:
        return dot(self.jumps, mass) * self.rho

    def projection(self, chances: sp.csr_array) -> Factored:
        return super().projection(chances) + Factored.outer(chances @ self.jumps, self.rho)

    def laws(self, contexts: Array | slice) -> StochasticRows:
        return replace(super().laws(contexts), jumps=self.jumps[contexts], rho=self.rho)

    def entropies(self) -> Array:
        from scipy.special import entr

        return super().entropies() + entr(self.jumps)

    def overlap(self, contexts: slice = slice(None)) -> float:
        return float(self.jumps[contexts].min())

    def without_even_jumps(self) -> tuple[float, Probabilities] | None:
        if np.ptp(self.jumps) or (t := float(self.jumps[0])) >= 1:
            return None
        return t, Probabilities(self.contexts, self.x / (1 - t))

    @cached_property
    def _tables(self) -> AliasTables:
        """The choice of hyperedge, given that there is no jump."""
        edges, least = self.contexts.edges, np.finfo(float).tiny
        return AliasTables(edges, self.x / edges.spread(np.maximum(edges.sum(self.x), least)))

    @cached_property
    def _totals(self) -> Array:
        return np.cumsum(self.rho)

    def draw(self, contexts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        nodes, rows = super().draw(contexts, rng)
        jumping = np.flatnonzero(rng.random(len(contexts)) < self.jumps.take(contexts))
        nodes[jumping], rows[jumping] = draw_cumulative(self._totals, len(jumping), rng), -1
        return nodes, rows
