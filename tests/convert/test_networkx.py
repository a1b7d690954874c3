"""To and from NetworkX graphs."""

import io

import networkx as nx
import pytest
from hypothesis import given

import dihypergraph as dh
from tests.awkward import IDS, contents, hypergraphs, members
from tests.convert.mail import MAIL
from tests.reading import sides


def test_either_side_of_a_bipartite_graph():
    hnx = pytest.importorskip("hypernetx")
    groups = {"e": ["a", "b"], "f": ["b", "c"]}
    assert set(
        dh.from_bipartite(hnx.Hypergraph(groups).bipartite(keep_data=True), undirected="both")
    ) == set("abc")
    G = nx.Graph(groups)
    nx.set_node_attributes(G, {v: int(v not in groups) for v in G}, "bipartite")
    assert set(dh.from_bipartite(G, undirected="both", edge_mark=0)) == set("abc")


def test_gexf_drops_the_mark_but_not_the_hyperedges():
    nx.write_gexf(dh.DiHypergraph([("a", ["b", "c"])]).to_networkx(), file := io.BytesIO())
    H = dh.from_networkx(nx.read_gexf(io.BytesIO(file.getvalue())))
    assert sides(H) == [(("a",), ("b", "c"))]


@given(hypergraphs([*IDS, ("edge", 0), (0, 1), 2.5]))
def test_networkx_round_trip(H):
    assert contents(dh.from_networkx(H.to_networkx())) == contents(H)
    assert contents(dh.DiHypergraph.from_bipartite(H.to_networkx().copy())) == contents(H)


def test_direction_in_networkx():
    G = dh.DiHypergraph(MAIL).to_networkx()
    assert (list(G.pred["edge", "m"]), list(G.succ["edge", "m"])) == (["a"], ["b", "c"])
    assert nx.is_bipartite(G)


def test_node_0_and_key_0_stay_apart():
    G = dh.DiHypergraph([([0, 1], 1)]).to_networkx()
    assert (len(G), G.number_of_edges()) == (3, 3)
    assert members(dh.from_networkx(G)) == [((0, 1), (1,), 1)]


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


@pytest.mark.parametrize("form", ["graphml", "gexf"])
def test_members_and_attributes_through_a_file_of_networkx(form):
    H = dh.DiHypergraph([("a", {"c": 20, "b": 10}, "k", {"color": "red"})])
    getattr(nx, f"write_{form}")(H.to_networkx(), file := io.BytesIO())
    back = dh.from_networkx(getattr(nx, f"read_{form}")(io.BytesIO(file.getvalue())))
    assert {v: a.get("weight") for v, _, a in back.incidences("k")} == {"a": None, "b": 10, "c": 20}
    assert set(back.edges["k"]) - {"label"} == {"weight", "color"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"edge_mark": 2}, "only one of them"),
        ({"edge_mark": 1, "edges": ["e"]}, "only one of them"),
        ({"edges": ["f"]}, "'f', which is not in the graph"),
    ],
)
def test_bad_choices_of_hyperedge_vertices(options, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        dh.from_bipartite(nx.DiGraph([("a", "e"), ("e", "b")]), **options)


def test_each_listing_of_a_member_keeps_its_attributes():
    H = dh.DiHypergraph([(["a", "a"], "b")])
    H.incidences(0)[1][2]["role"] = "second"
    back = dh.from_networkx(H.to_networkx())
    assert [dict(attrs) for *_, attrs in back.incidences(0)] == [{}, {"role": "second"}, {}]


def test_our_own_bipartite_graph_keeps_its_keys_under_either_mark():
    G = dh.DiHypergraph([("a", "b", "k", {})]).to_networkx()
    assert list(dh.from_bipartite(G, edge_mark=1).edges) == ["k"]
    assert list(dh.from_bipartite(G, edge_mark=0).edges) == ["a", "b"]


def test_links_of_weight_zero_or_a_fraction_keep_it():
    G = nx.DiGraph([("a", "b", {"weight": 0}), ("b", "a", {"weight": 0.5})])
    assert dict(nx.DiGraph(dh.from_networkx(G)).edges) == dict(G.edges)


def test_a_graph_in_which_only_some_vertices_look_like_ours_is_a_plain_graph():
    G = nx.DiGraph([("a", "e"), ("e", "b")])
    G.nodes["e"].update(bipartite=1, weight=1, key="k")
    assert list(dh.from_networkx(G)) == ["a", "e", "b"]
