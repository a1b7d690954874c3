"""Round trips through the real libraries, and what each sees on its side."""

import sys

import hypernetx as hnx
import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
import pytest
import xgi
from hypothesis import given, settings

import dihypergraph as dh
from tests.awkward import IDS, contents, hypergraphs, members

MAIL = [("a", ["b", "c"], "m", {"weight": 2}), (["b", "c"], "d", "n", {})]


@given(hypergraphs([*IDS, ("edge", 0), (0, 1), 2.5]))
def test_networkx_round_trip(H):
    assert contents(dh.from_networkx(H.to_networkx())) == contents(H)
    assert contents(dh.DiHypergraph.from_bipartite(H.to_networkx().copy())) == contents(H)


@given(hypergraphs([*IDS, (0, 1), 2.5]))
def test_xgi_round_trip(H):
    assert contents(dh.from_xgi(H.to_xgi())) == contents(H)


@settings(max_examples=150)
@given(hypergraphs() | hypergraphs([0, 1, 2.5]))
def test_hypernetx_round_trip(H):
    assert contents(dh.from_hypernetx(H.to_hypernetx())) == contents(H)


def test_direction_in_networkx():
    G = dh.DiHypergraph(MAIL).to_networkx()
    assert (list(G.pred["edge", "m"]), list(G.succ["edge", "m"])) == (["a"], ["b", "c"])
    assert nx.is_bipartite(G)


def test_node_0_and_key_0_stay_apart():
    G = dh.DiHypergraph([([0, 1], 1)]).to_networkx()
    assert (len(G), G.number_of_edges()) == (3, 3)
    assert members(dh.from_networkx(G)) == [((0, 1), (1,), 1)]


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


def test_direction_in_hypernetx_and_its_algorithms():
    h = dh.DiHypergraph(MAIL).to_hypernetx()
    assert [h.get_cell_properties("m", v, "direction") for v in "abc"] == ["tail", "head", "head"]
    assert (h.distance("a", "d"), h.edges["m"].weight) == (2, 2)
    ax = plt.subplots()[1]
    hnx.draw(h, ax=ax)
    assert ax.collections


def test_hypernetx_built_by_others():
    nested = hnx.Hypergraph({"e": {"a": {"direction": "tail"}, "b": {"direction": "head", "r": 1}}})
    assert dh.from_hypernetx(nested).incidences("e") == [("a", "tail", {}), ("b", "head", {"r": 1})]
    table = pd.DataFrame({"e": [7, 7], "n": [1, 2], "direction": ["head", "both"]})
    H = dh.from_hypernetx(hnx.Hypergraph(table, default_edge_weight=3))
    assert members(H) == [((2,), (1, 2), 3)]
    assert {type(label) for label in (*H, *H.edges)} == {int}


def test_hypernetx_refuses_tuple_nodes():
    with pytest.raises(dh.DiHypergraphError, match=r"\(0, 1\)"):
        dh.DiHypergraph([([(0, 1)], "a")]).to_hypernetx()


@pytest.mark.parametrize(
    "convert",
    [
        lambda **kw: dh.from_xgi(xgi.Hypergraph({"g": [1, 2, 3]}), **kw),
        lambda **kw: dh.from_hypernetx(hnx.Hypergraph({"g": [1, 2, 3]}), **kw),
        lambda **kw: dh.from_bipartite(nx.Graph([("g", 1), ("g", 2), ("g", 3)]), ["g"], **kw),
        lambda **kw: dh.from_pandas(pd.DataFrame({"edge": "g", "node": [1, 2, 3]}), **kw),
    ],
)
def test_undirected(convert):
    with pytest.raises(dh.DiHypergraphError, match="undirected='broadcast'"):
        convert()
    expected = [((1,), (2, 3), 1), ((2,), (1, 3), 1), ((3,), (1, 2), 1)]
    assert members(convert(undirected="broadcast")) == expected
    assert members(convert(undirected="merge").reverse()) == expected
    assert convert(undirected="merge").edges[2]["group"] == "g"


def test_a_hyperedge_too_large_to_orient():
    with pytest.raises(dh.DiHypergraphError, match="5,000 members"):
        dh.from_xgi(xgi.Hypergraph([range(5000)]), undirected="merge")


def test_ordinary_graphs_become_pairs():
    G = nx.MultiGraph([(0, 1, "road", {"weight": 2}), (0, 1), (1, 1)], name="g")
    G.add_node("alone", size=3)
    H = dh.from_networkx(G)
    pairs = [(0, 1, 2), (1, 0, 2), (0, 1, 1), (1, 0, 1), (1, 1, 1)]
    assert members(H) == [((u,), (v,), w) for u, v, w in pairs]
    assert (H.nodes["alone"], H.graph) == ({"size": 3}, {"name": "g"})
    assert H.edges[0]["multigraph_key"] == "road"
    assert members(dh.from_networkx(nx.DiGraph([((0, 0), (0, 1))]))) == [(((0, 0),), ((0, 1),), 1)]


def test_a_graph_that_is_not_bipartite():
    with pytest.raises(dh.DiHypergraphError, match="'a' and 'b'"):
        dh.from_bipartite(nx.DiGraph([("a", "e"), ("a", "b")]), ["e"])
    with pytest.raises(dh.DiHypergraphError, match="edges="):
        dh.from_bipartite(nx.path_graph(2))


def test_projection_weights():
    H = dh.DiHypergraph([("aab", "c", {"weight": 0}), (list("aab"), list("bc"), {"weight": 6})])
    H.add_edge("a", "b")
    expected = {("aab", "c"): 0, ("a", "b"): 3, ("a", "c"): 2, ("b", "b"): 1, ("b", "c"): 1}
    assert nx.get_edge_attributes(H.projection(), "weight") == pytest.approx(expected)


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "xgi", None)
    with pytest.raises(ImportError, match="pip install xgi"):
        dh.DiHypergraph().to_xgi()


@pytest.mark.parametrize("name", ["networkx", "bipartite", "xgi", "hypernetx", "pandas"])
def test_the_wrong_kind_of_object(name):
    with pytest.raises(dh.DiHypergraphError, match="not a list"):
        getattr(dh, f"from_{name}")([(0, 1)])
