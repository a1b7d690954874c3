"""The read-only half of the container: views and queries."""

import networkx as nx
import pytest

import dihypergraph as dh


def test_neighbours_forget_a_removed_node():
    H = dh.DiHypergraph([("a", ["b", "c"]), ("c", "a")])
    H.remove_node("b")
    assert (H.out_edges("a"), H.in_edges("c"), H.in_edges("a")) == ([], [], [1])


def test_a_multigraph_gets_the_answers_of_networkx():
    G, H = nx.MultiDiGraph(name="roads"), dh.DiHypergraph(name="roads")
    for own in (G, H):
        own.add_weighted_edges_from([("a", "b", 2), ("a", "b", 3), ("b", "c", 4)], toll=1)
        own.add_weighted_edges_from([("c", "c", 7)], weight="km")
    questions = [
        "G.name, G.order(), G.size(), G.size('weight'), G.size('km'), G.number_of_edges('a', 'b')",
        "[list(G.neighbors(v)) for v in G]",
        "[(G.has_successor(u, v), G.has_predecessor(u, v)) for u in 'abcz' for v in 'abcz']",
        "G.has_edge('a', 'b', 1), G.has_edge('a', 'b', 5), G.has_edge('a', 'c', 0)",
        "[(u[0], v[0], d['toll']) for u, v, d in G.out_edges('a', data=True)]",
        "[(u[0], w) for u, v, w in G.in_edges(['c'], 'km', default=0)]",
        "[key for u, v, key in G.out_edges('a', keys=True)], len(G.out_edges())",
        "G.remove_edge('a', 'b', 0), G.size('weight')",
        "G.clear_edges(), list(G), len(G.edges), G.name",
        "G.clear(), list(G.nodes), G.graph",
    ]
    for question in questions:
        assert eval(question, {"G": H}) == eval(question, {"G": G}), question


def test_views_and_walks_outlive_clear():
    H = dh.DiHypergraph([("a", "b"), ("b", "a")])
    edges, walk = H.hyperedges, H.random_walk()
    H.clear()
    H.add_edge(1, 2)
    assert (list(edges), list(walk.nodes)) == ([((1,), (2,))], ["a", "b"])
    assert nx.has_path(H, 1, 2)


@pytest.mark.parametrize(("method", "node"), [("in_edges", "b"), ("out_edges", "a")])
def test_hyperedges_at_a_node_take_the_keys_and_default_that_are_given(method, node):
    at = getattr(dh.DiHypergraph([("a", "b", "e", {})]), method)
    assert list(at(node, data="km", default=7, keys=True)) == [(("a",), ("b",), "e", 7)]


def test_questions_that_cannot_be_answered():
    H = dh.DiHypergraph([("a", "b")])
    for sides in (("a", None), (None, "b")):
        with pytest.raises(dh.DiHypergraphError, match="Give both sides"):
            H.number_of_edges(*sides)
    with pytest.raises(dh.DiHypergraphError, match="No hyperedge has the attribute 'cost'"):
        H.size("cost")
    assert dh.DiHypergraph().size("cost") == 0


def test_a_missing_attribute_counts_as_one_as_in_networkx():
    edges = [("a", "b", {"km": 2}), ("a", "c", {"km": 3}), ("a", "d", {}), ("d", "a", {})]
    H, G = dh.DiHypergraph(edges), nx.MultiDiGraph(edges)
    assert H.size("km") == G.size("km") == 7
    for view in ("degree", "in_degree", "out_degree"):
        assert dict(getattr(H, view)(weight="km")) == dict(getattr(G, view)(weight="km"))
        assert getattr(H, view)("a", weight="km") == getattr(G, view)("a", weight="km")
