"""The fit that gives each group of nodes its share, and leaves the rest of p free."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import data_path, seeds
from tests.walks.cases import GRAPH, Case


def lopsided(k, share):
    H = dh.DiHypergraph([(range(1, k), range(k))])
    H.add_node(k)
    groups = {v: "a" if v in (0, k) else "b" for v in H}
    return H.broadcast_merw({"a": share, "b": 1}, groups=groups, pivot="any", teleport=0.15)


@pytest.mark.parametrize(("k", "share"), [(30, 1e-4), (20, 0.01), (200, 1e-8)])
def test_shares_that_starve_a_node_are_met_and_told(k, share):
    with pytest.warns(dh.DiHypergraphWarning, match=f"node {k} gets.*rescale"):
        walk = lopsided(k, share)
    p = walk.as_dict(walk.p)
    assert (p[0] + p[k], p[k]) == (pytest.approx(share / (1 + share)), pytest.approx(0, abs=1e-28))
    assert_allclose(walk.step(walk.p), walk.p, rtol=1e-6, atol=1e-299)


def test_shares_that_feed_one_node_are_told():
    H = dh.read_edgelist(data_path("email-eu.jsonl"))
    groups = {v: 3 - 4 * at // len(H) for at, v in enumerate(H)}
    with pytest.warns(dh.DiHypergraphWarning, match="as a whole p"):
        H.broadcast_merw(dict(enumerate([97, 1, 1, 1])), groups=groups, pivot="any", teleport=0.15)


@settings(max_examples=20)
@given(seeds, st.sampled_from([0.3, 0.01]))
def test_groups_get_their_shares_at_the_least_rate(seed, t):
    case = Case(seed, True, t, fitted=True)
    labels = np.r_[0, 1, case.rng.integers(2, size=case.n - 2)]
    options = {"personalization": case.dense.v, **case.options}
    walk = case.H.broadcast_merw({0: 1, 1: 3}, groups=dict(enumerate(labels)), **options)
    assert walk.target is None
    assert_allclose(np.bincount(labels, walk.p), [0.25, 0.75], atol=1e-10)
    assert_allclose(walk.p @ case.dense.kernel(walk.fit.potentials, walk.p), walk.p, atol=1e-9)
    assert walk.fit.divergence == pytest.approx(case.dense.least_rate(walk.p)[0], abs=1e-7)
    for _ in range(3):  # the rate is convex in p, so no other p with these shares is cheaper
        other = walk.p * np.exp(0.03 * case.rng.normal(size=case.n))
        other *= ([0.25, 0.75] / np.bincount(labels, other))[labels]
        assert case.dense.least_rate(other)[0] > walk.fit.divergence - 1e-8


def test_the_shares_that_pagerank_has_give_it_back():
    H = dh.planted_dihypergraph([10, 30, 20], {(2, 2): 90}, seed=0)
    plain = H.random_walk(pivot="any", teleport=0.15)
    shares = dict(enumerate(np.add.reduceat(plain.p, [0, 10, 40])))
    walk = H.broadcast_merw(shares, groups="community", pivot="any", teleport=0.15)
    assert_allclose(walk.p, plain.p, rtol=1e-7)
    assert walk.fit.divergence < 1e-15


def test_group_shares_go_by_label_and_not_by_order():
    teams = {"d": "y", "c": "y", "b": "x", "a": "x"}
    for shares in ({"x": 7, "y": 3}, {"y": 3, "x": 7}):
        walk = GRAPH.broadcast_merw(shares, groups=teams, teleport=0.2)
        assert walk.p[:2].sum() == pytest.approx(0.7)


def test_a_warm_start_from_the_same_fit_takes_fewer_iterations():
    H, options = (
        dh.paper_broadcast_example(),
        {"groups": dict(enumerate("aaabbbbb")), "teleport": 0.1},
    )
    cold = H.broadcast_merw({"a": 9, "b": 1}, **options)
    warm = H.broadcast_merw({"a": 9, "b": 1}, warm_start=cold, **options)
    assert_allclose(warm.p, cold.p, atol=1e-8)
    assert warm.fit.iterations < cold.fit.iterations / 2
