"""The bounds of sums over periods, and whole flows."""

from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

import dihypergraph as dh
from dihypergraph.flows.result import _questions
from dihypergraph.flows.solving import _programmes
from tests.flows.cases import RECEIVED, SENT, H
from tests.oracle_flows import Problem
from tests.problems import seeds


@settings(max_examples=30)
@given(seeds)
def test_bounds_of_a_sum_over_periods(seed):
    problem = Problem(seed, (1, 2.5)).with_sums()
    bs, keys = [problem.A @ problem.events() for _ in range(2)], [0, len(problem.w) - 1]
    expected = [sum(problem.most(b, keys, sign) for b in bs) for sign in (-1, 1)]
    assert problem.infer_periods(bs).bounds(frozenset(keys)) == pytest.approx(expected, abs=1e-4)


def test_bounds_where_every_count_is_0():
    G = dh.DiHypergraph([("a", "x"), ("b", "x"), ("c", "x", {"weight": 0})])
    flows = G.infer_flows({"a": 0}, missing="unknown")
    assert [flows.bounds(key) for key in G.edges] == [(0, 0), (0, np.inf), (0, 0)]


@settings(max_examples=25)
@given(seeds)
def test_whole_flows_meet_the_counts_and_are_the_nearest(seed):
    problem = Problem(seed, (1, 2))
    b = problem.A @ problem.events()
    flows = problem.infer_periods([b, b])
    whole, near = np.asarray(flows.rounded().period(1)), np.asarray(flows.period(1)).round(8)
    assert_array_equal(problem.A @ whole, b)
    assert_array_equal(np.asarray(flows.rounded()), 2 * np.round(whole).clip(0) * (problem.w > 0))
    if len(near) <= 12:  # then every way to round up or down can be tried
        ways = np.array(list(product(*({np.floor(f), np.ceil(f)} for f in near))))
        distances = np.abs(ways - near).sum(axis=1)[(ways @ problem.A.T == b).all(axis=1)]
        if len(distances):
            assert np.abs(whole - near).sum() == pytest.approx(distances.min(), abs=1e-5)


def test_whole_flows_may_have_to_go_farther():
    G = dh.DiHypergraph([({"a": 3}, "x", {"weight": 100}), ({"a": 5}, "y")])
    flows = G.infer_flows({"a": 10}, member_weight="weight")
    assert flows[1] < 1
    assert dict(flows.rounded()) == {0: 0, 1: 2}
    with pytest.raises(
        dh.InfeasibleError, match="No whole numbers meet the counts in period 'tue'"
    ):
        G.infer_flows({"mon": {"a": 3}, "tue": {"a": 7}}, member_weight="weight").rounded()


def test_whole_flows_are_flows():
    G = H.copy()
    G.set_edge_attributes({0: 1.5, 1: 2.25}, "km")
    flows = G.infer_flows(
        SENT, RECEIVED, sums={"mon": {"km": 12.3}}, relax={"sums": 0.01}
    ).rounded()
    assert flows.to_pandas().flow.tolist() == [2, 4, 2, 1, 4]
    assert "rounded" in repr(flows)
    assert_allclose(flows.missed, 0.3 / 1.875 / (26 + 12.3 / 1.875))
    assert flows.period("mon").bounds(0) == pytest.approx((2, 2))


def test_counts_that_are_not_whole_or_not_met():
    with pytest.raises(dh.DiHypergraphError, match=r"whole counts, but sent\['a'\] is 1.5"):
        H.infer_flows({"a": 1.5, "b": 1}).rounded()
    with pytest.raises(dh.DiHypergraphError, match="counts that were met"):
        H.infer_flows({"a": 1, "b": 1}, total=3, relax=0.1).rounded()


def test_whole_flows_that_are_not_proved_the_nearest_are_kept():
    H = dh.random_dihypergraph(30, {(1, 3): 300}, seed=0)
    H.set_edge_attributes(
        dict(enumerate(np.random.default_rng(0).poisson(5, 300).tolist())), "weight"
    )
    sent, received = H.totals()
    with pytest.warns(dh.DiHypergraphWarning, match="may not be the nearest"):
        whole = H.infer_flows(sent, received, weight=None).rounded(time_limit=10)
    assert not (np.asarray(whole) % 1).any()
    assert (dict(whole.sent), dict(whole.received)) == (dict(sent), dict(received))


def test_counts_that_disagree_within_tol_are_not_blamed_on_rounding():
    flows = dh.DiHypergraph([("a", "x")]).infer_flows({"a": 1000}, {"x": 999}, tol=0.01)
    with pytest.raises(dh.InfeasibleError, match="disagree"):
        flows.rounded()


def test_bounds_go_by_the_sums_that_whole_flows_miss():
    H = dh.DiHypergraph([("h", "a", {"km": 1}), ("h", "b", {"km": 3})])
    flows = H.infer_flows({"h": 10}, sums={"km": 15})
    assert flows.rounded().bounds(0) == pytest.approx((7.5, 7.5))
    with pytest.raises(dh.DiHypergraphError, match=r"key \[0\]"):
        flows.bounds([[0]])


@pytest.mark.parametrize("key", [0, 1, frozenset({2, 3})])
def test_bounds_from_nearby_flows_are_those_of_the_whole_programme(key, monkeypatch):
    rng = np.random.default_rng(0)
    H = dh.from_arrays(*rng.integers(150, size=(2, 3000)), edge_weights=rng.integers(1, 9, 3000))
    flows = H.infer_flows(*H.totals(), weight=None)
    A, chosen = (
        sp.vstack(H.to_incidence_matrices()),
        np.isin(range(3000), [*key] if key == {2, 3} else key),
    )
    ends = [
        sign * linprog(sign * chosen, A_eq=A, b_eq=A @ np.asarray(flows)).fun for sign in (1, -1)
    ]
    monkeypatch.setattr(_programmes, "_SIMPLEX_ROWS", 100)
    for share in (0.02, 0.6):
        monkeypatch.setattr(_programmes, "_NEARBY", share)
        assert flows.bounds(key) == pytest.approx(ends, abs=1e-4)


def test_bounds_of_a_counted_hyperedge_with_one_that_no_node_counts():
    H = dh.DiHypergraph([("a", "b"), ([], "b")])
    flows = H.infer_flows({1: {"a": 1}, 2: {"a": 0}}, total={1: 3, 2: 4})
    assert flows.bounds(0) == pytest.approx((1, 1))
    assert flows.bounds([0, 1]) == pytest.approx((7, 7))


def test_one_missed_count_is_named_when_rounding():
    flows = dh.DiHypergraph([("a", "b")]).infer_flows({"a": 2}, {"b": 4}, relax={"received": 1})
    with pytest.raises(dh.DiHypergraphError, match="gets 2 for 4"):
        flows.rounded()


def test_hard_periods_get_a_second_turn_with_the_time_that_is_left(monkeypatch):
    def whole_flows(members, flows, b, deadline, patience):
        turns.append(patience)
        return flows.round(), len(turns) not in (1, 2)

    turns = []
    monkeypatch.setattr(_questions, "whole_flows", whole_flows)
    monkeypatch.setattr(_questions.Deadline, "left", 60)
    dh.DiHypergraph([("a", "b")]).infer_flows(total=dict.fromkeys(range(19), 1)).rounded(
        time_limit=1000
    )
    assert_allclose(turns, [*(60 / np.arange(20, 1, -1)), 60 / 3, 60 / 2])


def test_one_uncounted_hyperedge_among_those_asked_for_has_no_upper_bound():
    H = dh.DiHypergraph([("a", "b"), ("c", "d")])
    assert H.infer_flows({"a": 0}, missing="unknown").bounds([0, 1]) == (0, np.inf)


@pytest.mark.parametrize(
    ("total", "way"), [(1, "keep the fractions"), ({1: 1, 2: 1}, "one period at a time")]
)
def test_the_way_out_of_a_time_limit(total, way):
    with pytest.raises(dh.ConvergenceError, match=way):
        dh.DiHypergraph([("a", "b")]).infer_flows(total=total).rounded(time_limit=1e-9)
