"""The largest total-variation distance among sparse distributions, in bounded memory."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph.core._ragged import Array

BLOCK = 2_000_000  # entries held at once
ONE = 1 - 1e-12  # a distance that is 1 up to rounding


def distances_to(laws: sp.csr_array, law: Array) -> Array:
    """The distance from each row to one dense distribution: 1 minus their overlap."""
    return 1 - np.add.reduceat(np.minimum(laws.data, law[laws.indices]), laws.indptr[:-1])


def paired_distances(laws: sp.csr_array, first: Array, second: Array) -> Array:
    """The distance between rows ``first[i]`` and ``second[i]``."""
    size = max(1, BLOCK // int(np.diff(laws.indptr).max()))
    parts = (slice(start, start + size) for start in range(0, len(first), size))
    return np.concatenate([abs(laws[first[i]] - laws[second[i]]).sum(axis=1) / 2 for i in parts])


def diameter(laws: sp.csr_array, goal: float, best: float = 0.0) -> float:
    """The largest distance between two rows, or ``best`` if that is larger.

    It stops early, with the distance so far, once that reaches ``goal``.
    """
    if best >= goal or laws.shape[0] < 2:
        return best
    row = int(np.diff(laws.indptr).argmin())
    for _ in range(3):  # hop to the farthest row: in sparse data this soon meets a disjoint pair
        distances = distances_to(laws, laws[[row]].toarray()[0])
        row = int(distances.argmax())
        best = max(best, float(distances[row]))
        if best >= goal:
            return best
    # Two rows are no farther apart than the sum of their distances to the centre.
    radii = distances_to(laws, laws.mean(axis=0))
    order = np.argsort(-radii)
    laws, radii = laws[order], radii[order]
    size = max(1, min(256, BLOCK // int(np.diff(laws.indptr).max()) // 256))
    for start in range(0, len(radii), size):
        stop = int(np.searchsorted(-radii, radii[start] - best - 1e-15))
        if stop <= start or best >= goal:
            break
        best = max(best, _farthest(laws[start : start + size], laws[start:stop]))
    return best


def _farthest(few: sp.csr_array, many: sp.csr_array) -> float:
    """The largest distance between a row of ``few`` and a row of ``many``."""
    from scipy.spatial.distance import cdist

    columns = np.unique(few.indices)
    left, many = few[:, columns].toarray(), many[:, columns]
    size, least = max(1, BLOCK // len(columns)), 1.0
    for start in range(0, many.shape[0], size):
        right = many[start : start + size].toarray()
        overlaps = (1 + right.sum(axis=1) - cdist(left, right, "cityblock")) / 2
        least = min(least, float(overlaps.min()))
    return 1 - least
