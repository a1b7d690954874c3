"""A merging hypergraph whose weights are learned from sequences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dihypergraph._arguments import check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count
from dihypergraph._types import Array, Node
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import Graph, assemble
from dihypergraph.core._parse import label_ranks
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.sequences._next_item import LAGS, Counts, Windows, learn
from dihypergraph.sequences._smoothers import Smoothers
from dihypergraph.sequences._windows import number_sequences, window_ends

_MOST_SCORES = 5 * 10**9
_SHORT = 10  # items in a sequence


def learn_reference(
    cls: type[Graph],
    sequences: Iterable[Iterable[Node]] | Mapping[Any, Iterable[Node]],
    order: int = 2,
    top: int = 200,
) -> Graph:
    """Build a merging hypergraph that predicts the next item, with smoothing that it learns.

    It has the tails of `from_sequences`. Each member suggests the items that occur near it, and a
    tail's law is the product of those suggestions, its own counts and popularity. How much each
    counts, and whether items repeat, is learned by predicting a fifth of the events from the rest:
    the end of each long sequence, and every fifth short one. If the plain counts, a blend with
    them, or `DiHypergraph.with_backoff` predict that fifth better, it takes those instead. Then it
    counts on all the events. For tails never seen, walk with ``dangling="backoff"``.

    A tail forgets the order of its members. Where the last item matters most, as in clicks,
    ``order=1`` is often better.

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
        A tail's weights sum to how often it was seen. ``graph["learned"]`` has the parameters, and
        as ``"chosen"`` what predicted best.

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
    n, items = len(nodes), numbered.items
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

    early = _early(numbered, order)
    late = ~early[at]
    first = Counts.of(numbered, windows, early, n)
    learned = learn(first, tails, windows.tail[late], items[at[late]])
    ranks = label_ranks(nodes)
    chosen = Smoothers(first, tails, learned, top, ranks).best(windows.tail[late], items[at[late]])
    counts = Counts.of(numbered, windows, np.ones_like(early), n)
    heads, weights = Smoothers(counts, tails, learned, top, ranks).likeliest(chosen)
    kept = weights.ravel() > 0 if chosen in ("counts", "with_backoff") else slice(None)
    members = np.repeat(tails, top, axis=0)[kept]
    sides = Ragged.from_rows(members), Ragged.from_rows(heads.reshape(-1, 1)[kept])
    H = assemble(cls, Table.of(nodes, *sides, weights.ravel()[kept]))
    H.graph["learned"] = learned._asdict() | {"mix": learned.mix.tolist(), "chosen": chosen}
    return H


def _early(sequences: Ragged, order: int) -> Array:
    """Mark the items to count, while the others are held out to be predicted.

    The end of a short sequence is unlike the rest, as a trip ends at home. So those go whole.
    """
    sizes = sequences.sizes
    counted = sizes * 4 // 5
    short = np.flatnonzero((order < sizes) & (sizes < _SHORT))
    if len(short) >= 5:
        counted[short] = sizes[short] * (np.arange(len(short)) % 5 < 4)
    return np.arange(len(sequences.items)) < sequences.spread(sequences.ptr[:-1] + counted)
