"""The dual of flows that must add up to given counts, for several periods side by side.

It is Σ_e f_e − b·θ, with f_e = a_e exp((Aᵀθ)_e). A relaxed count has b_k (exp(−ε θ_k) − 1) / ε
in place of −b_k θ_k. The periods share nothing, so A is block diagonal, and one pass or
one Newton step serves them all. Each keeps its own error, and stands still once it is solved.
Arrays have the shape (counts,), (edges,) or (periods,).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._floats import ROUNDING, TINY
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import csr, scale_rows
from dihypergraph.numerics._threads import Halves
from dihypergraph.solver._dual import NODE_SLACK, Dual, Hessian, Point

_LARGE_SHARE = 0.2
# A hyperedge in more counts than this is left out of the sparse preconditioner.
_LARGEST_CLIQUE = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowPoint(Point):
    """A value of θ, with the flows that follow from it."""

    log_flows: Array  # (edges,) which stays finite where a flow underflows
    flows: Array  # (edges,)
    counts: Ragged  # of each period

    @cached_property
    def errors(self) -> Array:
        """The least tolerance that each period meets."""
        return self._measures(self.gradient)

    @cached_property
    def error(self) -> float:
        """That of the worst period."""
        return float(self.errors.max())

    def measure(self, residual: Array) -> float:
        """That of the worst period."""
        return float(self._measures(residual).max())

    def _measures(self, residual: Array) -> Array:
        size, counts = np.abs(residual), self.counts
        worst = np.maximum.reduceat(size / self.scale, counts.ptr[:-1])
        return np.maximum(counts.sum(size) / counts.sum(self.scale), worst / NODE_SLACK)


@dataclass(eq=False, kw_only=True)
class FlowDual(Dual[FlowPoint]):
    """The dual of a stack. Each count is positive and has a hyperedge. No period is empty."""

    members: sp.csr_array  # (edges, counts) Aᵀ
    log_a: Array  # (edges,) the logarithm of the reference
    b: Array  # (counts,) which sums to 1 in each period
    edges: Ragged  # of each period
    counts: Ragged  # of each period
    epsilon: Array  # (counts,) 0 for one that must be met exactly
    tol: float  # a period that meets this takes no more steps

    def __post_init__(self) -> None:
        members = self.members
        self.products = self._squares = Halves(members)
        self.sizes, self.is_binary = np.diff(members.indptr), bool((members.data == 1).all())
        if not self.is_binary:
            self._squares = Halves(
                csr(members.data**2, members.indices, members.indptr, len(self.b))
            )
        self._curvature: tuple[FlowPoint, Array] | None = None

    def start(self, theta: Array | None = None) -> FlowPoint:
        """The point at ``theta``; at 0 the flows are the reference."""
        theta = np.zeros(len(self.b)) if theta is None else theta
        if not theta.any():
            return self.point(theta, self.log_a)
        log_flows = self.products.times(theta)
        return self.point(theta, np.add(log_flows, self.log_a, out=log_flows))

    def point(self, theta: Array, log_flows: Array) -> FlowPoint:
        """The point at ``theta``, whose flows are known."""
        flows, wanted = np.exp(log_flows), self.b * np.exp(-self.epsilon * theta)
        received = self.products.transposed_times(flows)
        return FlowPoint(
            theta=theta,
            log_flows=log_flows,
            flows=flows,
            received=received,
            wanted=wanted,
            counts=self.counts,
        )

    def move(self, point: FlowPoint, step: Array) -> FlowPoint:
        """The point at θ + ``step``. Only θ is kept of a fit, so the flows come from it afresh."""
        return self.start(point.theta + step)

    def period(self, at: int) -> FlowDual:
        """The dual of one period alone."""
        edges, counts = self.edges[at], self.counts[at]
        return self.part(edges, counts, self.b[counts])

    def part(self, edges: Array, counts: Array, b: Array) -> FlowDual:
        """The dual of some hyperedges and counts of one period, with ``b`` as those counts."""
        return FlowDual(
            members=self.members[edges][:, counts],
            log_a=self.log_a[edges],
            b=b,
            edges=Ragged.from_rows(np.arange(len(edges))[None]),
            counts=Ragged.from_rows(np.arange(len(counts))[None]),
            epsilon=self.epsilon[counts],
            tol=self.tol,
        )

    def _unsolved(self, point: FlowPoint) -> Array:
        """Mark the counts of the periods that do not meet the tolerance yet."""
        return self.counts.spread(point.errors > self.tol)

    def denoised_gradient(self, point: FlowPoint) -> Array:
        """The gradient without solved periods, and without the rounding error of large counts."""
        is_real = np.abs(point.gradient) > ROUNDING * point.scale
        return point.gradient * (is_real & self._unsolved(point))

    def _squared(self, point: FlowPoint) -> Array:
        """Σ_e f_e A_ke², which is kept for the last point that it was asked of."""
        if self.is_binary:
            return point.received
        if self._curvature is None or self._curvature[0] is not point:
            self._curvature = point, self._squares.transposed_times(point.flows)
        return self._curvature[1]

    def sensitivity(self, point: FlowPoint) -> Array | float:
        """The mean of a count's entries in A, by what they deliver; and ε for what it wants."""
        return (self._squared(point) + TINY) / (point.received + TINY) + self.epsilon

    def scaling_step(self, point: FlowPoint) -> Array:
        """All the counts of a hyperedge pull on it at once, so each takes a share of the step."""
        pulls = self._squares.transposed_times(point.flows * self.sizes)
        crowding = (pulls + TINY) / (point.received + TINY)
        return point.log_ratios() / (crowding + self.epsilon) * self._unsolved(point)

    def hessian(self, point: FlowPoint) -> Hessian:
        """A diag(f) Aᵀ, plus ε times what is wanted on the diagonal."""
        extra = self.epsilon * point.wanted
        diagonal = self._squared(point) + extra

        def matrix() -> sp.sparray:
            kept = self.edges.spread(point.errors > self.tol)
            rows = self.members if kept.all() else self.members[kept]
            result = (rows.T @ scale_rows(rows, point.flows[kept])).T
            return result + sp.diags_array(extra) if extra.any() else result

        def outline() -> sp.sparray:
            """A sparse approximation: a hyperedge couples only the counts that it dominates."""
            rows = Ragged(self.members.indptr, self.members.indices, self.members.data)
            filled = rows.spread(point.flows) * self.members.data
            rows = rows.keep(filled > _LARGE_SHARE * point.received[rows.items])
            rows = rows.keep(rows.spread(rows.sizes <= _LARGEST_CLIQUE))
            sparse = rows.matrix(len(self.b), rows.values)
            result = sparse.T @ scale_rows(sparse, point.flows)
            return result + sp.diags_array(np.maximum(diagonal - result.diagonal(), 0))

        return Hessian(
            matvec=lambda v: self.products.gram_times(point.flows, v) + extra * v,
            diagonal=diagonal,
            matrix=matrix,
            outline=outline,
            entries=self.hessian_entries,
            work=self.members.nnz,
            # The damping goes by the worst error, and each period needs that of its own.
            damping_scale=self.counts.spread(np.minimum(point.errors, 1) / min(point.error, 1)),
        )

    def hessian_entries(self) -> float:
        """The number of products that make the Hessian."""
        return float(np.square(self.sizes, dtype=float).sum())

    @cached_property
    def capacities(self) -> Array:
        """The most that each hyperedge can carry within its exact counts; 0 if it is in none."""
        most = capacities(self.members, np.where(self.epsilon > 0, np.inf, self.b))
        return np.where(most < np.inf, most, 0)

    def refuted(self, u: Array) -> Array:
        """Mark the periods for which ``u`` shows that no flows come within the tolerance.

        Any f with A f = b has b·u = f·Aᵀu, and no f_e is above its capacity. ``u`` must be 0
        at the relaxed counts.
        """
        most = self.edges.sum(self.capacities * np.maximum(self.products.times(u), 0))
        margin = max(self.tol, 10 * ROUNDING) * self.counts.sum(self.b * np.abs(u))
        return self.counts.sum(self.b * u) > most + margin


def capacities(members: sp.csr_array, b: Array) -> Array:
    """The most that each hyperedge can carry within the counts ``b``; ∞ if it is in none."""
    limits = np.append(b[members.indices] / members.data, np.inf)
    least = np.minimum.reduceat(limits, members.indptr[:-1])
    return np.where(np.diff(members.indptr) > 0, least, np.inf)
