"""A model of the next item in a sequence, and the fit of its ten parameters.

After a tail, item j has the score

    power · Σ_members log(1 + lifts[member, j] · mix) + popularity · log pop_j
        + repeat · [j is in the tail] + exact · log(1 + the times that j followed this tail)

and a chance proportional to exp(score). A lift is how much more often than by popularity j occurs
within some range of lags from the member.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._grouping import find_entries
from dihypergraph.numerics._ragged import Ragged, offsets, ranges
from dihypergraph.numerics._sparse import canonical, csr

LAGS = (1, 2), (3, 5), (6, 15)  # each after the member, and then each before it
_ENTRIES = 2_000_000  # the most scores in one evaluation of the likelihood
_START = np.array([0.0, -1, -2, -2, -2, -2, 0.5, 1, 0, 0.5])  # also the centre of a weak prior


class Parameters(NamedTuple):
    """The parameters of the formula in this module's docstring."""

    mix: Array
    power: float
    popularity: float
    repeat: float
    exact: float  # the weight of the counts after the very same tail

    @classmethod
    def of(cls, vector: Array) -> Parameters:
        """From the optimiser's vector, which holds the logarithms of the mix."""
        return cls(np.exp(vector[:6]), *vector[6:].tolist())


@dataclass(frozen=True)
class Windows:
    """Each run of items with the one after it."""

    tails: Array  # the distinct ones, sorted within each row
    tail: Array  # which of them each window has
    at: Array  # the position of its next item


@dataclass(frozen=True)
class WindowCounts:
    """What was seen at the marked positions of the sequences."""

    near: Ragged  # for each item, those within the longest lag
    lifts: Array  # a row for each of those pairs, and a column for each range of lags
    log_pop: Array
    followers: sp.csr_array  # how often each item followed each tail

    @classmethod
    def of(cls, sequences: Ragged, windows: Windows, seen: Array, n: int) -> WindowCounts:
        """Count the windows in the positions that ``seen`` marks: a first part of each sequence."""
        items, owners = sequences.items[seen].astype(np.int64), sequences.owners()[seen]
        pop = (np.bincount(items, minlength=n) + 1) / (len(items) + n)
        tables = []
        for first, last in LAGS:
            table = sp.csr_array((n, n))
            for lag in range(first, last + 1):
                at = np.flatnonzero(owners[lag:] == owners[:-lag])
                table += _tally(items[at], items[at + lag], (n, n))
            tables.append(table)
        tables += [canonical(table.T) for table in tables]
        union = canonical(sum(tables))
        near = Ragged(union.indptr, union.indices)
        lifts = np.zeros((union.nnz, len(tables)))
        for column, table in zip(lifts.T, tables, strict=True):
            i, j = table.tocoo().coords
            shares = table.data / table.sum(axis=1)[i]
            column[find_entries(union, i, j)] = shares / pop[j]
        kept, shape = seen[windows.at], (len(windows.tails), n)
        followers = _tally(windows.tail[kept], sequences.items[windows.at[kept]], shape)
        return cls(near, lifts, np.log(pop), followers)

    def boosts(self, parameters: Parameters) -> sp.csr_array:
        """What each member adds to the score of each item."""
        values = parameters.power * np.log1p(self.lifts @ parameters.mix)
        return csr(values, self.near.items, self.near.ptr, len(self.log_pop))


def _tally(rows: Array, columns: Array, shape: tuple[int, int]) -> sp.csr_array:
    return canonical(sp.coo_array((np.ones(len(rows)), (rows, columns)), shape))


def learn(counts: WindowCounts, tails: Array, tail: Array, nexts: Array) -> Parameters:
    """The likeliest parameters for events that were not counted; evenly spaced ones, if many."""
    from scipy.optimize import minimize

    stride = 1 + int(counts.near.sizes[tails[tail]].sum()) // _ENTRIES
    likelihood = _Likelihood(counts, tails[tail[::stride]], tail[::stride], nexts[::stride])
    bounds = [(-12, 12)] * 6 + [(0, 4), (0, 4), (-20, 20), (0, 10)]
    return Parameters.of(minimize(likelihood, _START, jac=True, bounds=bounds, tol=1e-7).x)


class _Likelihood:
    """The loss and its gradient. Only the cells that differ from mere popularity are held."""

    def __init__(self, counts: WindowCounts, members: Array, tail: Array, nexts: Array) -> None:
        n, events = len(counts.log_pop), np.arange(len(nexts), dtype=np.int64)
        member_events = np.repeat(events, members.shape[1])
        sizes = counts.near.sizes[members.ravel()]
        pairs = ranges(counts.near.ptr[members.ravel()], sizes)
        own_counts = counts.followers[tail].tocoo()
        keys = [
            np.repeat(member_events, sizes) * n + counts.near.items[pairs],
            member_events * n + members.ravel(),
            own_counts.coords[0] * np.int64(n) + own_counts.coords[1],
            events * n + nexts,
        ]
        cells = np.unique(np.concatenate(keys))
        self.lifted, repeats, followed, self.true = (np.searchsorted(cells, key) for key in keys)
        used, self.pair = np.unique(pairs, return_inverse=True)
        self.lifts, self.log_pop = counts.lifts[used], counts.log_pop
        self.event, self.item = np.divmod(cells, n)
        self.features = np.zeros((4, len(cells)))  # of power, popularity, repeat and own
        self.features[1], self.features[2, repeats] = self.log_pop[self.item], 1
        self.features[3, followed] = np.log1p(own_counts.data)

    def __call__(self, vector: Array) -> tuple[float, Array]:
        now, event, features = Parameters.of(vector), self.event, self.features
        mixed = 1 + self.lifts @ now.mix
        features[0] = np.bincount(self.lifted, np.log(mixed)[self.pair], len(event))
        scores, base = vector[6:] @ features, np.exp(now.popularity * self.log_pop)
        rest = np.maximum(base.sum() - np.bincount(event, base[self.item]), 1e-300)
        tilted = base * self.log_pop
        rest_slope = tilted.sum() - np.bincount(event, tilted[self.item])
        held = rest < 1e-12 * base.sum()  # every item has a cell, and the rest is rounding
        rest[held], rest_slope[held] = 1e-300, 0
        top = np.maximum.reduceat(scores, offsets(np.bincount(event))[:-1])
        errors = np.exp(scores - top[event])
        log_total = np.logaddexp(np.log(np.bincount(event, errors)) + top, np.log(rest))
        errors *= np.exp(top - log_total)[event]
        errors[self.true] -= 1
        by_pair = np.bincount(self.pair, errors[self.lifted], len(mixed))
        slope = np.r_[now.power * now.mix * ((by_pair / mixed) @ self.lifts), features @ errors]
        slope[7] += rest_slope @ np.exp(-log_total)
        away = vector - _START
        loss = log_total.sum() - scores[self.true].sum() + 0.1 * away @ away
        return loss / len(top), (slope + 0.2 * away) / len(top)
