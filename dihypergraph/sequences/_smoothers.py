"""The ways to turn counts into each tail's law, and the choice among them on held-out events."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._laws import batches
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import canonical
from dihypergraph.sequences._next_item import Counts, Parameters
from dihypergraph.sequences._windows import lent_rows

# A blend is a tail's own counts, plus so many events drawn from the learned law.
_BLENDS = {"blend of 100": 100.0, "blend of 10": 10.0, "blend of 1": 1.0, "counts": 0.0}
_BLOCK = 2**22  # scores held at once
_MOST_SCORES = 2 * 10**7  # for each smoother that is tried
_LISTS = np.array([1, 10])  # the lengths of the lists of predictions that are judged


class Smoothers:
    """The learned law, `with_backoff`, the plain counts, and blends of the first and the last."""

    def __init__(
        self, counts: Counts, tails: Array, learned: Parameters, top: int, ranks: Array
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
        own = learned.own * counts.followers[rows].log1p()
        scores = (holds @ self._boosts + learned.repeat * holds.sign() + own).toarray()
        n = len(counts.log_pop)
        scores += learned.popularity * counts.log_pop - 1e-12 * np.arange(n) / n  # ties are slow
        return scores

    def _weights(self, name: str, rows: Array | slice, logits: Array) -> Array:
        """What another smoother than the learned one gives each head, on any scale."""
        own = self._counts.followers[rows].toarray()
        if name == "with_backoff":
            return own / np.maximum(self._seen[rows, None], 1) + self._holds[rows] @ self._lent
        law = np.exp(logits - logits.max(axis=1, keepdims=True))
        return own + law * (_BLENDS[name] / law.sum(axis=1, keepdims=True))

    def best(self, tail: Array, nexts: Array) -> str:
        """The smoother with the most hits among these events, of those whose tail was counted.

        The learned one, whose probabilities are the best fitted, wins what is too close to call.
        """
        events = np.flatnonzero(self._seen[tail] > 0)
        events = events[:: 1 + len(events) * len(self._ranks) // _MOST_SCORES]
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
