"""A preconditioner that costs about as much as its matrix, whatever the fill would be.

What a diagonal cannot see are small clusters that are tightly bound and all but cut off. Their
members have few strong links. So weak links are dropped, members with few are eliminated exactly,
and the diagonal serves for the well-linked rest.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._linalg import Operator
from dihypergraph.numerics._sparse import independent_set, scale_rows, without_diagonal

_WEAK = 0.1  # a link is weak below this share of the geometric mean of its two diagonal entries
_FEW = 12  # an unknown with at most this many strong links is eliminated
_ROUNDS = 12
_LEAST_PIVOT = 1e-14  # a pivot below this share of its first value is rounding error


def partial_inverse(matrix: sp.sparray) -> Operator:
    """An approximate inverse of a positive definite matrix."""
    links, pivots = without_diagonal(sp.csr_array(matrix)), matrix.diagonal()
    floor, rounds = _LEAST_PIVOT * pivots, []
    for _ in range(_ROUNDS):
        rows = np.repeat(np.arange(len(pivots)), np.diff(links.indptr))
        root = np.sqrt(pivots)
        weak = np.abs(links.data) < _WEAK * root[rows] * root[links.indices]
        # What is dropped is added to the diagonal, which keeps the matrix positive definite.
        pivots = pivots + np.bincount(rows, np.abs(links.data) * weak, len(pivots))
        links.data[weak] = 0
        links.eliminate_zeros()
        degrees = np.diff(links.indptr)
        if not links.nnz or not (marks := independent_set(links, degrees <= _FEW, degrees)).any():
            break
        taken, kept = np.flatnonzero(marks), np.flatnonzero(~marks)
        out = links[taken][:, kept]
        shares = scale_rows(out, 1 / pivots[taken])
        rounds.append((taken, kept, pivots[taken], shares, shares.T))
        update = sp.csr_array(out.T @ shares)
        floor = floor[kept]
        pivots = np.maximum(pivots[kept] - update.diagonal(), floor)
        links = without_diagonal(links[kept][:, kept] - update)

    def solve(rhs: Array) -> Array:
        parts = []
        for taken, kept, _, _, transposed in rounds:
            parts.append(rhs[taken])
            rhs = rhs[kept] - transposed @ parts[-1]
        x = rhs / pivots
        for taken, kept, own, shares, _ in reversed(rounds):
            whole = np.empty(len(taken) + len(kept))
            whole[kept], whole[taken] = x, parts.pop() / own - shares @ x
            x = whole
        return x

    return solve
