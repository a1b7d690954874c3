"""The error for a period that has no fit, with the plainest cause that can be proved."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _stack
from dihypergraph.flows.solving._contradictions import _made_exact
from tests.flows.cases import RECEIVED, SENT, H, advised


@pytest.mark.parametrize(
    ("arguments", "words", "nodes"),
    [
        (
            {"sent": {"a": 600, "b": 400}, "received": {"x": 500, "y": 490}},
            "sent sums to 1,000 but received to 990",
            "abxy",
        ),
        ({"sent": {"a": 1, "b": 1}, "total": 2.000001}, "sums to 2 but total is 2.000001", "ab"),
        ({"sent": {"a": 1, "b": 1, "x": 2}}, r"sent\['x'\] is 2, but no hyperedge adds", "x"),
        ({"sent": {"a": 0, "b": 1}, "known": {0: 1}}, r"known\[0\] is 1.*in a count of 0", ""),
        (
            {"sent": {"a": 3, "b": 9}, "received": {"x": 6, "y": 6}, "known": {0: 4}},
            r"make up known\[0\] = 4 would add too much to sent\['a'\] = 3\.",
            "a",
        ),
    ],
)
def test_the_plainest_cause_is_named_with_its_period(arguments, words, nodes):
    nothing = {"sent": dict.fromkeys("ab", 0), "received": dict.fromkeys("xy", 0), "total": 0}
    by_day = {name: {"mon": nothing.get(name, {}), "tue": own} for name, own in arguments.items()}
    with pytest.raises(
        dh.InfeasibleError, match=f"period 'tue': .*{words}.*give (relax|tol)="
    ) as caught:
        H.infer_flows(**by_day)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.period, error.nodes) == ("tue", [*nodes])
    assert H.infer_flows(**by_day, **advised(error)[0]).missed > 0


def test_no_unconverged_result_is_returned():
    with pytest.raises(
        dh.ConvergenceError, match=r"period '...'.*1 iteration .*max_iter"
    ) as caught:
        H.infer_flows(SENT, RECEIVED, max_iter=1)
    assert caught.value.fit.iterations == 1
    assert 1e-10 < H.infer_flows(SENT, RECEIVED, tol=0.05).fit.residual <= 0.05


@pytest.mark.parametrize("bad", [1, 333, 699])
def test_the_right_period_is_named_among_hundreds(bad, monkeypatch):
    monkeypatch.setattr(_stack, "_ENTRIES", 3000)  # so that a batch holds several stacks
    senders, receivers = range(15), range(15, 30)
    G = dh.DiHypergraph((u, v) for u in senders for v in receivers)
    # Every seventh day is quiet, so that a position among the busy days is not a day's own.
    sent = {day: dict.fromkeys(senders, day % 7) for day in range(700)}
    received = {day: dict.fromkeys(receivers, day % 7 + (day == bad)) for day in range(700)}
    with pytest.raises(dh.InfeasibleError, match=f"in period {bad}:") as caught:
        G.infer_flows(sent, received)
    assert caught.value.period == bad


@pytest.mark.parametrize(
    ("sent", "received", "options", "way", "near"),
    [
        ([900, 100], [500, 501], {}, "relax", 3e-3),
        ([1e6, 1], [10, 1e6 - 8.99], {}, "tol", 1e-2),
        ([600, 400], [500, 300], {}, "relax", 0.15),
        (np.float32([0.1, 0.9]), [0.5, 0.5], {}, "tol", 1e-5),
        ([900, 100], [500, 501], {"total": 1000, "relax": {"total": 0.5}}, "relax", 3e-3),
        ([900, 100], [300, 700], {"max_iter": 0}, "max_iter", 1e-2),
    ],
)
def test_advice_leads_to_flows_near_the_counts(sent, received, options, way, near):
    counts = dict(zip("ab", sent, strict=True)), dict(zip("xy", received, strict=True))
    with pytest.raises(dh.DiHypergraphError) as caught:
        H.infer_flows(*counts, **options)
    ways = advised(caught.value)
    assert way in ways[0]
    for advice in ways:
        flows = H.infer_flows(*counts, **options | advice)
        assert_allclose(
            [*map(flows.sent.get, "ab"), *map(flows.received.get, "xy")], [*sent, *received], near
        )


def test_only_exact_counts_are_in_a_certificate():
    arguments = {"sent": {"a": 1, "b": 1}, "received": {"x": 9, "y": 9}, "relax": {"received": 0.1}}
    with pytest.raises(dh.InfeasibleError) as caught:
        H.infer_flows(**arguments, total=3)
    assert {name for name, _ in caught.value.certificate} == {"sent", "total"}
    with pytest.raises(dh.InfeasibleError, match="no hyperedge adds"):
        H.infer_flows(**arguments | {"sent": {"a": 1, "b": 1, "x": 1}})
    flows = H.infer_flows(**arguments | {"received": {"x": 1, "y": 1, "a": 1}})
    assert flows.sent["a"] == pytest.approx(1)


def test_a_sum_is_named_in_its_own_unit():
    G = dh.DiHypergraph([("a", "x", {"km": 100}), ("a", "y", {"km": 300})])
    with pytest.raises(
        dh.InfeasibleError, match=r"sums\['km'\] = 700 .*sent\['a'\] = 2\."
    ) as caught:
        G.infer_flows({"a": 2}, sums={"km": 700})
    u = caught.value.certificate
    assert 300 * u["sums", "km"] + u["sent", "a"] <= 0 < 700 * u["sums", "km"] + 2 * u["sent", "a"]
    assert "for 700" in " ".join(repr(G.infer_flows({"a": 2}, sums={"km": 700}, relax=0.1)).split())


def test_a_certificate_of_whole_counts_has_the_smallest_whole_entries():
    H = dh.DiHypergraph([("a", ["b", "b", "c"]), ("d", "e")])
    with pytest.raises(dh.InfeasibleError) as caught:
        H.infer_flows(received={"b": 10, "c": 3, "e": 1}, missing="zero")
    assert caught.value.certificate == {("received", "b"): 1, ("received", "c"): -2}


def test_totals_disagree_by_the_best_ratio_of_any_hyperedge():
    H = dh.DiHypergraph()
    H.add_edge({"a": 0.1}, {"b": 0.5})
    H.add_edge({"a": 1}, {"b": 2})
    with pytest.raises(dh.InfeasibleError, match="at most 5 to received for each 1"):
        H.infer_flows({"a": 1}, {"b": 6}, member_weight="weight")


def test_an_excess_is_taken_off_the_count_where_it_costs_least():
    members, b = sp.csr_array([[0.5, 4.0]]), np.array([1.0, 2])
    assert_allclose(_made_exact(members, b, np.array([8.0, -0.9]), True), [8, -1])


def test_totals_are_compared_although_some_hyperedge_reaches_nobody():
    H = dh.DiHypergraph([("a", "b"), ("a", [])])
    with pytest.raises(dh.InfeasibleError, match="sent sums to 1 but received to 2"):
        H.infer_flows({"a": 1}, {"b": 2})


def test_a_sum_that_nothing_reaches_is_named_in_its_own_unit():
    H = dh.DiHypergraph([("a", "b", {"km": 4})])
    with pytest.raises(dh.InfeasibleError, match="is 12, but"):
        H.infer_flows({"a": 0}, sums={"km": 12})


def test_a_fit_that_stops_short_says_why():
    H = dh.from_arrays([0, 0, 1, 1], [2, 3, 2, 3], edge_weights=[9, 1, 1, 9])
    with pytest.raises(dh.ConvergenceError, match="max_iter") as caught:
        H.infer_flows([1, 5, 0, 0], [0, 0, 4, 2], max_iter=1)
    assert "contradict" not in str(caught.value)
