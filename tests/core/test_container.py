import copy

import numpy as np
import pytest

import dihypergraph as dh


def state(H):
    edges = [(k, H.tail(k), H.head(k), dict(H.edges[k])) for k in H.edges]
    return [(v, dict(attrs)) for v, attrs in H.nodes.items()], edges


def test_automatic_keys_avoid_imported_ones():
    H = dh.DiHypergraph([("a", "b", 1, {}), ("b", "c", 0, {})])
    assert H.add_edge("c", "a") == 2
    assert H.add_edges_from([("a", "b"), ("a", "c", 3, {})]) == [4, 3]
    assert H.number_of_edges() == 5
    assert H.tail(np.int64(2)) == ("c",)


def test_the_empty_hyperedge_is_the_same_alone_and_in_bulk():
    alone = dh.DiHypergraph()
    alone.add_edge([], [])
    alone.add_edge(0, 1)
    assert state(alone) == state(dh.DiHypergraph([([], []), (0, 1)]))
    assert alone.has_edge([], [])


def test_removing_one_of_two_parallel_hyperedges():
    H = dh.DiHypergraph([("a", ["b", "c"])] * 2)
    H.remove_edge("a", ["c", "b"])
    assert list(H.edges) == [0]
    assert (dict(H.out_degree), dict(H.in_degree)) == (
        {"a": 1, "b": 0, "c": 0},
        {"a": 0, "b": 1, "c": 1},
    )


def test_neighbours_forget_a_removed_node():
    H = dh.DiHypergraph([("a", ["b", "c"]), ("c", "a")])
    H.remove_node("b")
    assert (H.out_edges("a"), H.in_edges("c"), H.in_edges("a")) == ([], [], [1])


def test_sides():
    H = dh.DiHypergraph([("ann", {"z", "y"}), (np.array([1, 2]), (v for v in "ab")), ([(0, 1)], 3)])
    assert [(H.tail(k), H.head(k)) for k in H.edges] == [
        (("ann",), ("y", "z")),
        ((1, 2), ("a", "b")),
        (((0, 1),), (3,)),
    ]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda H: H.add_edge("x", None), "None"),
        (lambda H: H.add_edge("x", [["y"]]), "hashable"),
        (lambda H: H.add_edge("x", {"y": -2}), "member 'y' in the dict"),
        (lambda H: H.add_edge((0, 1), "x"), "Wrap"),
        (lambda H: H.add_edge("x", "y", key=0), "in use"),
        (lambda H: H.add_edge("x", "y", {"weight": 2}), "key"),
        (lambda H: H.add_edge("x", "y", weight=np.nan), "'x' -> 'y'"),
        (lambda H: H.add_edge("x", "y", weight="2"), "weight"),
        (lambda H: H.add_edges_from([("x", "y"), ("y", [None])]), "None"),
        (lambda H: H.add_edges_from([("x", "y"), ((0, 1), "x")]), "Wrap"),
        (lambda H: H.add_edges_from([([(2, 3)], ["y"]), ((2, 3), ["x"])]), "Wrap"),
        (lambda H: H.add_edges_from([("x", "y"), "xy"]), "not a hyperedge"),
        (lambda H: H.add_edges_from([("x", "y", 2)]), "dict"),
        (lambda H: H.add_edges_from([("x", "y"), ("y", "x", {"weight": -1})]), "'y' -> 'x'"),
        (lambda H: H.add_edges_from([("x", "y", "k", {})] * 2), "in use"),
        (lambda H: H.add_edges_from(H), "copy"),
        (lambda H: H.add_nodes_from(["x", None]), "None"),
        (lambda H: H.remove_edge("b", "a"), "no hyperedge"),
        (lambda H: H.remove_edges_from([0, ("a", "b")]), "edge_keys"),
        (lambda H: H.remove_nodes_from(["a", "x"]), "'x'"),
        (lambda H: H.set_edge_attributes({0: 2, 1: -1}, "weight"), "hyperedge 1"),
        (lambda H: H.set_node_attributes({"a": {"c": 1}, "b": 2}), "dict"),
        (lambda H: H.edges[0].update(colour="red", weight=np.inf), "finite"),
        (lambda H: H.edges[0].pop("weight"), "weight"),
        (lambda H: H.in_degree["x"], "'x'"),
        (lambda H: H.select(tail_size=1.5), "tail_size"),
    ],
)
def test_a_call_that_fails_changes_nothing(call, words):
    H = dh.DiHypergraph([("a", "b"), ([(0, 1)], "a")])
    before = state(H)
    with pytest.raises(dh.DiHypergraphError, match=words):
        call(H)
    assert state(H) == before
    assert H.add_edge("a", "b") == 2


def test_views_are_live():
    H = dh.DiHypergraph()
    nodes, edges, degrees = H.nodes, H.edges, H.out_degree
    H.add_edge("a", "b", colour="red")
    assert (nodes & {"a", "z"}, len(edges), degrees["a"]) == ({"a"}, 1, 1)
    assert edges[0] == {"weight": 1, "colour": "red"}
    assert nodes.get("z") is None
    assert list(degrees(["b"])) == [("b", 0)]
    with pytest.raises(RuntimeError, match="list"):
        any(H.remove_edge(key) for key in H.edges)


def test_copies_are_independent():
    H = dh.DiHypergraph([("a", "b", {"c": 1})], name="x")
    for other in (H.copy(), copy.copy(H), copy.deepcopy(H), H.subgraph(H), H.select()):
        assert (state(other), other.graph) == (state(H), {"name": "x"})
        other.edges[0]["c"] = other.nodes["a"]["c"] = other.graph["c"] = 2
        other.add_edge("b", "a")
    assert state(H) == ([("a", {}), ("b", {})], [(0, ("a",), ("b",), {"weight": 1, "c": 1})])


def test_incidence_attributes_follow_their_member():
    H = dh.DiHypergraph([("a", ["b", "c", "c"])])
    H.incidences(0)[3][2]["role"] = "again"
    H.remove_node("b", shrink=True)
    expected = [("c", "tail", {}), ("c", "tail", {"role": "again"}), ("a", "head", {})]
    assert H.reverse().incidences(0) == expected


def test_merge_duplicates_tells_multisets_apart():
    H = dh.DiHypergraph([(0, [1, 2]), (0, [1, 1, 2]), ([], []), (0, [2, 1]), ([], []), ([1, 2], 0)])
    assert dict(H.merge_duplicates().edges(data="weight")) == {0: 2, 1: 1, 2: 2, 5: 1}


def test_from_arrays():
    tails = np.array([3, 0])
    H = dh.DiHypergraph.from_arrays(tails, [[1, 1], [0, 3]], edge_weights=[2, 0])
    tails[0] = 0
    assert list(H) == [0, 1, 2, 3]
    assert state(H)[1] == [(0, (3,), (1, 1), {"weight": 2}), (1, (0,), (0, 3), {"weight": 0})]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"tails": [0.5]}, "integer"),
        ({"tails": [-1]}, "from 0"),
        ({"tails": [0, 1]}, "2 rows"),
        ({"tails": [[0], [0, 1]]}, "differ in length"),
        ({"tails": [10**12]}, "nodes="),
        ({"nodes": ["a"]}, "2 are needed"),
        ({"nodes": ["a", "a"]}, "twice"),
        ({"edge_weights": [-1]}, "row 0"),
    ],
)
def test_bad_arrays(arguments, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph.from_arrays(**{"tails": [0], "heads": [1], **arguments})
