"""The largest total-variation distance among sparse distributions, in bounded memory."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._laws import BLOCK, StochasticRows

ONE = 1 - 1e-12  # a distance that is 1 up to rounding
_HOPS = 3  # from a row to its farthest one: in sparse data, a few such hops find a disjoint pair
_MOST_FILL = 4  # jumps are written out if that multiplies the entries by no more than this
_MOST_ROWS = 1024  # in one block of comparisons


def diameter(laws: StochasticRows, goal: float, best: float = 0.0) -> float:
    """The largest distance between two rows, or ``best`` if that is larger.

    It stops early, with the distance so far, once that reaches ``goal``.
    """
    if best >= goal or len(laws) < 2:
        return best
    row = int(np.diff(laws.sparse.indptr).argmin())
    for _ in range(_HOPS):
        distances = laws.distances_to(laws.take([row]).dense()[0])
        row = int(distances.argmax())
        best = max(best, float(distances[row]))
        if best >= goal:
            return best
    if laws.jumps is None:
        return _by_blocks(laws.sparse, goal, best)
    if len(laws) * laws.sparse.shape[1] <= max(BLOCK, _MOST_FILL * laws.sparse.nnz):
        return _by_blocks(sp.csr_array(laws.dense()), goal, best)
    for row in np.argsort(laws.jumps).tolist():  # two rows overlap by the lesser of their jumps
        if best >= min(goal, ONE - laws.jumps[row]):
            break
        best = max(best, float(laws.distances_to(laws.take([row]).dense()[0]).max()))
    return best


def _by_blocks(laws: sp.csr_array, goal: float, best: float) -> float:
    """The diameter of ``laws`` (rows, items), by comparing one block of rows with another.

    Two rows are no farther apart than the sum of their distances from the mean row. So the rows go
    in falling order of that distance, and the search stops once it cannot beat ``best``.
    """
    radii = StochasticRows(laws).distances_to(laws.mean(axis=0))
    order = np.argsort(-radii)
    laws, radii = laws[order], radii[order]
    width = int(np.diff(laws.indptr).max())
    size = int(np.clip(max(BLOCK // laws.shape[1], np.sqrt(BLOCK / width)), 1, _MOST_ROWS))
    for start in range(0, len(radii), size):
        few = laws[start : start + size]
        columns = np.unique(few.indices)  # only these can add to an overlap
        left = few[:, columns].toarray()
        for other in range(start, len(radii), size):
            if best >= goal or radii[start] + radii[other] < best - 1e-15:
                break
            right = laws[other : other + size][:, columns].toarray()
            best = max(best, 1 - _least_overlap(left, right, 1 - best))
    return best


def _least_overlap(left: Array, right: Array, least: float) -> float:
    """The least Σ_j min(a_j, b_j) over rows a and b, or ``least`` if that is smaller.

    For any t, min(a, b) ≥ min(a, t) min(b, t) / t. So one matrix product rules out most pairs.
    """
    from scipy.spatial.distance import cdist

    t = np.maximum(left.sum(axis=0) / (left > 0).sum(axis=0), 1e-30)
    a, b = ((np.minimum(side, t) / np.sqrt(t)).astype(np.float32) for side in (left, right))
    suspects = a @ b.T < 1.01 * least  # with room for single precision
    left, right = left[suspects.any(axis=1)], right[suspects.any(axis=0)]
    overlaps = (left.sum(axis=1)[:, None] + right.sum(axis=1) - cdist(left, right, "cityblock")) / 2
    return float(overlaps.min(initial=least))
