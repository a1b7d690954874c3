"""Factors of a positive definite matrix, by eliminating the unknowns that have few links.

Unknowns of which no two are linked can be eliminated at once, and cause little fill if their links
are few. Round after round, that leaves a well-linked *core*. `cholesky` gives it a dense factor.
`partial_inverse` drops weak links on the way, and lets the diagonal serve for the core.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._linalg import Operator
from dihypergraph.numerics._sparse import independent_set, scale_rows, without_diagonal

_WEAK = 0.1  # a link is weak below this share of the geometric mean of its two diagonal entries
_FEW = 12  # an unknown with at most this many strong links is eliminated
_ROUNDS = 12
_LEAST_PIVOT = 1e-14  # a pivot below this share of its first value is rounding error
# Elimination stops at this many unknowns, since a dense factor is then as quick as another round.
_SMALL_CORE = 700
# A round must eliminate this share of the unknowns to save more time than it takes.
_LEAST_SHARE = 0.03
_MOST_FILL = 5e7  # entries that one round may add
# Added to every dense entry, since arithmetic on subnormal numbers is slow.
_FLOOR = 1e-100


class _Elimination:
    """What is left of a matrix: its ``links`` off the diagonal, and its ``pivots`` on it."""

    def __init__(self, matrix: sp.sparray) -> None:
        self.links, self.pivots = without_diagonal(sp.csr_array(matrix)), matrix.diagonal()
        self._rounds: list[tuple[Array, Array, Array, sp.csr_array, sp.csc_array]] = []

    def unlinked(self, most_links: float) -> Array:
        """Mark unknowns with few links, of which no two are linked."""
        degrees = np.diff(self.links.indptr)
        return independent_set(self.links, degrees <= most_links, degrees)

    def eliminate(self, marks: Array) -> None:
        """Leave the Schur complement of the marked unknowns."""
        taken, kept = np.flatnonzero(marks), np.flatnonzero(~marks)
        out = self.links[taken][:, kept]
        shares = scale_rows(out, 1 / self.pivots[taken])
        self._rounds.append((taken, kept, self.pivots[taken], shares, shares.T))
        update = sp.csr_array(out.T @ shares)
        self.pivots = self.pivots[kept] - update.diagonal()
        self.links = without_diagonal(self.links[kept][:, kept] - update)

    def solve(self, solve_core: Operator, rhs: Array) -> Array:
        """Solve the whole system, given a solver for what is left."""
        parts = []
        for taken, kept, _, _, transposed in self._rounds:
            parts.append(rhs[taken])
            rhs = rhs[kept] - transposed @ parts[-1]
        x = solve_core(rhs)
        for taken, kept, pivots, shares, _ in reversed(self._rounds):
            whole = np.empty(len(taken) + len(kept))
            whole[kept], whole[taken] = x, parts.pop() / pivots - shares @ x
            x = whole
        return x


def partial_inverse(matrix: sp.sparray) -> Operator:
    """An approximate inverse that costs about as much as the matrix, whatever the fill would be.

    What a diagonal cannot see are small clusters that are tightly bound and all but cut off. Their
    members have few strong links, so they are the ones that get eliminated.
    """
    left = _Elimination(matrix)
    floor = _LEAST_PIVOT * left.pivots
    for _ in range(_ROUNDS):
        links, root = left.links, np.sqrt(left.pivots)
        rows = np.repeat(np.arange(len(root)), np.diff(links.indptr))
        weak = np.abs(links.data) < _WEAK * root[rows] * root[links.indices]
        # What is dropped is added to the diagonal, which keeps the matrix positive definite.
        left.pivots = left.pivots + np.bincount(rows, np.abs(links.data) * weak, len(root))
        links.data[weak] = 0
        links.eliminate_zeros()
        if not links.nnz or not (marks := left.unlinked(_FEW)).any():
            break
        left.eliminate(marks)
        floor = floor[~marks]
        left.pivots = np.maximum(left.pivots, floor)
    return lambda rhs: left.solve(lambda core: core / left.pivots, rhs)


def core_size(matrix: sp.sparray) -> int:
    """How many unknowns `cholesky` would have to factorise densely."""
    links = abs(without_diagonal(sp.csr_array(matrix)))
    return len(_core(sp.diags_array(2 * links.sum(axis=1) + 1) - links).pivots)


def cholesky(matrix: sp.sparray) -> Operator | None:
    """The exact inverse, or ``None`` if rounding has left the matrix not positive definite."""
    from scipy.linalg.lapack import dpotrf, dpotrs

    left = _core(matrix)
    dense = left.links.toarray(order="F")
    dense += _FLOOR
    np.fill_diagonal(dense, left.pivots)
    factor, failed = dpotrf(dense, clean=False, overwrite_a=True)
    return None if failed else lambda rhs: left.solve(lambda core: dpotrs(factor, core)[0], rhs)


def scaled_inverse(
    matrix: sp.sparray,
    diagonal: Array,
    ridge: Array | float,
    invert: Callable[[sp.sparray], Operator | None] = cholesky,
) -> Operator | None:
    """The inverse of matrix + diag(ridge × diagonal), or ``None`` if ``invert`` fails.

    The matrix is first scaled by ``diagonal``, since its rows can differ by many orders of
    magnitude.
    """
    unit = 1 / np.sqrt(diagonal)
    scaling = sp.diags_array(unit)
    inverse = invert(scaling @ matrix @ scaling + sp.diags_array(ridge * np.ones(len(unit))))
    return inverse and (lambda rhs: unit * inverse(unit * rhs))


def _core(matrix: sp.sparray) -> _Elimination:
    left = _Elimination(matrix)
    while (n := len(left.pivots)) > _SMALL_CORE and left.pivots.min() > 0:
        marks = left.unlinked(min(4 * n, _MOST_FILL / n) ** 0.5)  # the fill is its links squared
        marks[0] &= not marks.all()  # LAPACK needs a core
        if marks.mean() < _LEAST_SHARE:
            break
        left.eliminate(marks)
    return left
