"""The preconditioner of the Newton system: its diagonal, or factors once that proves too weak."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.fitting._block import Block
from dihypergraph.fitting._blocks import Blocks
from dihypergraph.fitting._walk_duals import Hessian
from dihypergraph.numerics._linalg import MOST_DENSE_FACTORS, Operator, factorise
from dihypergraph.numerics._partial_factors import partial_inverse

_WEAK = 60  # conjugate-gradient iterations before which the diagonal is not given up
_WORK_PER_ENTRY = 1000  # of dense factoring, in the time that a product takes for one entry
_STALE = 15  # iterations after which factors from an earlier point are renewed
_MOST = 1000  # iterations under partial factors, where exact ones are too large
_LEAST = 1e-12  # of the diagonal, added so that rounding leaves the matrix positive definite
_MAX_ENTRIES = 2e7  # of the Hessian as a matrix


class Preconditioner:
    """Remembers, from one Newton step to the next, what has worked."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self._inverse: Operator | None = None
        self._exact: bool | None = None  # whether exact factors are affordable, once that is known

    def solve(
        self,
        hessian: Hessian,
        ridge: Array,
        attempt: Callable[[Operator, int], tuple[Array, int]],
    ) -> Array:
        """Run ``attempt`` with the cheapest preconditioner under which it finishes."""
        diagonal = hessian.diagonal + ridge
        if self._exact is not False:
            limit = _STALE if self._inverse else self._patience()
            step, iterations = attempt(
                self._inverse or (lambda residual: residual / diagonal), limit
            )
            if iterations < limit:
                return step
            self._inverse = self._factorise(hessian, ridge, diagonal)
            self._exact = self._inverse is not None
        if self._inverse:
            return attempt(self._inverse, _WEAK)[0]
        outline = hessian.matrix(True) + sp.diags_array(ridge + _LEAST * diagonal)
        return attempt(partial_inverse(outline), _MOST)[0]

    def _patience(self) -> int:
        """The iterations under the diagonal that cost about as much as dense factors would."""
        entries = sum(block.heads.stored for block in self._blocks.parts)
        work = self._blocks.n**3 * (self._blocks.n <= MOST_DENSE_FACTORS)
        return int(np.clip(work / (_WORK_PER_ENTRY * entries), _WEAK, _MOST))

    def _factorise(self, hessian: Hessian, ridge: Array, diagonal: Array) -> Operator | None:
        n = self._blocks.n
        if min(n**2, self._blocks.sum(_entries)) > _MAX_ENTRIES:
            return None
        unit = 1 / np.sqrt(diagonal)
        scaling = sp.diags_array(unit)
        matrix = scaling @ hessian.matrix(False) @ scaling + sp.diags_array(
            ridge / diagonal + _LEAST
        )
        inverse = factorise(matrix)
        return inverse and (lambda residual: unit * inverse(unit * residual))


def _entries(block: Block) -> float:
    """At most how many entries a block adds to the Hessian."""
    widths = block.edges.sum(block.heads.row_entries())
    return float(widths.sum() if block.is_restart else np.square(widths).sum())
