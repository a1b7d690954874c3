"""A merging hypergraph whose weights are learned from sequences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from dihypergraph._arguments import check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count
from dihypergraph._types import Array, Node
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import Graph, assemble
from dihypergraph.core._parse import label_ranks
from dihypergraph.numerics._laws import batches
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import canonical
from dihypergraph.sequences._next_item import LAGS, Parameters, WindowCounts, Windows, learn
from dihypergraph.sequences._windows import lent_rows, number_sequences, window_ends

_MOST_SCORES = 5 * 10**9
_SHORT = 10  # items in a sequence
# A blend is a tail's own counts, plus this many pseudo-events from the learned law.
_BLENDS = {"blend of 100": 100.0, "blend of 10": 10.0, "blend of 1": 1.0, "counts": 0.0}
_BLOCK = 2**22  # scores held at once
_MOST_TRIAL_SCORES = 2 * 10**7  # for each smoother that is tried
_LISTS = np.array([1, 10])  # the lengths of the lists of predictions that are judged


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
    first = WindowCounts.of(numbered, windows, early, n)
    learned = learn(first, tails, windows.tail[late], items[at[late]])
    ranks = label_ranks(nodes)
    chosen = Smoothers(first, tails, learned, top, ranks).best(windows.tail[late], items[at[late]])
    counts = WindowCounts.of(numbered, windows, np.ones_like(early), n)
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


class Smoothers:
    """The learned law, `with_backoff`, the plain counts, and blends of the first and the last."""

    def __init__(
        self, counts: WindowCounts, tails: Array, learned: Parameters, top: int, ranks: Array
    ) -> None:
        self._counts, self._learned, self._top, self._ranks = counts, learned, top, ranks
        self._holds = canonical(Ragged.from_rows(tails).matrix(len(ranks)))
        self._boosts, self._seen = counts.boosts(learned), counts.followers.sum(axis=1)

    @cached_property
    def _lent(self) -> sp.csr_array:
        return lent_rows(self._holds.sign(), self._counts.followers, self._top, self._ranks)

    def _logits(self, rows: Array | slice) -> Array:
        """The scores of `_next_item`, of shape (rows, items)."""
        counts, learned, holds = self._counts, self._learned, self._holds[rows]
        own_counts = learned.exact * counts.followers[rows].log1p()
        scores = (holds @ self._boosts + learned.repeat * holds.sign() + own_counts).toarray()
        n = len(counts.log_pop)
        scores += learned.popularity * counts.log_pop - 1e-12 * np.arange(n) / n  # ties are slow
        return scores

    def _weights(self, name: str, rows: Array | slice, logits: Array) -> Array:
        """What another smoother than the learned one gives each head, on any scale."""
        own_counts = self._counts.followers[rows].toarray()
        if name == "with_backoff":
            shares = own_counts / np.maximum(self._seen[rows, None], 1)
            return shares + self._holds[rows] @ self._lent
        law = np.exp(logits - logits.max(axis=1, keepdims=True))
        return own_counts + law * (_BLENDS[name] / law.sum(axis=1, keepdims=True))

    def best(self, tail: Array, nexts: Array) -> str:
        """The smoother with the most hits among these events, of those whose tail was counted.

        The learned one, whose probabilities are the best fitted, wins what is too close to call.
        """
        events = np.flatnonzero(self._seen[tail] > 0)
        events = events[:: 1 + len(events) * len(self._ranks) // _MOST_TRIAL_SCORES]
        names = ["learned", *_BLENDS, "with_backoff"]
        hits = np.zeros((len(names), len(events)))
        for span in batches(len(events), max(1, _BLOCK // len(self._ranks))):
            rows, which = np.unique(tail[events[span]], return_inverse=True)
            logits = self._logits(rows)
            for at, name in enumerate(names):
                scores = logits if at == 0 else self._weights(name, rows, logits)
                hits[at, span] = _hits(scores[which], nexts[events[span]])
        gains = hits - hits[0]
        margins = gains.sum(axis=1) - np.sqrt(np.square(gains).sum(axis=1))  # one standard error
        return names[int(np.where(margins > 0, gains.sum(axis=1), 0).argmax())]

    def likeliest(self, name: str) -> tuple[Array, Array]:
        """The ``top`` heads of each tail, and their weights, which sum to how often it was seen."""
        n, shape = len(self._ranks), (len(self._seen), self._top)
        heads, weights = np.empty(shape, np.int32), np.empty(shape)
        for rows in batches(len(heads), max(1, _BLOCK // n)):
            scores = self._logits(rows)
            scores = scores if name == "learned" else self._weights(name, rows, scores)
            heads[rows] = np.sort(np.argpartition(scores, n - self._top)[:, n - self._top :])
            kept = np.take_along_axis(scores, heads[rows], axis=1)
            weights[rows] = (
                np.exp(kept - kept.max(axis=1, keepdims=True)) if name == "learned" else kept
            )
        return heads, weights * (self._seen / weights.sum(axis=1))[:, None]


def _hits(scores: Array, nexts: Array) -> Array:
    """For each event, the mean chance that its item is in each list, if ties fall at random."""
    true = scores[np.arange(len(nexts)), nexts, None]
    above, tied = (scores > true).sum(axis=1), (scores == true).sum(axis=1)
    return np.clip((_LISTS[:, None] - above) / tied, 0, 1).mean(axis=0)
