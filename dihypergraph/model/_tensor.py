"""A sparse view of one layer as a tensor, and a hypergraph's live adjacency tensors."""

from __future__ import annotations

import math
from collections import Counter
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count, show
from dihypergraph._types import Array, Node, Shape, Vector
from dihypergraph.core._interface import cache_of, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.core._vectors import as_vector
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._moves import Moves
from dihypergraph.model._tensor_layer import TensorLayer, layer_rows, pick_layer
from dihypergraph.numerics._grouping import log_orderings, repeats
from dihypergraph.numerics._laws import BLOCK, batches
from dihypergraph.numerics._ragged import Ragged, ranges

MAX_DISTINCT_VECTORS = 12  # contracting with r different vectors takes 2^(r - 1) passes


class TensorView:
    """A sparse view of one layer as a tensor with an axis of length n for each member.

    Tail modes come first. A hyperedge's value goes to every ordering of its tail, and is split
    evenly over the distinct orderings of its head; parallel hyperedges add up. Index the view by
    node, one for each mode. ``numpy.asarray`` gives the dense form, in the order of `nodes`.
    Views come from `DiHypergraph.adjacency_tensor` and `Walk.transition_tensor`.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import numpy as np
    >>> A = dh.DiHypergraph([("a", ["b", "c"])]).adjacency_tensor()
    >>> A["a", "c", "b"], np.asarray(A).shape
    (0.5, (3, 3, 3))
    """

    __iter__ = None  # indexing is by node, so the fallback on 0, 1, 2, ... would mislead

    def __init__(self, layer: partial[TensorLayer]) -> None:
        self._layer = layer

    def __repr__(self) -> str:
        layer = self._layer()
        return (
            f"<TensorView of layer {layer.shape} on {count(layer.table.n, 'node')}, "
            f"from {count(int((layer.values > 0).sum()), 'hyperedge')}>"
        )

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The node at each position of an axis.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("b", "a")]).adjacency_tensor().nodes
        ('b', 'a')
        """
        return self._layer().table.nodes

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of nodes, once for each mode.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"])]).adjacency_tensor().shape
        (3, 3, 3)
        """
        layer = self._layer()
        return (layer.table.n,) * sum(layer.shape)

    @property
    def nnz(self) -> int:
        """The number of non-zero entries that hyperedges give, counting every ordering.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"])]).adjacency_tensor().nnz
        2
        """
        layer = self._layer()
        owners, heads, _ = layer.cells
        if not len(owners):
            return 0
        # Exact integers, since a tail of 21 nodes has more orderings than an int64 holds.
        r, s = layer.shape
        sides = layer.contexts.tails.take(owners), heads
        patterns = Counter(map(tuple, np.hstack([
            repeats(side).reshape(len(owners), -1) + 1 for side in sides
        ]).tolist()))  # fmt: skip
        orderings = math.factorial(r) * math.factorial(s)
        return sum(number * orderings // math.prod(pattern) for pattern, number in patterns.items())

    def __getitem__(self, index: tuple[Node, ...]) -> float:
        layer = self._layer()
        (r, s), contexts = layer.shape, layer.contexts
        if not isinstance(index, tuple) or len(index) != r + s:
            raise DiHypergraphError(
                f"Give {r + s} nodes, one for each mode, not {show(index)}. "
                "For slices, take numpy.asarray of the view."
            )
        positions = layer.table.locate(index)
        tail, head = positions[:r], np.sort(positions[r:])
        context = contexts.find(tail[None])[0]
        filling = float(layer.filling(tail[None])[0, head[0]])
        if context < 0:
            return filling
        rows = np.arange(*contexts.edges.ptr[context : context + 2])
        rows = rows[layer.values[rows] > 0]
        same = (np.sort(contexts.heads.lists.rectangle(rows, s)) == head).all(axis=1)
        share = np.exp(-log_orderings(Ragged.from_rows(head[None]))[0])
        return float(layer.values[rows[same]].sum() * share) + filling

    def contract(self, *vectors: Vector) -> Array:
        """Contract the tail modes with vectors, and sum out all head modes but one.

        Parameters
        ----------
        *vectors : array, node or mapping
            One for all tail modes, or one for each of at most 12.

        Returns
        -------
        numpy.ndarray
            A value for each node: for a walk with one layer, its `Walk.step`.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> A = dh.DiHypergraph([(["a", "b"], "c")]).adjacency_tensor()
        >>> A.contract([0.5, 0.5, 0]), A.contract("a", "b")
        (array([0. , 0. , 0.5]), array([0., 0., 1.]))
        """
        layer = self._layer()
        r = layer.shape[0]
        if len(vectors) != 1 and not len(vectors) == r <= MAX_DISTINCT_VECTORS:
            raise DiHypergraphError(
                f"contract takes one vector, or one for each of at most {MAX_DISTINCT_VECTORS} "
                f"tail modes. It got {len(vectors)} for {count(r, 'tail mode')}."
            )
        first, *rest = (as_vector(layer.table, "The vector", v) for v in vectors)
        if not rest:
            return layer.apply(first)
        # The polarisation identity, on vectors of equal length so that none drowns the others.
        scales = [np.abs(v).sum() or 1.0 for v in (first, *rest)]
        units = np.array([first, *rest]) / np.array(scales)[:, None]
        total = sum(
            math.prod(signs) * layer.apply(np.array([1, *signs]) @ units)
            for signs in product((1, -1), repeat=r - 1)
        )
        return np.asarray(total) * math.prod(scales) / (2 ** (r - 1) * math.factorial(r))

    def to_coo(self) -> sp.coo_array:
        """Return the entries that hyperedges give, as a SciPy array of as many dimensions.

        Returns
        -------
        scipy.sparse.coo_array
            With an entry for every ordering of each hyperedge.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> import numpy as np
        >>> coo = dh.DiHypergraph([("a", ["b", "c"])]).adjacency_tensor().to_coo()
        >>> np.transpose(coo.coords).tolist(), coo.data.tolist()
        ([[0, 1, 2], [0, 2, 1]], [0.5, 0.5])
        """
        layer, shape = self._layer(), self.shape
        check_size(
            self.nnz * 8 * (len(shape) + 1), "These entries", "Index or contract the view", peak=3
        )
        if len(shape) > 64:
            raise DiHypergraphError("An array has at most 64 modes. Index or contract the view.")
        owners, heads, values = layer.cells
        if not len(owners):
            return sp.coo_array(shape)
        of_tail, tails = _orderings(layer.contexts.tails.take(owners))
        of_head, ordered_heads = _orderings(heads.take(of_tail))
        values = (values / np.rint(np.exp(log_orderings(heads))))[of_tail][of_head]
        return sp.coo_array((values, (*tails[of_head].T, *ordered_heads.T)), shape=shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        layer, shape = self._layer(), self.shape
        check_size(
            8 * math.prod(shape), "The dense tensor", "Use to_coo(), indexing or contract", peak=3
        )
        entries, n, r = self.to_coo(), layer.table.n, layer.shape[0]
        dense = np.zeros(shape)
        if layer.kernel is not None:
            for part in batches(n**r, max(1, BLOCK // max(n, r))):
                tails = np.transpose(np.unravel_index(range(n**r)[part], shape[:r]))
                dense.reshape(-1, n)[part] = layer.filling(tails)
        dense[entries.coords] += entries.data
        return dense.astype(dtype or float, copy=False)


def _orderings(rows: Ragged) -> tuple[Array, Array]:
    """Every distinct ordering of sorted rows of one size, and the row that each came from."""
    matrix = rows.items.reshape(len(rows), -1)
    origin, size = np.arange(len(rows)), matrix.shape[1]
    for done in range(size - 1):
        # Bring each distinct member of the sorted remainder to its front, in turn.
        fresh = np.ones((len(matrix), size - done), bool)
        fresh[:, 1:] = matrix[:, done + 1 :] != matrix[:, done:-1]
        row, pick = np.nonzero(fresh)
        columns = ranges(np.zeros(len(row), int), np.full(len(row), size)).reshape(-1, size)
        columns -= (columns > done) & (columns <= done + pick[:, None])
        columns[:, done] += pick
        matrix, origin = matrix[row[:, None], columns], origin[row]
    return origin, matrix


def adjacency_tensor(
    H: Readable,
    tail_size: int | None = None,
    head_size: int | None = None,
    normalized: bool = True,
    *,
    k: int | None = None,
) -> TensorView:
    """Return a live, sparse view of the hyperedges of one shape as a tensor.

    Parameters
    ----------
    tail_size, head_size : int, optional
        The layer. Give as much as it takes to single one out.
    normalized : bool
        Scale the weights of each tail's hyperedges in this layer to sum to 1.
    k : int, optional
        The layer by its order, as in the paper: the size of the tail plus that of the head.

    Returns
    -------
    TensorView
        With the tail's modes first. It follows later edits.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([("a", "b"), ("a", ["b", "c"])])
    >>> A = H.adjacency_tensor(1, 1)
    >>> H.add_edge("a", "c", weight=3)
    2
    >>> A["a", "b"], A["a", "c"]
    (0.25, 0.75)
    >>> H.adjacency_tensor(k=3).shape
    (3, 3, 3)
    """
    shape = pick_layer(_layers(H), tail_size, head_size, k)
    return TensorView(partial(live_layer, H, shape, bool(normalized)))


def adjacency_tensors(H: Readable, normalized: bool = True) -> dict[Shape, TensorView]:
    """Return the `adjacency_tensor` of every shape without an empty side, by shape.

    Parameters
    ----------
    normalized : bool
        Scale the weights of each tail's hyperedges in a layer to sum to 1.

    Returns
    -------
    dict
        A `TensorView` for each (tail size, head size).

    Examples
    --------
    >>> import dihypergraph as dh
    >>> list(dh.DiHypergraph([("a", "b"), ("a", ["b", "c"])]).adjacency_tensors())
    [(1, 1), (1, 2)]
    """
    return {shape: adjacency_tensor(H, *shape, normalized) for shape in _layers(H)}


def _layers(H: Readable) -> list[Shape]:
    return [shape for shape in H.shapes() if all(shape)]


def live_layer(H: Readable, shape: Shape, normalized: bool) -> TensorLayer:
    """One layer of the hypergraph as it is now."""
    table, cache = table_of(H), cache_of(H)
    if (shape, normalized) not in cache:
        rows = np.flatnonzero(layer_rows(table, shape) & (table.weights > 0))
        contexts = Contexts.of(Moves(table), rows, {shape: 1.0})
        values = table.weights[contexts.edges.items]
        if normalized and len(rows):
            values = values / contexts.edges.spread(
                np.maximum.reduceat(values, contexts.edges.ptr[:-1])
            )
            values /= contexts.edges.spread(contexts.edges.sum(values))
        cache[shape, normalized] = TensorLayer(table, shape, contexts, values)
    return cache[shape, normalized]
