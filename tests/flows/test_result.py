"""What `Flows` gives, and what is said when there are none."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.flows.test_counts import EXPECTED, RECEIVED, SENT, H


def test_a_mapping_that_cannot_change():
    G = H.copy()
    G.add_node("a", role="boss")
    flows = G.infer_flows(SENT, RECEIVED)
    G.remove_node("a")
    assert dict(flows) == pytest.approx({0: 1.5, 1: 4.5, 2: 1.5, 3: 5.5})
    with pytest.raises(AttributeError, match="cannot be changed"):
        flows.missed = 0
    with pytest.raises(ValueError, match="read-only"):
        np.asarray(flows)[0] = 0
    flows.to_hypergraph().nodes["a"]["role"] = "none"
    copy = flows.to_hypergraph()
    assert (copy.nodes["a"], dict(copy.edges(data="weight"))) == ({"role": "boss"}, dict(flows))


def test_the_table_has_only_the_flows_above_0():
    table = H.infer_flows(SENT, RECEIVED).to_pandas()
    assert list(table) == ["period", "key", "tail", "head", "flow"]
    assert table.period.tolist() == ["mon"] * 4 + ["tue"] * 2
    assert_allclose(table.flow, EXPECTED["mon"] + [1, 4])
    assert len(H.infer_flows(SENT["tue"]).to_pandas()) == 4


def test_the_fit_gives_the_flows_and_their_divergence():
    flows = H.infer_flows(SENT, RECEIVED)
    theta, f = flows.fit.potentials, np.array(EXPECTED["mon"])  # the nodes are a, x, y, b
    assert_allclose(2 * np.exp(theta[0, [0, 0, 3, 3]] + theta[0, [5, 6, 5, 6]]), f)
    assert theta[1, 0] == -np.inf
    assert flows.period("mon").fit.divergence == pytest.approx(f @ np.log(f / 2))
    tuesday = math.log(1 / 2.5) + 4 * math.log(4 / 2.5)
    assert flows.fit.divergence == pytest.approx(f @ np.log(f / 2) + tuesday)


def test_bounds():
    flows = H.infer_flows(SENT, RECEIVED)
    assert flows.period("mon").bounds(1) == pytest.approx((4, 6))
    assert flows.period("tue").bounds(0) == (0, 0)
    assert H.infer_flows({"a": 0}, missing="unknown").bounds(2) == (0, math.inf)
    with pytest.raises(dh.DiHypergraphError, match=r"period\(label\)"):
        flows.bounds(0)
    with pytest.raises(KeyError, match="no period 'wed'"):
        flows.period("wed")


def test_bounds_of_a_tiny_flow_among_large_ones():
    flows = H.infer_flows({"a": 1e12, "b": 3}, {"x": 1e12 + 1, "y": 2})
    assert flows.bounds(2) == pytest.approx((1, 3), abs=1e-4)


def test_what_relax_misses_is_named_and_stays_text():
    G = dh.DiHypergraph([("a", "<b>")])
    flows = G.infer_flows({"mon": {"a": 4, "<b>": 9}}, relax=0.1)
    assert flows.missed == pytest.approx(9 / 13)
    assert "sent['<b>'] in period 'mon' gets 0 for 9. No hyperedge reaches 1 count" in repr(flows)
    assert "<b>" not in flows._repr_html_()


def test_memory_does_not_grow_as_periods_times_hyperedges():
    G = dh.from_arrays(*np.divmod(np.arange(2500), 50))
    flows = G.infer_flows(total=dict.fromkeys(range(400), 1))
    assert len(pickle.dumps(flows)) < 400 * 2500 / 5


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
    with pytest.raises(dh.InfeasibleError, match=f"period 'tue': .*{words}.*relax=0.1") as caught:
        H.infer_flows(**by_day)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.period, error.nodes) == ("tue", [*nodes])
    assert H.infer_flows(**by_day, relax=0.1).missed > 0


def test_no_unconverged_result_is_returned():
    with pytest.raises(
        dh.ConvergenceError, match=r"period '...'.*1 iteration .*max_iter"
    ) as caught:
        H.infer_flows(SENT, RECEIVED, max_iter=1)
    assert caught.value.fit.iterations == 1
    assert 1e-10 < H.infer_flows(SENT, RECEIVED, tol=0.05).fit.residual <= 0.05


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
    with pytest.warns(dh.DiHypergraphWarning), pytest.raises(dh.ConvergenceError, match="settle"):
        G.infer_flows(sent, learn=True)


@pytest.mark.parametrize(("sent", "words"), [(SENT, "2/2"), (SENT["mon"], "iterations")])
def test_the_progress_bar(capsys, sent, words):
    H.infer_flows(sent)
    assert not capsys.readouterr().err
    H.infer_flows(sent, progress=True)
    assert words in capsys.readouterr().err
