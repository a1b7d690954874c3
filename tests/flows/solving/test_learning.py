"""Learning the weights from many periods, by expectation–maximisation with a prior."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _learning
from dihypergraph.flows.solving._learning import _is_hopeless
from tests.oracle_flows import Problem
from tests.problems import seeds


@pytest.mark.filterwarnings("ignore:The counts do not fix")
@settings(max_examples=15)
@given(seeds, st.sampled_from([None, 0.1]), st.sampled_from([None, 0.01, 2]))
def test_learned_weights_solve_their_equation(seed, relax, prior):
    problem = Problem(seed)
    bs = [problem.A @ problem.events() for _ in range(3)]
    assume(problem.A.any(axis=0).all())
    flows = problem.infer_periods(bs, learn=True, relax=relax, prior=prior)
    w = np.asarray(flows.weights)
    under_w, first = (sum(problem.flows(b, relax or 0, own) for b in bs) for own in (w, None))
    assert_allclose(np.asarray(flows), under_w, rtol=1e-5, atol=1e-5)
    prior = prior or 0.1
    assert np.abs((under_w + prior * first) / (1 + prior) - w).sum() <= 1.01e-4 * w.sum()


def test_learning_finds_who_is_busy_together():
    H = dh.DiHypergraph((u, v) for u in "ab" for v in "xy")
    sent = {1: {"a": 5, "b": 0}, 2: {"a": 0, "b": 5}, 3: {"a": 4, "b": 4}}
    received = {1: {"x": 5, "y": 0}, 2: {"x": 0, "y": 5}, 3: {"x": 4, "y": 4}}
    assert H.infer_flows(sent, received).period(3)[1] == pytest.approx(2)
    # With c on the crossing links, their weight (c + 0.2) / 1.1 is c / 4 of a's 9.
    assert H.infer_flows(sent, received, learn=True).period(3)[1] == pytest.approx(0.8 / 5.9, 0.01)


def test_learning_warns_unless_the_counts_fix_the_number_of_firings():
    groups = dh.from_groups([[0, 1], [0, 1, 2], [0], [2]])
    sent = {"mon": [3, 2, 2], "tue": [4, 3, 2]}
    with pytest.warns(dh.DiHypergraphWarning, match="total="):
        groups.infer_flows(sent, learn=True)
    groups.infer_flows(sent, total={"mon": 4, "tue": 5}, learn=True)
    # Here every group has node 0 or else is {2}, and only a combination of counts shows it.
    dh.from_groups([[0, 1], [0], [2]]).infer_flows(sent, learn=True)


def test_a_weight_that_grows_for_ever_is_refused():
    G = dh.DiHypergraph([("a", "b"), ("c", "d"), ([], "b", {"weight": 40})])
    sent = {1: {"a": 9, "c": 0}, 2: {"a": 0, "c": 9}}
    with pytest.warns(dh.DiHypergraphWarning), pytest.raises(dh.ConvergenceError, match="total="):
        G.infer_flows(sent, learn=True)
    assert G.infer_flows(sent, total={1: 20, 2: 20}, learn=True).missed < 1e-9


def test_learning_goes_on_when_the_acceleration_is_misled(monkeypatch):
    H = dh.DiHypergraph((u, v) for u in "ab" for v in "xy")
    sent = {1: {"a": 5, "b": 0}, 2: {"a": 4, "b": 4}}
    received = {1: {"x": 5, "y": 0}, 2: {"x": 4, "y": 4}}
    expected = np.asarray(H.infer_flows(sent, received, learn=True))
    monkeypatch.setattr(_learning.Anderson, "next", lambda *_: np.sqrt([9.0, 1, 3, 2]))
    flows = H.infer_flows(sent, received, learn=True)
    assert_allclose(np.asarray(flows), expected, rtol=5e-3)
    assert flows.missed <= 1e-10
    monkeypatch.setattr(_learning, "_PATIENCE", 10)
    monkeypatch.setattr(_learning._Momentum, "next", lambda *_: np.array([9.0, 1, 3, 2]))
    with pytest.raises(dh.ConvergenceError, match="Give prior=1,"):
        H.infer_flows(sent, received, learn=True)


@pytest.mark.filterwarnings("ignore:The counts do not fix")
def test_weights_over_eight_orders_settle_by_momentum():
    rng = np.random.default_rng(0)
    tails, heads = rng.integers(40, size=(2, 400))
    H = dh.from_arrays(tails, heads, edge_weights=10 ** rng.uniform(-4, 4, 400))
    truth = 10 ** rng.uniform(-3, 3, (8, 400))
    counts = [{t: np.bincount(side, f, 40) for t, f in enumerate(truth)} for side in (tails, heads)]
    flows, first = H.infer_flows(*counts, learn=True), np.asarray(H.infer_flows(*counts))
    w = np.asarray(flows.weights)
    assert np.abs((np.asarray(flows) + 0.1 * first) / 1.1 - w).sum() <= 1e-4 * w.sum()
    assert flows.missed <= 1e-10
    assert flows.fit.iterations < 1200  # without momentum it takes about half as many again


def test_weights_that_grow_without_end_are_called_so(monkeypatch):
    monkeypatch.setattr(_learning, "_ENDLESS", 0.5)
    H = dh.DiHypergraph([("a", "x"), ("a", "y")])
    with pytest.raises(dh.ConvergenceError, match="their sum has grown"):
        H.infer_flows({"mon": {"a": 1}, "tue": {"a": 2}}, learn=True)


@pytest.mark.parametrize(("rate", "expected"), [(1, True), (0.99, True), (0.9, False)])
def test_learning_is_hopeless_if_three_times_the_rounds_would_not_do(rate, expected):
    records = (0.1 * rate ** np.arange(42)).tolist()
    assert _is_hopeless(records, 40) is expected
    assert not _is_hopeless(records, 42)


def test_a_hyperedge_in_no_count_is_found_in_any_period(monkeypatch):
    monkeypatch.setattr(_learning, "plan", lambda _: [np.array([0]), np.array([1])])
    H = dh.DiHypergraph([("a", "b"), ("c", "d")])
    for second, expected in (({"a": 1, "c": 1}, False), ({"a": 1}, True)):
        counts = H.infer_flows({1: {"a": 1, "c": 1}, 2: second}, missing="unknown")._state.counts
        assert _learning._has_uncounted(counts, np.ones(2)) is expected
