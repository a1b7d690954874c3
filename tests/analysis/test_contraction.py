"""The paper's contraction bound Σ_r Λ_r r δ_r."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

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
