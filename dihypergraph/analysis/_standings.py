"""Where a next node ranks in the law of its tail."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._laws import BLOCK, batches
from dihypergraph.numerics._ragged import Ragged

_TIE = 1e-12  # probabilities this close, relatively, are equal but for rounding


def standings(kernel: Kernel, tails: Array, nexts: Array, order: Array) -> Array:
    """For each event, the nodes that beat its next node, tie with it, and tie but come first."""
    result = np.empty((3, len(nexts)))
    widest = tails.shape[1] + kernel.links.row_entries().max()
    for part in batches(len(nexts), max(1, int(BLOCK // widest))):
        laws, own, found = kernel.transitions(tails[part]), nexts[part], result[:, part]
        jumping = np.zeros(len(laws), bool) if laws.jumps is None else laws.jumps > 0
        found[:, ~jumping] = _in_rows(laws.sparse[~jumping], own[~jumping], order)
        if laws.rho is not None:
            found[:, jumping] = _in_law(laws.rho, order)[:, own[jumping]]
    return result


def _in_rows(laws: sp.csr_array, nexts: Array, order: Array) -> Array:
    """Standings in sparse laws. The nodes that a row leaves out all tie at 0."""
    rows = Ragged(laws.indptr, laws.indices)
    own = np.zeros(len(nexts))
    hit = rows.items == rows.spread(nexts)
    own[rows.owners()[hit]] = laws.data[hit]
    level, first = rows.spread(own), order[rows.items] < rows.spread(order[nexts])
    tied = np.abs(laws.data - level) <= _TIE * level
    above = rows.count(~tied & (laws.data > level))
    positive = above, rows.count(tied), rows.count(tied & first)
    zero = above, laws.shape[1] - rows.sizes, order[nexts] - rows.count(first)
    return np.where(own > 0, positive, zero)


def _in_law(law: Array, order: Array) -> Array:
    """Every node's standing in one dense law."""
    descending = np.argsort(-law)
    levels = np.empty(len(law), int)
    levels[descending] = np.r_[0, np.cumsum(-np.diff(law[descending]) > _TIE * law[descending][1:])]
    sizes = np.bincount(levels)
    above = (np.cumsum(sizes) - sizes)[levels]
    return np.array([above, sizes[levels], np.argsort(np.lexsort((order, levels))) - above])
