"""Small operations on sparse matrices."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array


def csr(data: Array, indices: Array, ptr: Array, columns: int) -> sp.csr_array:
    """A CSR matrix on the given arrays, with 32-bit indices where they fit."""
    kind = np.int32 if max(len(indices), columns) < 2**31 else np.int64
    parts = data, indices.astype(kind, copy=False), ptr.astype(kind, copy=False)
    return sp.csr_array(parts, shape=(len(ptr) - 1, columns))


def canonical(matrix: sp.sparray) -> sp.csr_array:
    """A CSR copy with sorted indices, repeats summed and no stored zero."""
    matrix = sp.csr_array(matrix, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def scale_rows(matrix: sp.csr_array, factors: Array) -> sp.csr_array:
    """Multiply each row by its factor."""
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return csr(data, matrix.indices, matrix.indptr, matrix.shape[1])


def diagonal(values: Array) -> sp.csr_array:
    """A diagonal matrix with no stored zero."""
    return canonical(sp.diags_array(values))


def laplacian(links: sp.csr_array) -> sp.csr_array:
    """I − P, with each diagonal entry summed from the rest of its row so that nothing cancels."""
    moves = without_diagonal(links)
    return sp.csr_array(sp.diags_array(moves.sum(axis=1)) - moves)


def without_diagonal(matrix: sp.csr_array) -> sp.csr_array:
    """A copy with the entries off the diagonal, unless they are 0."""
    rows = np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))
    result = sp.csr_array(matrix, copy=True)
    result.data[rows == result.indices] = 0
    result.eliminate_zeros()
    return result


def independent_set(links: sp.csr_array, candidates: Array, fill: Array) -> Array:
    """Mark candidates (n,) of which no two are linked, those of less ``fill`` first.

    In each round, a candidate wins if it ranks before all the candidates that it is linked to.
    """
    rank = fill + np.random.default_rng(0).random(len(fill))  # ties at random, but repeatably
    rows, columns = links.tocoo().coords
    taken = np.zeros(len(fill), bool)
    while candidates.any():
        both = candidates[rows] & candidates[columns]
        rows, columns, winners = rows[both], columns[both], candidates.copy()
        winners[np.where(rank[rows] > rank[columns], rows, columns)] = False
        taken, candidates = taken | winners, candidates & ~winners
        candidates[rows[winners[columns]]] = candidates[columns[winners[rows]]] = False
    return taken


def alias(part: Array) -> Array:
    """The same memory, but not marked as a slice, since SciPy copies slices."""
    return np.frombuffer(part.data, part.dtype)
