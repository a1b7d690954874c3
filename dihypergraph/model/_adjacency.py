"""Live adjacency tensors of a hypergraph."""

from __future__ import annotations

from functools import partial

import numpy as np

from dihypergraph._types import Shape
from dihypergraph.core._interface import cache_of, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._moves import Moves
from dihypergraph.model._tensor import TensorView
from dihypergraph.model._tensor_layer import TensorLayer, layer_rows, pick_layer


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
