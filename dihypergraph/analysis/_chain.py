"""A linear walk as a finite Markov chain."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._grouping import group_equal
from dihypergraph.numerics._linalg import solve_m_matrix
from dihypergraph.numerics._sparse import canonical, laplacian, scale_rows


class Chain:
    """The kernel of a linear walk, kept sparse.

    A move that is a product of two factors, such as a jump, passes through an extra state: a hub,
    which takes no time.
    """

    def __init__(self, kernel: Kernel) -> None:
        self.n = n = kernel.n
        # What is left out of the projection only takes back loops, on which nothing here depends.
        self.matrix = kernel.projection(np.full(n, 1 / n)).unfolded()

    @cached_property
    def laplacian(self) -> sp.csr_array:
        """I − P, with each diagonal entry summed from its row so that nothing cancels."""
        return laplacian(self.matrix)

    @cached_property
    def classes(self) -> tuple[Array, Array]:
        """The communicating class of each state, and which classes are closed."""
        return _classes(self.matrix)

    def _padded(self, values: Array) -> Array:
        """A vector over the nodes, with a 0 for each hub."""
        return np.append(values, np.zeros(self.matrix.shape[0] - self.n, values.dtype))

    def _solve(self, states: Array, rhs: Array, what: str, transposed: bool = False) -> Array:
        """Solve the Laplacian, restricted to the marked states."""
        block = self.laplacian[states][:, states]
        return np.maximum(solve_m_matrix(block.T if transposed else block, rhs[states], what), 0)

    def limit(self, start: Array, guess: Array | None = None) -> Array:
        """The long-run average distribution from ``start``."""
        labels, closed = self.classes
        recurrent, what = closed[labels], "The stationary distribution"
        arrivals = self._padded(start)
        if closed.sum() > 1:
            visits = np.zeros(len(labels))
            visits[~recurrent] = self._solve(~recurrent, arrivals, what, transposed=True)
            shares: Array = np.bincount(labels, arrivals + visits @ self.matrix) * closed
        else:
            shares = 1.0 * closed
        # Count the visits to each state between returns to the busiest state of its class.
        busy = self._padded(np.ones(self.n) if guess is None else guess)
        for _ in range(30):
            busy = (busy + busy @ self.matrix) / 2
        order = np.argsort(-busy, kind="stable")
        grouped = group_equal(labels[order])
        pinned = np.zeros(len(labels), bool)
        pinned[order[grouped.firsts][closed]] = True
        visits, free = 1.0 * pinned, recurrent & ~pinned
        visits[free] = self._solve(free, visits @ self.matrix, what, transposed=True)
        visits, labels = visits[: self.n], labels[: self.n]
        totals = np.bincount(labels, visits, len(closed))
        result = visits * (shares / np.where(totals > 0, totals, 1))[labels]
        return result / result.sum()

    def closed_parts(self, least: float) -> int:
        """The number of closed classes, if moves with a chance below ``least`` did not count."""
        kept = self.matrix.copy()
        kept.data[: kept.indptr[self.n]] *= kept.data[: kept.indptr[self.n]] >= least
        return int(_classes(canonical(kept))[1].sum())

    def is_irreducible(self) -> bool:
        """Whether each node can reach every other."""
        return bool(np.ptp(self.classes[0][: self.n]) == 0)

    @cached_property
    def period(self) -> int:
        """The least common multiple of the periods of the closed classes."""
        from scipy.sparse.csgraph import dijkstra

        labels, closed = self.classes
        sources, targets = self.matrix.tocoo().coords
        sources, targets = sources[closed[labels[sources]]], targets[closed[labels[sources]]]
        # In half steps, so that the way through a hub takes as long as any other move.
        lengths = np.where((sources >= self.n) | (targets >= self.n), 1, 2)
        moves = sp.csr_array((lengths, (sources, targets)), shape=self.matrix.shape)
        roots = np.unique(labels, return_index=True)[1][closed]
        depth = dijkstra(moves, indices=roots, min_only=True)
        slack = (depth[sources] + lengths - depth[targets]).astype(np.int64)
        by_class = group_equal(labels[sources])
        periods = np.gcd.reduceat(slack[by_class.items], by_class.ptr[:-1]) // 2
        return math.lcm(*np.unique(periods).tolist())

    def _reaching(self, goal: Array, stop: Array) -> Array:
        """Mark the states with a path to ``goal`` that passes through no state of ``stop``."""
        from scipy.sparse.csgraph import dijkstra

        if not goal.any():
            return goal
        moves = canonical(scale_rows(self.matrix, 1.0 * ~stop))
        starts = np.flatnonzero(goal)
        return np.isfinite(dijkstra(moves.T, indices=starts, min_only=True, unweighted=True))

    def hitting_times(self, targets: Array) -> Array:
        """The expected steps to a marked node; infinite where it may never be reached."""
        targets = self._padded(targets)
        lost = self._reaching(~self._reaching(targets, targets), targets)
        times, free = np.where(lost, np.inf, 0.0), ~lost & ~targets
        times[free] = self._solve(free, self._padded(np.ones(self.n)), "The hitting times")
        return times[: self.n]

    def committor(self, a: Array, b: Array) -> Array:
        """The chance of reaching a node marked in ``b`` before one marked in ``a``."""
        a, b = self._padded(a), self._padded(b)
        chances, free = 1.0 * b, self._reaching(b, a) & ~b
        chances[free] = self._solve(free, self.matrix @ chances, "The committor")
        return np.minimum(chances[: self.n], 1)

    def forgets_its_start(self) -> bool:
        """Whether every start converges to one distribution."""
        return bool(self.classes[1].sum() == 1) and self.period == 1


def _classes(matrix: sp.csr_array) -> tuple[Array, Array]:
    from scipy.sparse.csgraph import connected_components

    number, labels = connected_components(matrix, connection="strong")
    sources, targets = (labels[ends] for ends in matrix.tocoo().coords)
    closed = np.ones(number, bool)
    closed[sources[sources != targets]] = False
    return labels, closed
