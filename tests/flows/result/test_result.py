"""The public result of `DiHypergraph.infer_flows`."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _stack
from tests.flows.cases import EXPECTED, RECEIVED, SENT, H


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


def test_the_table_keeps_its_labels_after_a_period_with_no_flow():
    sent = {"quiet": {"a": 0, "b": 0}, "mon": {"a": 2, "b": 0}, "tue": {"a": 0, "b": 4}}
    table = H.infer_flows(sent).to_pandas()
    assert list(zip(table.period, table.key, strict=True)) == [
        ("mon", 0),
        ("mon", 1),
        ("tue", 2),
        ("tue", 3),
    ]


def test_the_divergence_adds_up_over_stacks(monkeypatch):
    monkeypatch.setattr(_stack, "_ENTRIES", 1)
    apart = [H.infer_flows(SENT[day], RECEIVED[day]).fit.divergence for day in SENT]
    assert H.infer_flows(SENT, RECEIVED).fit.divergence == pytest.approx(sum(apart))


def test_the_first_count_of_a_period_is_missed_in_that_period():
    G = dh.DiHypergraph([("a", "x")])
    flows = G.infer_flows({1: {"a": 1}, 2: {"a": 9}}, {1: {"x": 1}, 2: {"x": 1}}, relax=1e-3)
    assert "sent['a'] in period 2 gets" in " ".join(repr(flows).split())


def test_a_weight_of_0_bounds_a_flow_that_is_in_no_count():
    G = dh.DiHypergraph([("a", "x"), ("b", "x", {"weight": 0})])
    assert G.infer_flows({"a": 1}, missing="unknown").bounds(1) == (0, 0)


def test_networkx_sees_the_flows_on_a_graph_that_had_no_weights():
    flows = dh.from_networkx(nx.DiGraph([("a", "x"), ("b", "x")])).infer_flows({"a": 3, "b": 1})
    G = flows.rounded().to_hypergraph()  # a flow of exactly 1 must not pass for no weight
    assert nx.get_edge_attributes(G, "weight") == {("a", "x"): 3, ("b", "x"): 1}


def test_flows_without_periods_or_sums():
    flows = dh.DiHypergraph([("a", "b")]).infer_flows(total=3)
    assert flows.effects == {}
    with pytest.raises(dh.DiHypergraphError, match="have no periods"):
        flows.period(0)


def test_the_report_counts_what_no_hyperedge_reaches_and_shows_loops_as_arrows():
    H = dh.DiHypergraph([("a", "a")])
    H.add_nodes_from("bc")
    flows = H.infer_flows({"a": 1, "b": 1, "c": 1}, relax=0.1)
    assert "No hyperedge reaches 2 counts" in " ".join(repr(flows).split())
    assert "a → a" in flows._repr_html_()


def test_the_report_names_only_flows_above_zero_and_shows_a_group_without_an_arrow():
    H = dh.DiHypergraph([(["a", "b"], ["a", "b"]), (["a", "b"], "c"), ("d", "c")])
    shown = H.infer_flows(known={0: 5, 1: 3, 2: 0})
    assert "a, b → c" in repr(shown)
    assert "→ a" not in repr(shown)
    assert "d →" not in repr(shown)


def test_effects_of_two_periods_must_be_asked_of_each():
    H = dh.DiHypergraph([("a", "b", {"km": 1}), ("a", "c", {"km": 3})])
    flows = H.infer_flows(total={1: 2, 2: 2}, sums={1: {"km": 4}, 2: {"km": 3}})
    with pytest.raises(dh.DiHypergraphError, match="period"):
        flows.effects  # noqa: B018
    assert flows.period(2).effects["km"] == pytest.approx(-np.log(3) / 2)
