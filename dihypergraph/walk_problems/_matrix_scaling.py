"""A head start for single heads under the rate objective, where the fit is a matrix scaling.

There exp(h_e·θ) is one entry of a vector, so a sweep is two sparse products and no exponential
for each hyperedge.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._linalg import dot
from dihypergraph.numerics._sparse import csr
from dihypergraph.solver._monitor import Monitor
from dihypergraph.walk_problems._block import Block, Softmax
from dihypergraph.walk_problems._blocks import WalkPoint
from dihypergraph.walk_problems._duals import WalkDual

_MAX_SWEEPS = 40  # enough for six orders of magnitude, at the slowest rate that is accepted
_SLOWEST_RATE = 0.7  # if a sweep leaves more than this share of the error, Newton is faster
_MAX_STEP = 30.0  # so that exp(θ) is far from overflowing


def scale_matrix(dual: WalkDual, point: WalkPoint, monitor: Monitor) -> WalkPoint:
    """Run Sinkhorn's sweeps while each cuts the error quickly, and record them as one iteration.

    For a problem that is no matrix scaling, ``point`` is returned as it is.
    """
    blocks = dual.blocks
    if any(b.tau is not None or b.width != 1 for b in blocks.parts):
        return point
    if not monitor.proceed(point.error, point.theta):
        return point

    def laws(block: Block, softmax: Softmax) -> tuple[sp.csr_array, sp.csc_array]:
        matrix = csr(
            softmax.x, block.heads.plus[0][0].indices, block.edges.ptr, block.heads.shape[1]
        )
        return matrix, matrix.T

    def deliver(block: Block, pair: tuple[sp.csr_array, sp.csc_array]) -> Array:
        return pair[1] @ (dual.mass[block.contexts] / (pair[0] @ lifted))

    matrices = blocks.map(laws, point.softmaxes)
    step, error, received = np.zeros(blocks.n), point.error, point.received
    previous = None
    with np.errstate(all="ignore"):  # a sweep that goes wrong fails the tests below
        for _ in range(_MAX_SWEEPS):
            pull = np.where(point.wanted > 0, np.log(point.wanted / received), 0)
            trial = plain = step + pull
            if previous is not None:  # Anderson's acceleration, of depth one
                change = pull - previous[1]
                weighted = change * point.wanted
                trial = plain - dot(weighted, pull) / dot(weighted, change) * (plain - previous[0])
            if not np.abs(trial).max() < _MAX_STEP:
                break
            previous, v = (plain, pull), np.exp(trial)
            lifted = blocks.lift(point.softmaxes, v)
            received = v * blocks.fold(point.softmaxes, blocks.sum(deliver, matrices))
            new_error = point.measure(received - point.wanted)
            if not new_error < _SLOWEST_RATE * error:
                break
            step, error = trial, new_error
            if error <= monitor.tol / 2:
                break
    if step.any():
        point = dual.move(point, step)
        monitor.record(point.error)
    return point
