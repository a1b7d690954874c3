"""The dual of one period whose hyperedges each join one counted sender to one counted receiver.

The flows are then a matrix of weights, scaled by rows and by columns: f_ij = u_i K_ij v_j, with
(u, v) = exp(θ). So a step needs only products with K, and no exponential for each hyperedge.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.flows.solving._stack import Stack
from dihypergraph.solver._dual import Dual, Hessian, Point

_LEAST_EDGES = 20_000  # below which the general dual is as quick
_CHUNK = 30_000  # hyperedges whose factors stay in the cache
_DENSE = 0.25  # the share of a matrix's cells that hyperedges must fill for it to be held dense
_DENSE_SPEED = 100  # a dense product against a sparse one, with the cost of making factors instead


class PairDual(Dual[Point]):
    """The same function as the stack's `FlowDual`. The senders' counts come first."""

    def __init__(self, stack: Stack, ends: Array, senders: int) -> None:
        self._b, self._epsilon, self._senders = stack.b, stack.epsilon, senders
        rows, columns = ends[:, 0], ends[:, 1] - senders
        shape, weights = (senders, len(stack.b) - senders), np.exp(stack.log_a)
        self._cells = cells = sp.coo_array((weights, (rows, columns)), shape)
        self.is_dense = len(ends) >= _DENSE * np.prod(shape)
        self._matrix = cells.toarray() if self.is_dense else cells.tocsr()

    @classmethod
    def of(cls, stack: Stack) -> PairDual | None:
        """The stack's dual as a matrix, or None if it is not of pairs or too small to gain."""
        members = stack.members
        is_large = len(stack.periods) == 1 and len(stack.log_a) >= _LEAST_EDGES
        if not (is_large and (members.data == 1).all() and (np.diff(members.indptr) == 2).all()):
            return None
        ends = members.indices.reshape(-1, 2)
        senders = int(ends[:, 0].max()) + 1
        return cls(stack, ends, senders) if senders <= ends[:, 1].min() else None

    def flows(self, point: Point) -> Array:
        """The flow on each hyperedge."""
        u, v = np.split(np.exp(point.theta), [self._senders])
        flows, (rows, columns) = self._cells.data.copy(), self._cells.coords
        for start in range(0, len(flows), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            flows[chunk] *= u.take(rows[chunk]) * v.take(columns[chunk])
        return flows

    def _across(self, x: Array) -> Array:
        """K times the receivers' part of x, and then Kᵀ times the senders' part."""
        K, (u, v) = self._matrix, np.split(x, [self._senders])
        return np.concatenate([K @ v, u @ K])

    def start(self, theta: Array | None = None) -> Point:
        """The point at ``theta``; at 0 the flows are the reference."""
        theta = np.zeros(len(self._b)) if theta is None else theta
        scales, wanted = np.exp(theta), self._b * np.exp(-self._epsilon * theta)
        return Point(theta=theta, received=scales * self._across(scales), wanted=wanted)

    def move(self, point: Point, step: Array) -> Point:
        """The point at θ + ``step``."""
        return self.start(point.theta + step)

    def sensitivity(self, point: Point) -> Array:
        """1 for what a count receives, and ε for what it wants."""
        return 1 + self._epsilon

    def scaling_step(self, point: Point) -> Array:
        """Both counts of a hyperedge pull on it at once, so each takes half of the step."""
        return point.log_ratios() / (2 + self._epsilon)

    def hessian(self, point: Point) -> Hessian:
        """The flows off the diagonal, and their sums on it."""
        scales, diagonal = np.exp(point.theta), point.received + self._epsilon * point.wanted

        def matrix() -> sp.sparray:
            u, v = map(sp.diags_array, np.split(scales, [self._senders]))
            flows = u @ sp.csr_array(self._matrix) @ v
            return sp.block_array([[None, flows], [flows.T, None]]) + sp.diags_array(diagonal)

        size = self._matrix.size
        return Hessian(
            matvec=lambda x: diagonal * x + scales * self._across(scales * x),
            diagonal=diagonal,
            matrix=matrix,
            outline=matrix,
            entries=lambda: 2.0 * size,
            work=size // _DENSE_SPEED if self.is_dense else 2 * size,
        )
