"""To and from XGI."""

import copyreg
from itertools import count

import matplotlib.pyplot as plt
import pytest
import xgi
from hypothesis import given

import dihypergraph as dh
from tests.awkward import IDS, contents, hypergraphs, members
from tests.convert.mail import MAIL


@pytest.fixture(autouse=True)
def _copyable_counters(monkeypatch):
    """XGI's own copy() copies an itertools.count, which Python 3.14 no longer allows."""
    monkeypatch.setitem(copyreg.dispatch_table, count, lambda c: (count, (int(repr(c)[6:-1]),)))


def test_a_repeat_does_not_move_when_xgi_relabels():
    H = dh.DiHypergraph([([1, 1, 0], 2)])
    relabelled = xgi.convert_labels_to_integers(H.to_xgi(), label_attribute="was")
    back = dh.from_xgi(relabelled)
    assert sorted(back.nodes[v]["was"] for v in back.tail(0)) == [0, 1, 1]


def test_xgi_reads_a_weight_of_one(tmp_path):
    dh.write_hif(dh.DiHypergraph([("a", "b")]), tmp_path / "h.json")
    assert xgi.read_hif(tmp_path / "h.json").edges.attrs("weight").aslist() == [1]


@given(hypergraphs([*IDS, (0, 1), 2.5]))
def test_xgi_round_trip(H):
    assert contents(dh.from_xgi(H.to_xgi())) == contents(H)


def test_direction_in_xgi_and_its_algorithms():
    D = dh.DiHypergraph(MAIL).to_xgi()
    assert (D.edges.tail("m"), D.edges.head("m"), D.edges["m"]) == (
        {"a"},
        {"b", "c"},
        {"weight": 2},
    )
    assert D.nodes.out_degree.asdict() == {"a": 1, "b": 1, "c": 1, "d": 0}
    assert xgi.draw_bipartite(D, ax=plt.subplots()[1])[0].collections
    H = dh.from_bipartite(xgi.to_bipartite_graph(xgi.DiHypergraph([([0], [1, 2])])))
    assert H.shapes() == {(1, 2): 1}


def test_xgi_does_not_overwrite_hyperedge_0():
    D = dh.DiHypergraph([("a", "b")]).to_xgi()
    D.add_edge((["b"], ["c"]))
    assert members(dh.from_xgi(D)) == [(("a",), ("b",), 1), (("b",), ("c",), 1)]


@pytest.mark.parametrize("reader", [None, xgi.read_hif, dh.read_hif])
@pytest.mark.parametrize("renumbered", [False, True])
def test_each_member_keeps_its_weight(tmp_path, reader, renumbered):
    H = dh.DiHypergraph()
    H.add_nodes_from((v, {"name": f"n{v}", "rank": rank}) for v, rank in ((0, 2), (2, 0), (1, 1)))
    H.add_edge(0, {2: 20, 1: 10})
    D = xgi.convert_labels_to_integers(H.to_xgi()) if renumbered else H.to_xgi()
    if reader:
        xgi.write_hif(D, tmp_path / "h.json")
        D = reader(tmp_path / "h.json")
    back = dh.DiHypergraph(D)
    weights = {back.nodes[v]["name"]: attrs.get("weight") for v, _, attrs in back.incidences(0)}
    assert weights == {"n0": None, "n2": 20, "n1": 10}


def test_a_hyperedge_that_was_changed_in_xgi_says_what_it_lost():
    D = dh.DiHypergraph([(["a", "a"], ["b"])]).to_xgi()
    D.add_node_to_edge(0, "c", "in")
    D.remove_node("a")
    with pytest.warns(dh.DiHypergraphWarning, match="lost the repeats"):
        assert dh.from_xgi(D).tail(0) == ("c",)


def test_repeats_come_back_after_xgi_removed_and_numbered_the_nodes():
    H = dh.DiHypergraph()
    H.add_node("idle")
    H.add_edge(["a", "a"], "b")
    D = H.to_xgi()
    D.remove_node("idle")
    back = dh.from_xgi(xgi.convert_labels_to_integers(D))
    assert list(back.hyperedges) == [((0, 0), (1,))]


def test_something_else_than_a_hypergraph_of_xgi_names_the_converters():
    with pytest.raises(dh.DiHypergraphError, match=r"not a list\. Use the from_\* function"):
        dh.from_xgi([])
