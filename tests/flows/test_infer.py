"""The methods of a hypergraph that go from totals to flows, and back."""

import numpy as np
import ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ipfn.ipfn import ipfn
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import traffic
from tests.flows.cases import SENT, H
from tests.oracle_flows import Problem
from tests.problems import build, data_path, feasible_broadcast, seeds

shares = st.sampled_from([(1,), (0, 1, 2), (0.1, 1, 7.3)])


def test_totals_go_the_other_way():
    events = dh.DiHypergraph(
        [
            ({"a": 2}, ["x", "x"], {"day": "tue", "n": 5}),
            ("a", "y", {"day": "mon", "weight": 3}),
        ]
    )
    assert events.totals() == ({"a": 4, "x": 0, "y": 0}, {"a": 0, "x": 2, "y": 3})
    assert events.totals(weight="n", member_weight="weight")[0]["a"] == 11
    sent, received = events.totals("day")
    assert list(sent) == ["mon", "tue"]
    assert received["mon"] == {"a": 0, "x": 0, "y": 3}
    assert_allclose(np.asarray(events.infer_flows(sent, received)), [1, 3])
    with pytest.raises(dh.DiHypergraphError, match="Hyperedge 1 has None as its 'n'"):
        events.totals("n")


def complete(weights):
    tails, heads = np.divmod(np.arange(weights.size), len(weights))
    return dh.from_arrays(tails, heads, edge_weights=weights.ravel())


@settings(max_examples=30)
@given(seeds, shares)
def test_whole_number_totals_on_the_boundary(seed, shares):
    problem = Problem(seed, shares)
    b = problem.A @ problem.events()
    flows = problem.infer(b)
    assert_allclose(np.asarray(flows), problem.flows(b), rtol=1e-6, atol=1e-6)
    assert flows.missed <= 1e-10
    for e in range(2):
        assert flows.bounds(e) == pytest.approx(
            (problem.most(b, e, -1), problem.most(b, e)), abs=1e-5
        )


@settings(max_examples=60)
@given(seeds, shares, st.sampled_from([10, 0.1, 0.01]))
def test_noisy_counts_under_relax(seed, shares, relax):
    problem = Problem(seed, shares)
    b = problem.A @ problem.events() * problem.rng.uniform(0.7, 1.3, len(problem.A))
    b[problem.rng.integers(len(b))] += 1
    flows, expected = problem.infer(b, relax=relax), problem.flows(b, relax)
    assert_allclose(np.asarray(flows), expected, rtol=1e-6, atol=1e-7)
    assert flows.missed == pytest.approx(np.abs(problem.A @ expected - b).sum() / b.sum(), abs=1e-7)


@settings(max_examples=100)
@given(seeds, shares, st.sampled_from([1, 1e-3, 1e-7]))
def test_counts_are_met_or_disproved_in_exact_arithmetic(seed, shares, error):
    problem = Problem(seed, shares)
    b = problem.A @ problem.events()
    b[problem.rng.integers(len(b))] += error
    try:
        flows = problem.infer(b)
    except dh.InfeasibleError as refusal:
        certificate = refusal.certificate
    else:
        assert np.abs(problem.A @ np.asarray(flows) - b).sum() <= 1.01e-10 * b.sum()
        return
    assert problem.is_proof(certificate, b)


@settings(max_examples=60)
@given(seeds, shares, st.booleans())
def test_counts_over_twelve_orders_of_magnitude(seed, shares, perturbed):
    problem = Problem(seed, shares)
    b = problem.A @ (problem.events() * 10 ** problem.rng.uniform(-6, 6, len(problem.w)))
    b[problem.rng.integers(len(b))] *= 1 + perturbed / 2
    try:
        flows = np.asarray(problem.infer(b))
    except dh.InfeasibleError as refusal:
        certificate = refusal.certificate
    else:
        assert_allclose(problem.A @ flows, b, rtol=1.01e-6)
        return
    assert perturbed
    assert problem.is_proof(certificate, b)


@pytest.mark.parametrize("size", [6, 300])  # dense factors, and conjugate gradients
def test_every_cell_of_an_independent_table_over_twelve_orders(size):
    rows, columns = 10 ** np.random.default_rng(0).uniform(-12, 0, (2, size))
    H = complete(np.outer(columns, 1 / rows))
    flows = H.infer_flows(rows * columns.sum(), columns * rows.sum())
    assert_allclose(np.asarray(flows), np.outer(rows, columns).ravel(), rtol=3e-6)


@pytest.mark.parametrize("length", [40, 2000])
def test_a_long_chain_whose_totals_leave_one_answer(length):
    """Senders and receivers alternate along a path, and every seventh link must stay empty."""
    links = np.arange(length)
    truth = links % 7 * 1.0
    H = dh.from_arrays((links + 1) // 2, links // 2)
    totals = (np.bincount(side, truth, len(H)) for side in ((links + 1) // 2, links // 2))
    assert_allclose(np.asarray(H.infer_flows(*totals)), truth, atol=1e-10 * truth.sum())


@pytest.mark.parametrize("k", [2, 4])
def test_a_walk_is_the_case_in_which_the_totals_repeat(k):
    edges, p = feasible_broadcast(np.random.default_rng(k), 40, k)
    H = build(40, edges)
    expected = np.asarray(H.broadcast_merw(p).edge_flows())
    assert_allclose(np.asarray(H.infer_flows(p, (k - 1) * p)), expected, rtol=1e-7)


def test_a_graph_beside_sinkhorn():
    rng = np.random.default_rng(0)
    costs, (a, b) = rng.uniform(0, 4, (30, 30)), rng.dirichlet([1] * 30, 2)
    H = complete(np.exp(-costs / 0.3))
    plan = ot.sinkhorn(a, b, costs, 0.3, numItermax=100_000, stopThr=1e-14)
    assert_allclose(np.asarray(H.infer_flows(a, b)), plan.ravel(), rtol=1e-6)


@pytest.mark.filterwarnings("ignore:invalid value")  # ipfn divides by margins of 0
def test_flights_beside_ipfn():
    table = traffic.flight_table()
    flights = traffic.flights(table[(table.month == 1) & (table.day <= 3)])
    flows, cube = flights.H.infer_flows(*flights.totals()), traffic.Cube(flights)
    for day, truth in flights.truth.iterrows():
        seed, margins = cube.problem(truth)
        fitted = ipfn(seed, margins, [[0], [1], [2]], convergence_rate=1e-10, rate_tolerance=0)
        assert_allclose(np.asarray(flows.period(day)), fitted.iteration()[cube.cells], atol=1e-6)


def test_the_weekly_mail():
    """The figures are from a separate dense solver."""
    mail = traffic.mail(data_path("enron-mail.csv"))
    flows = mail.H.infer_flows(*mail.totals())
    assert traffic.overlap(mail.by_period(flows), mail.truth) == pytest.approx(0.341, abs=0.001)
    assert traffic.overlap(flows, mail.truth.sum()) == pytest.approx(0.533, abs=0.001)


@pytest.mark.parametrize(("sent", "words"), [(SENT, "2/2"), (SENT["mon"], "iterations")])
def test_the_progress_bar(capsys, sent, words):
    H.infer_flows(sent)
    assert not capsys.readouterr().err
    H.infer_flows(sent, progress=True)
    assert words in capsys.readouterr().err


@settings(max_examples=40)
@given(seeds, shares)
def test_sums_and_relax_by_argument(seed, shares):
    problem = Problem(seed, shares).with_sums()
    b = problem.A @ ((problem.events() + 1) * (problem.w > 0))  # inside, so the oracle is simple
    assert_allclose(np.asarray(problem.infer(b)), problem.flows(b), rtol=1e-6, atol=1e-6)
    relax = {name: 0.3 for name, _ in problem.names[::3]}
    epsilon = np.array([relax.get(name, 0) for name, _ in problem.names])
    b *= np.where(epsilon > 0, problem.rng.uniform(0.7, 1.3, len(b)), 1)
    flows = problem.infer_periods([b, 2 * b], relax=relax).period(0)
    assert_allclose(np.asarray(flows), problem.flows(b, epsilon), rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_the_distance_decay_of_a_gravity_model_is_found_again(unit):
    rng = np.random.default_rng(0)
    km, (u, v) = rng.uniform(1, 9, (6, 6)), rng.lognormal(size=(2, 6))
    G = complete(np.ones((6, 6)))
    G.set_edge_attributes(dict(enumerate(unit * km.ravel())), "km")
    truth = {year: np.outer(u, v) * np.exp(decay * km) for year, decay in ((1, -0.4), (2, 0.1))}
    flows = G.infer_flows(
        {year: own.sum(axis=1) for year, own in truth.items()} | {3: u},
        {year: own.sum(axis=0) for year, own in truth.items()} | {3: u},
        sums={year: {"km": unit * (own * km).sum()} for year, own in truth.items()},
    )
    assert [unit * flows.period(t).effects["km"] for t in (1, 2, 3)] == pytest.approx(
        [-0.4, 0.1, 0]
    )
    assert_allclose(np.asarray(flows.period(1)), truth[1].ravel(), rtol=1e-7)
    with pytest.raises(dh.DiHypergraphError, match=r"period\(label\)"):
        _ = flows.effects


@pytest.mark.parametrize(
    ("km", "options", "words"),
    [
        (1, {"sums": {"miles": 1}}, "no such attribute.*'km'"),
        (1, {"sums": {"miles": 0, "km": 1}}, "no such attribute"),
        (-1, {"sums": {"km": 1}}, r"hyperedge 0 \(.*has -1"),
        ("far", {"sums": {"km": 1}}, "has 'far'"),
        (np.nan, {"sums": {"km": 1}}, "has nan"),
        (1, {"sums": 3}, "mapping by attribute"),
        (1, {"relax": {"recieved": 0.1}}, "'recieved', which is no argument"),
        (1, {"relax": {"received": 0.1}}, "'received', which was not given"),
        (1, {"relax": {"sent": -1}}, r"relax\['sent'\] must be"),
        (1, {"prior": 0.1}, "learn=True"),
        (1, {"prior": 0, "learn": True}, "prior must be"),
    ],
)
def test_bad_sums_relax_and_prior(km, options, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph([("a", "b", {"km": km})]).infer_flows({"a": 1}, **options)


@pytest.mark.parametrize("by", [True, ["day"]])
def test_totals_by_something_that_is_no_name(by):
    with pytest.raises(dh.DiHypergraphError, match="by names a hyperedge attribute"):
        dh.DiHypergraph([("a", "b", {"day": 1})]).totals(by)


def test_the_progress_bar_numbers_the_rounds_of_learning(capsys):
    H, sent = dh.DiHypergraph([("a", "b"), ("a", "c")]), {1: {"a": 1}, 2: {"a": 2}}
    H.infer_flows(sent, progress=True)
    assert "Learning" not in capsys.readouterr().err
    H.infer_flows(sent, learn=True, progress=True)  # the weights are a fixed point at once
    assert "Learning, round 2:" in capsys.readouterr().err
