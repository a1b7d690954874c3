"""The end of a slow approach to a fixed point, by following the dynamics as a flow."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import build, seeds


def test_a_node_that_takes_no_part_keeps_its_mass():
    H = dh.DiHypergraph([(["A", "B"], "C")])
    H.add_node("D")
    walk = H.random_walk(dangling="stay")
    for p in (
        walk.p,
        walk.stationary_distribution(),
        H.merw("uniform", dangling="stay", relax=1).p,
    ):
        assert_allclose(p, [0, 0, 0.75, 0.25], atol=1e-7)
    assert "depend on the start" in " ".join(walk.summary().split())


@pytest.mark.filterwarnings("ignore:The walk ends far")
@settings(max_examples=25)
@given(seeds, st.sampled_from(["stay", "backoff"]), st.booleans())
def test_the_fixed_point_is_where_a_long_run_ends(seed, rule, fitted):
    rng = np.random.default_rng(seed)
    edges = [
        (rng.integers(5, size=2).tolist(), rng.integers(5, size=rng.integers(1, 3)).tolist(), 1)
        for _ in range(3)
    ]
    H, start = build(5, edges), rng.dirichlet([3] * 5)
    if fitted and rule == "stay":
        walk = H.merw(start, dangling=rule, relax=1)
        found = walk.p
    else:
        walk = H.random_walk(dangling=rule)
        found = walk.stationary_distribution(start)
    half, end = walk.simulate(4000, start).distributions[[2000, 4000]]
    assert np.abs(found - end).sum() <= 4 * np.abs(end - half).sum() + 1e-6


def test_the_end_depends_on_the_path():
    edges = [
        (["A", "B"], "C", {"weight": 1}),
        (["A", "A"], "D"),
        (["A", "A"], "A", {"weight": 200}),
    ]
    edges += [(["A", "B"], ["A", "B"], {"weight": 200})]  # so slow that it is followed as a flow
    walk, start = dh.DiHypergraph(edges).random_walk(dangling="stay"), {"A": 1, "B": 3}
    end = walk.simulate(12_000, start).distributions[-1]
    assert end[0] < 1e-11
    assert_allclose(walk.stationary_distribution(start), end, atol=1e-7)
