"""Solving Newton's linear system: by conjugate gradients, or by factors of many small blocks."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._linalg import (
    MOST_DENSE_FACTORS,
    Operator,
    conjugate_gradients,
    factorise,
)
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.solver._dual import Hessian
from dihypergraph.solver._partial_factors import cholesky, partial_inverse, scaled_inverse

# The diagonal preconditioner gets at least this many iterations before factors are tried.
_PATIENCE = 60
_WORK_PER_ENTRY = 1000  # operations of dense factoring in the time that a product takes per entry
_CHOLESKY_GAIN = 4  # how many times cheaper than dense LU factors those usually are
_STALE = 15  # iterations after which the factors of an earlier Hessian are renewed
_MOST_ITERATIONS, _ROUGH_ITERATIONS = 1000, 50
# A rough Hessian is not factorised if that would take longer than this many iterations.
_COSTLY = 150
# After this many rough solves, solve accurately: their error may be what slows the fit.
_MOST_ROUGH_SOLVES = 120
_RIDGE = 1e-12  # of the diagonal, added so that rounding leaves the matrix positive definite
_MAX_ENTRIES = 2e7  # a Hessian with more entries is never built
# Shares of the diagonal to add. The first that leaves a block positive definite is taken.
_RIDGES = (1e-13, 1e-10, 1e-6, 1.0)


class LinearSolver(Protocol):
    """A way to find Newton's step."""

    def solve(
        self, hessian: Hessian, ridge: Array, rhs: Array, good_enough: Callable[[Array], bool]
    ) -> Array:
        """Solve (Hessian + diag(ridge)) x = rhs, at least until the residual is ``good_enough``."""


class PreconditionedCG:
    """Tries ever costlier preconditioners, and remembers between Newton steps what has worked.

    First comes the diagonal, then exact factors of the Hessian, which are kept until they are
    stale. Where those would be too large, partial factors of its sparse outline serve. If the
    Hessian's matrix ``is_definite``, it has Cholesky's factors, which are cheaper and come sooner.
    """

    def __init__(self, is_definite: bool = False, can_factorise: bool = True) -> None:
        self._is_definite = is_definite
        self._inverse: Operator | None = None
        self._can_factorise, self._rough_solves = can_factorise, 0

    def solve(
        self, hessian: Hessian, ridge: Array, rhs: Array, good_enough: Callable[[Array], bool]
    ) -> Array:
        """Solve (Hessian + diag(ridge)) x = rhs, until the residual is ``good_enough``."""

        def attempt(precondition: Operator, limit: int) -> tuple[Array, int]:
            return conjugate_gradients(
                lambda v: hessian.matvec(v) + ridge * v, rhs, precondition, good_enough, limit
            )

        diagonal = hessian.diagonal + ridge
        # Factors of a rough model are stale after one step, so costly ones never pay for it.
        is_costly = not self._can_factorise or _patience(hessian, self._is_definite) > _COSTLY
        is_rough = hessian.is_rough and is_costly and self._rough_solves < _MOST_ROUGH_SOLVES
        self._rough_solves += is_rough
        if self._can_factorise and not is_rough:
            limit = _STALE if self._inverse else _patience(hessian, self._is_definite)
            step, iterations = attempt(self._inverse or (lambda v: v / diagonal), limit)
            if iterations < limit:
                return step
            self._inverse = _exact_inverse(hessian, ridge, diagonal, self._is_definite)
            self._can_factorise = self._inverse is not None
            if self._inverse:
                return attempt(self._inverse, _PATIENCE)[0]
        outline = hessian.outline() + sp.diags_array(ridge + _RIDGE * diagonal)
        return attempt(
            partial_inverse(outline), _ROUGH_ITERATIONS if is_rough else _MOST_ITERATIONS
        )[0]


def _patience(hessian: Hessian, is_definite: bool) -> int:
    """The iterations under the diagonal that cost about as much as dense factors would."""
    n = len(hessian.diagonal)
    factoring = n**3 * (n <= MOST_DENSE_FACTORS) / _WORK_PER_ENTRY
    factoring /= _CHOLESKY_GAIN if is_definite else 1
    return int(np.clip(factoring / hessian.work, _PATIENCE, _MOST_ITERATIONS))


def _exact_inverse(
    hessian: Hessian, ridge: Array, diagonal: Array, is_definite: bool
) -> Operator | None:
    """Factorise the system, scaled to a unit diagonal; ``None`` if that would cost too much."""
    if min(len(ridge) ** 2, hessian.entries()) > _MAX_ENTRIES:
        return None
    is_dense = is_definite and len(ridge) <= MOST_DENSE_FACTORS

    def invert(scaled: sp.sparray) -> Operator | None:
        return (cholesky(scaled) if is_dense else None) or factorise(scaled)

    return scaled_inverse(hessian.matrix(), diagonal, ridge / diagonal + _RIDGE, invert)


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
            span, entries = slice(*ptr[block : block + 2]), slice(*spans[block : block + 2])
            size = span.stop - span.start
            for diagonal in diagonals:
                dense = np.zeros(size * size)
                dense[places[entries]] = matrix.data[entries]
                dense[:: size + 1] = diagonal[span]
                _, solution, failed = dposv(dense.reshape(size, size).T, rhs[span], 1, 1)
                if not failed:
                    step[span] = solution
                    break
        return step
