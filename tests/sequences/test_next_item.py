"""A model of the next item in a sequence, and the fit of its ten parameters."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime

import dihypergraph as dh
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.sequences._next_item import _START, WindowCounts, Windows, _Likelihood


def test_the_likelihood_beside_a_dense_one():
    n, rng = 30, np.random.default_rng(0)
    items = rng.integers(n, size=60)
    at = np.array([t for t in range(60) if t % 10 >= 2])
    windows = Windows(np.c_[items[at - 2], items[at - 1]], np.arange(len(at)) % 5, at)
    counts = WindowCounts.of(Ragged.from_rows(items.reshape(6, 10)), windows, np.ones(60, bool), n)
    likelihood = _Likelihood(counts, windows.tails, windows.tail, items[at])
    lifts = np.zeros((n, n, 6))
    lifts[counts.near.owners(), counts.near.items] = counts.lifts

    def dense(v):
        scores = v[6] * np.log1p(lifts @ np.exp(v[:6]))[windows.tails].sum(axis=1)
        scores += v[7] * counts.log_pop + v[8] * np.eye(n)[windows.tails].max(axis=1)
        scores += v[9] * np.log1p(counts.followers.toarray()[windows.tail])
        loss = np.log(np.exp(scores).sum(axis=1)) - scores[np.arange(len(at)), items[at]]
        return loss.mean() + 0.1 * np.square(v - _START).sum() / len(at)

    loss, slope = likelihood(vector := rng.normal(size=10))
    assert loss == pytest.approx(dense(vector))
    assert_allclose(slope, approx_fprime(vector, dense, 1e-7), atol=1e-5)


def test_no_lag_crosses_from_one_sequence_into_the_next():
    windows = Windows(np.array([[0], [2]]), np.arange(2), np.array([1, 3]))
    counts = WindowCounts.of(
        Ragged.from_rows(np.arange(4).reshape(2, 2)), windows, np.ones(4, bool), 4
    )
    assert list(counts.near.lists(range(4))) == [(1,), (0,), (3,), (2,)]


def test_popularity_and_lifts_of_a_short_sequence(monkeypatch):
    seen, of = [], WindowCounts.of
    monkeypatch.setattr(WindowCounts, "of", lambda *args: seen.append(of(*args)) or seen[-1])
    dh.learn_reference([list("abacabab")], order=1)
    counts, pop = seen[-1], np.array([5, 4, 2]) / 11  # with one visit added to each
    assert_allclose(np.exp(counts.log_pop), pop)
    # Each lift is a share over a popularity, so under popularity a member's lifts have the mean 1.
    means = [counts.near.sum(lifts * pop[counts.near.items]) for lifts in counts.lifts.T]
    assert set(np.round(means, 9).ravel()) <= {0, 1}
    assert_allclose(means[0], 1)
