"""The contexts of a problem, cut into *blocks* that fit the cache and can go to threads."""

import numpy as np
from numpy.testing import assert_array_equal

import dihypergraph as dh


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
