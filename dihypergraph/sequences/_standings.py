"""Where a next node ranks in the law of its tail."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._laws import BLOCK, StochasticRows, batches
from dihypergraph.numerics._ragged import Ragged

_TIE = 1e-12  # probabilities this close, relatively, are equal but for rounding


def standings(kernel: Kernel, tails: Array, nexts: Array, order: Array) -> Array:
    """For each event, the nodes that beat its next node, tie with it, and tie but come first."""
    result = np.empty((3, len(nexts)))
    widest = min(kernel.n, tails.shape[1] * max(k.links.row_entries().max() for k in kernel.parts))
    for part in batches(len(nexts), max(1, int(BLOCK // max(widest, tails.shape[1])))):
        result[:, part] = _in_laws(kernel.transitions(tails[part]), nexts[part], order)
    return result


def _in_laws(laws: StochasticRows, nexts: Array, order: Array) -> Array:
    if laws.jumps is None or laws.rho is None:
        return _in_rows(laws.sparse, nexts, order)
    result = _in_law(laws.rho, order)[:, nexts].astype(float)  # right where a row only jumps
    sparse = laws.jumps == 0
    result[:, sparse] = _in_rows(laws.sparse[sparse], nexts[sparse], order)
    mixed = np.flatnonzero(~sparse & (np.diff(laws.sparse.indptr) > 0))
    for part in batches(len(mixed), max(1, BLOCK // len(order))):
        rows = mixed[part]
        dense = laws.take(rows).dense()
        level = dense[np.arange(len(rows)), nexts[rows], None]
        tied = np.abs(dense - level) <= _TIE * level
        first = order < order[nexts[rows], None]
        result[:, rows] = np.sum([~tied & (dense > level), tied, tied & first], axis=2)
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
