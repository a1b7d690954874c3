"""A merging hypergraph whose weights are learned from sequences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dihypergraph._arguments import check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count
from dihypergraph._types import Array, Node
from dihypergraph.algorithms._next_item import LAGS, Counts, Parameters, Windows, learn
from dihypergraph.algorithms._sequences import number_sequences, window_ends
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import Graph, assemble
from dihypergraph.numerics._laws import batches
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import canonical

_MOST_SCORES = 5 * 10**9
_BLOCK = 2**22  # scores held at once


def learn_reference(
    cls: type[Graph],
    sequences: Iterable[Iterable[Node]] | Mapping[Any, Iterable[Node]],
    order: int = 2,
    top: int = 200,
) -> Graph:
    """Build a merging hypergraph that predicts the next item, with smoothing that it learns.

    It has the tails of `from_sequences`. Each member suggests the items that occur near it, and a
    tail's law is the product of those suggestions, its own counts and popularity. How much each
    counts, and whether items repeat, is learned by predicting the last fifth of each sequence from
    the rest. Then it counts on all of them. For tails never seen, walk with ``dangling="backoff"``.

    Parameters
    ----------
    sequences : iterable of iterables
        The sequences of nodes, or a mapping whose values they are.
    order : int
        The size of a tail.
    top : int
        How many heads each tail keeps.

    Returns
    -------
    DiHypergraph
        A tail's weights sum to how often it was seen. ``graph["learned"]`` has the parameters.

    Raises
    ------
    DiHypergraphError
        If items times distinct tails pass five billion: 250,000 tails of 20,000 items.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.learn_reference([list("abcde" * 10)])
    >>> H.random_walk(dangling="backoff").predict(["a", "b"], top=1)
    [('c', 0.9...)]
    """
    order, top = check_integer("order", order, 1), check_integer("top", top, 1)
    nodes, numbered = number_sequences(sequences)
    n, sizes, items = len(nodes), numbered.sizes, numbered.items
    if not len(at := window_ends(numbered, order)):
        raise DiHypergraphError(
            f"No sequence has more than {count(order, 'item')}, so there is nothing to learn from. "
            "Give longer sequences, or a lower order."
        )
    members = np.sort(items[at[:, None] - 1 - np.arange(order)], axis=1)
    tails, tail = np.unique(members, axis=0, return_inverse=True)
    windows, top = Windows(tails, tail.ravel(), at), min(top, n)
    if n * len(tails) > _MOST_SCORES:
        raise DiHypergraphError(
            f"{n:,} items after each of {len(tails):,} tails are more than {_MOST_SCORES:,} "
            "scores. Keep the commoner items, or use from_sequences(...).with_backoff()."
        )
    check_size(40 * len(tails) * top, "The learned hypergraph", "Lower top")
    pairs = np.minimum(2 * LAGS[-1][1] * np.bincount(items), n).sum()
    check_size(100 * pairs, "The table of nearby items", "Keep the commoner items")

    early = np.arange(len(items)) < numbered.spread(numbered.ptr[:-1] + sizes * 4 // 5)
    late = ~early[at]
    first = Counts.of(numbered, windows, early, n)
    learned = learn(first, tails, windows.tail[late], items[at[late]])
    counts = Counts.of(numbered, windows, np.ones_like(early), n)
    heads, weights = _likeliest(counts, tails, learned, top)
    sides = Ragged.from_rows(np.repeat(tails, top, axis=0)), Ragged.from_rows(heads.reshape(-1, 1))
    H = assemble(cls, Table.of(nodes, *sides, weights.ravel()))
    H.graph["learned"] = learned._asdict() | {"mix": learned.mix.tolist()}
    return H


def _likeliest(counts: Counts, tails: Array, learned: Parameters, top: int) -> tuple[Array, Array]:
    """The ``top`` heads of each tail, and their weights."""
    n, boosts, own = len(counts.log_pop), counts.boosts(learned), counts.followers.log1p()
    heads, weights = np.empty((len(tails), top), np.int32), np.empty((len(tails), top))
    base = learned.popularity * counts.log_pop
    base -= 1e-12 * np.arange(n) / n  # selection is slow among ties
    for rows in batches(len(tails), max(1, _BLOCK // n)):
        holds = canonical(Ragged.from_rows(tails[rows]).matrix(n))
        scores = (
            holds @ boosts + learned.repeat * holds.sign() + learned.own * own[rows]
        ).toarray()
        scores += base
        heads[rows] = np.sort(np.argpartition(scores, n - top, axis=1)[:, n - top :], axis=1)
        kept = np.take_along_axis(scores, heads[rows], axis=1)
        weights[rows] = np.exp(kept - kept.max(axis=1, keepdims=True))
    return heads, weights * (counts.followers.sum(axis=1) / weights.sum(axis=1))[:, None]
