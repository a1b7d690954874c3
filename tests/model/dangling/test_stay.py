"""The contraction bound where dangling tails stay."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dihypergraph.model.dangling import _stay
from tests.problems import build


def bounds(edges, n):
    """The sharp bound of a walk on pairs, and the same from all laws."""
    walk = build(n, edges).random_walk(dangling="stay")
    laws = np.array([[walk.transition([i, j]) for j in range(n)] for i in range(n)])
    return walk.contraction_bound(sharp=True), np.abs(laws[:, None] - laws[:, :, None]).sum(3).max()


@pytest.mark.parametrize("seed", range(40))
def test_the_sharp_bound_where_tails_nearly_stay_anyway(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 3
    tails = rng.permutation(list(itertools.combinations_with_replacement(range(n), 2)))
    noise, pull = rng.choice([0.1, 1, 10], 2)
    edges = [
        (tail, [j], noise * rng.random() + pull * tail.count(j))
        for tail in tails[rng.integers(1, len(tails)) :].tolist()
        for j in range(n)
    ]
    found, expected = bounds(edges, n)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("rare", [1e-3, 1e-9, 1e-14])
def test_a_source_whose_rare_node_alone_stays(rare):
    """Only the tail {1, 1} dangles. The others must bring node 1 what that leaves wanting."""
    H = build(2, [(tail, [v], 1) for tail in ([0, 0], [0, 1]) for v in (0, 1)])
    p, source = np.array([1 - 3 * rare**2, 3 * rare**2]), np.array([1 - rare, rare])
    x = H.merw(p, dangling="stay", source=source).probabilities
    assert_allclose(x[1] * (1 - rare) ** 2 + x[3] * 2 * rare * (1 - rare), 2 * rare**2, rtol=1e-5)


@pytest.mark.parametrize("rare", [1e-2, 1e-6])
def test_a_source_that_seldom_fires(rare):
    H = build(3, [([0, 1], [v], 1) for v in range(3)])
    source, fired = np.array([rare, rare, 1 - 2 * rare]), 2 * rare**2
    p = source + fired * (np.array([0.2, 0.1, 0.7]) - [0.5, 0.5, 0])
    found = H.merw(p, dangling="stay", source=source).probabilities
    assert_allclose(np.asarray(found), [0.2, 0.1, 0.7], atol=1e-3)


def test_the_sharp_bound_in_small_batches(monkeypatch):
    monkeypatch.setattr(_stay, "BLOCK", 1)
    found, expected = bounds([([0, 1], [0], 1), ([0, 1], [1], 1), ([2, 2], [0], 1)], 3)
    assert found == pytest.approx(expected)
