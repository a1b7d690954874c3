"""The contexts of a problem, cut into *blocks* that fit the cache and can go to threads."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dihypergraph as dh
from dihypergraph.walk_problems import _blocks


def test_many_blocks_give_one_result_whatever_the_threads(monkeypatch):
    rng, n = np.random.default_rng(0), 12_000
    tails = np.repeat(np.arange(n), 12)
    heads = np.stack([rng.permutation(tails) for _ in range(3)], axis=1)
    H, p = dh.DiHypergraph.from_arrays(tails, heads), rng.uniform(0.8, 1.2, n)
    for options in ({"p": p}, {"p": p, "relax": 0.5}, {}):
        results = []
        for threads in (1, 2):
            monkeypatch.setattr(dh.config, "threads", threads)
            walk = H.broadcast_merw(**options)
            results.append(np.asarray(walk.probabilities))
        assert_array_equal(*results)
        received = np.bincount(heads.ravel(), np.repeat(walk.p[tails] * results[0] / 3, 3))
        assert np.abs(received - walk.p).sum() < 2e-10


@pytest.mark.parametrize("shapes", [{(1, 2): 300}, {(1, 2): 150, (1, 3): 150}])
def test_many_small_blocks_give_the_fit_of_one(shapes, monkeypatch):
    H = dh.random_dihypergraph(10, shapes, seed=0)
    whole = H.broadcast_merw("uniform").probabilities
    monkeypatch.setattr(_blocks, "_BLOCK_ENTRIES", 8)
    assert_allclose(
        np.asarray(H.broadcast_merw("uniform").probabilities), np.asarray(whole), atol=1e-9
    )
