"""Solutions of F(q) = q for a nonlinear walk."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.small_walks import voters


def test_two_attracting_fixed_points():
    walk = voters([0.1, 0.1, 0.9, 0.9])  # x -> 0.1 + 0.8 (3 x² - 2 x³)
    points = sorted(walk.fixed_points(seed=0), key=lambda point: point.distribution[0])
    low = (1 - np.sqrt(0.5)) / 2
    assert_allclose([point.distribution[0] for point in points], [low, 0.5, 1 - low])
    assert_allclose([point.spectral_gap for point in points], [0.4, -0.2, 0.4])
    assert [point.stability for point in points] == ["attracting", "repelling", "attracting"]
    assert walk.stationary_distribution([0.499, 0.501])[0] == pytest.approx(low)
    with pytest.raises(dh.ConvergenceError, match="never"):
        walk.mixing_time(0.01, 0)


def test_relax_finds_a_repelling_fixed_point_near_the_target():
    H = dh.DiHypergraph([([0, 0, 0], 0), ([0, 0, 1], 0), ([0, 1, 1], 1), ([1, 1, 1], 1)])
    assert_allclose(H.merge_merw([0.45, 0.55], relax=0.1).p, 0.5)


def test_a_walk_that_cycles_has_its_fixed_point_inside():
    assert_allclose(voters([1, 1, 0, 0]).stationary_distribution([0.9, 0.1]), 0.5)


def test_a_conserved_share_is_neutral():
    walk = voters([0, 0.5, 1])  # x -> x
    points = walk.fixed_points([[0.2, 0.8], [0.7, 0.3]])
    assert_allclose([point.distribution[0] for point in points], [0.5, 0.2, 0.7])
    assert [point.stability for point in points] == ["neutral"] * 3
    assert "p is neutral" in " ".join(walk.summary().split())
