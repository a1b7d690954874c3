"""Solving Newton's linear system exactly, where it falls into many small blocks."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.solver._dual import Hessian

# Shares of the diagonal to add. The first that leaves a block positive definite is taken.
_RIDGES = (1e-13, 1e-10, 1e-6, 1.0)


class BlockCholesky:
    """A dense Cholesky factor for each diagonal block. ``blocks`` lists the unknowns of each."""

    def __init__(self, blocks: Ragged) -> None:
        self._blocks = blocks
        self._columns = blocks.items - blocks.spread(blocks.ptr[:-1])  # within each one's block
        self._row_starts = self._columns * blocks.spread(blocks.sizes)

    def solve(
        self, hessian: Hessian, ridge: Array, rhs: Array, good_enough: Callable[[Array], bool]
    ) -> Array:
        """Solve (Hessian + diag(ridge)) x = rhs. A block whose right side is 0 is skipped."""
        from scipy.linalg.lapack import dposv

        matrix, blocks = hessian.matrix().tocsr(), self._blocks
        places = np.repeat(self._row_starts, np.diff(matrix.indptr)) + self._columns[matrix.indices]
        diagonals = [hessian.diagonal * (1 + share) + ridge for share in _RIDGES]
        ptr, spans = blocks.ptr.tolist(), matrix.indptr[blocks.ptr].tolist()
        step = np.zeros(len(rhs))
        for block in np.flatnonzero(blocks.sum(np.abs(rhs))).tolist():
            own, entries = slice(*ptr[block : block + 2]), slice(*spans[block : block + 2])
            size = own.stop - own.start
            for diagonal in diagonals:
                dense = np.zeros(size * size)
                dense[places[entries]] = matrix.data[entries]
                dense[:: size + 1] = diagonal[own]
                _, solution, failed = dposv(dense.reshape(size, size).T, rhs[own], 1, 1)
                if not failed:
                    step[own] = solution
                    break
        return step
