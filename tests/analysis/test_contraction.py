"""The paper's contraction bound Σ_r Λ_r r δ_r."""

from collections import Counter
from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import paper
from tests.oracle import Dense
from tests.problems import build
from tests.small_walks import voters


def test_a_contractive_walk():
    walk = voters([0.3, 0.5, 0.6])  # x -> 0.3 + 0.4 x - 0.1 x²
    assert walk.is_contractive()
    (point,) = walk.fixed_points(seed=0)
    x = np.sqrt(12) - 3
    assert_allclose(point.distribution, [x, 1 - x])
    assert (point.spectral_gap, point.stability) == (pytest.approx(0.6 + 0.2 * x), "attracting")
    assert "It is contractive" in " ".join(walk.summary().split())


def test_a_walk_that_is_not_contractive_and_converges():
    walk = build(8, paper.MERGES).merge_merw(paper.MERGE_P)
    assert not walk.is_contractive(sharp=True)
    assert len(walk.fixed_points(seed=0)) == 1
    for node in range(8):
        assert walk.mixing_curve(30, node)[-1] < 1e-9
    assert "p attracts" in " ".join(walk.summary().split())


@pytest.mark.parametrize("sharp", [False, True])
def test_bound_on_many_overlapping_laws(sharp):
    rng, n = np.random.default_rng(0), 26
    edges = [
        ([i, j], [k], rng.random() ** 3)
        for i, j, k in product(range(n), repeat=3)
        if i <= j and rng.random() < 0.8
    ]
    walk = build(n, edges).random_walk()
    expected = Dense(n, edges).bound(np.asarray(walk.probabilities), None, sharp)
    assert walk.contraction_bound(sharp) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("rule", "teleport"),
    [("restart", 0), ("restart", 0.3), ("stay", 0), ("backoff", 0), ("backoff", 0.3)],
)
def test_bounds_where_few_tails_dangle(rule, teleport):
    """The expected value compares the laws of all tails, which other tests check."""
    for seed in range(15):
        rng = np.random.default_rng(seed)
        n, r = [(2, 2), (3, 2), (4, 2), (3, 3), (9, 2)][seed % 5]
        tails = list(combinations_with_replacement(range(n), r))
        kept = rng.permutation(len(tails))[1 + seed % 2 :]
        pull = rng.choice([0, 3, 30])  # towards the tail's own members
        edges = [
            (tails[at], [j], rng.random() + pull * tails[at].count(j))
            for at in kept
            for j in range(n)
        ]
        walk = build(n, edges).random_walk(dangling=rule, teleport=teleport)
        laws = {tail: walk.transition(tail) for tail in tails}
        for sharp in (False, True):
            expected = r * max(
                np.abs(laws[s] - laws[t]).sum() / 2
                for s, t in combinations(tails, 2)
                if not sharp or (Counter(s) - Counter(t)).total() == 1
            )
            assert walk.contraction_bound(sharp) == pytest.approx(expected), (seed, sharp)
            assert walk.is_contractive(sharp) == (expected < 1 - 1e-9), (seed, sharp)


def test_a_far_pair_that_a_sample_of_the_laws_misses():
    H = dh.DiHypergraph([(list(range(100)), list(range(100))), (1, 0), (2, 1)])
    assert H.random_walk(pivot="any").contraction_bound() == pytest.approx(0.5)


@pytest.mark.parametrize(("lean", "expected"), [(0.3, True), (0.45, False)])
def test_contraction_with_tails_of_two_sizes(lean, expected):
    """Single tails have δ = 0.2, and pairs have δ = 2 lean. Each size is drawn half of the time."""
    zeros = {(0,): 0.6, (1,): 0.4, (0, 0): 0.5 + lean, (0, 1): 0.5, (1, 1): 0.5 - lean}
    edges = [(tail, [v], abs(v - chance)) for tail, chance in zeros.items() for v in (0, 1)]
    walk = build(2, edges).random_walk({(1, 1): 1, (2, 1): 1})
    assert walk.contraction_bound() == pytest.approx(0.1 + 2 * lean)
    assert walk.is_contractive() is expected
