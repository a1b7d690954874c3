"""Live views of the nodes, hyperedges, attributes and degrees of a store."""

import io
import pickle

import pytest

import dihypergraph as dh
from tests.awkward import contents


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


def awkward_sides():
    H = dh.DiHypergraph([("a", {"b": 2, "c": 1}, "k", {"day": 1, "weight": 3}), ([], ["a", "a"])])
    H.add_edge(["a", "b"], [("a", "b")])  # its tail, as a tuple, is also a node
    H.incidences(0)[1][2]["weight"] = 5
    return H


FORMS = {
    "edges": lambda H: H.edges,
    "data": lambda H: H.edges(data=True),
    "listed data": lambda H: list(H.edges(data=True)),
    "items": lambda H: list(H.edges.items()),
    "dict": lambda H: dict(H.edges(data=True)),
    "all": lambda H: list(H.hyperedges(data=True, keys=True)),
    "unpacked": lambda H: [(t, h, k, dict(d)) for t, h, k, d in H.hyperedges(True, True)],
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_view_feeds_back_whole(form):
    assert contents(dh.DiHypergraph(form(awkward_sides()))) == contents(awkward_sides())


@pytest.mark.parametrize("keys", [False, True])
@pytest.mark.parametrize("data", [False, True, "weight", "day"])
def test_every_form_of_hyperedges_feeds_back(data, keys):
    H = awkward_sides()
    view = H.hyperedges(data=data, keys=keys)
    G = dh.DiHypergraph(list(view))
    assert list(G.hyperedges(data, keys)) == list(view)
    assert list(map(G.incidences, G.edges)) == list(map(H.incidences, H.edges))
    assert all(item in view for item in view)
    assert list(pickle.loads(pickle.dumps(view))) == list(view)


def test_edges_feed_into_a_hypergraph_that_uses_their_keys():
    H = dh.DiHypergraph([("a", "b")])
    assert H.add_edges_from([*H.edges(data=True), *H.reverse().edges(data=True)]) == [1, 2]
    assert H.hyperedges[2] == (("b",), ("a",))


@pytest.mark.parametrize(
    "form",
    [
        lambda H: list(H.edges),
        lambda H: H.edges(data="weight"),
        lambda H: list(H.edges(data="weight")),
        lambda H: dict(H.edges(data="weight")),
        lambda H: [(key, dict(attrs)) for key, attrs in H.edges(data=True)],
        lambda H: H.nodes,
        lambda H: list(H.nodes(data=True)),
        lambda H: list(H.degree),
        lambda H: H.out_edges("a"),
        lambda H: H.incidences(0),
    ],
)
def test_a_view_that_is_no_list_of_hyperedges_is_told(form):
    with pytest.raises((dh.DiHypergraphError, dh.DiHypergraphWarning), match=r"[Gg]ive|must"):
        dh.DiHypergraph(form(dh.DiHypergraph([("a", ["b", "c"]), ("b", "a")])))


def test_what_a_view_gave_is_stored_as_a_plain_tuple():
    H = dh.DiHypergraph([("a", "b")])
    H.graph["top"] = list(H.degree)
    dh.save(H, file := io.BytesIO())
    for back in (dh.load(io.BytesIO(file.getvalue())), pickle.loads(pickle.dumps(H))):
        assert (type(pair := back.graph["top"][0]), pair) == (tuple, ("a", 1))


def test_edges_by_their_members():
    H = dh.DiHypergraph([("a", ["b", "c"]), ("b", "a"), ("c", "a"), ("c", "a")])
    asked = [("b", "a"), ("a", ("c", "b")), ("c", "a", 3), ("a", "b"), ("b", "a", 0)]
    assert [item in H.edges for item in asked] == [True, True, True, False, False]
    H.edges["b", "a"]["weight"] = 2
    H.set_edge_attributes({("c", "a", 3): 4}, "weight")
    with pytest.raises(dh.DiHypergraphError, match="one of their keys: 2, 3"):
        H.set_edge_attributes({0: 9, ("c", "a"): 9}, "weight")
    assert [weight for _, weight in H.edges(data="weight")] == [1, 2, 1, 4]
    H.add_edge("a", "b", key=("x", "y"))  # where keys are tuples, a tuple is only a key
    assert ("b", "a") not in H.edges


def test_edges_of_a_node_names_the_call():
    H = dh.DiHypergraph([("a", 1, {"b": 2}), ("b", "a")])
    for call in ("'a'", "1", "['a']", "'b', data=True", "nbunch='a'"):
        with pytest.raises(dh.DiHypergraphError, match="out_edges"):
            eval(f"H.edges({call})")
    with pytest.raises(dh.DiHypergraphError, match="hyperedges"):
        H.edges(keys=True)
    assert dict(H.edges("b")) == {0: 2, 1: None}
    assert dict(H.edges(data="a")) == {0: None, 1: None}


def test_membership_in_views_with_data():
    H = dh.DiHypergraph([("a", "b", {"cost": 2})])
    assert (0, 2) in H.edges(data="cost")
    assert (0, 3) not in H.edges(data="cost")
    assert ("a", "b") in H.hyperedges
    assert ("a", "b", 2) in H.hyperedges(data="cost")
    assert ("a", "b") not in H.hyperedges(data="cost")
    assert ["a", "b"] not in H.hyperedges


def test_attribute_dicts_can_be_counted_and_emptied():
    H = dh.DiHypergraph([("a", "b", {"cost": 2, "day": 1})])
    assert len(H.edges[0]) == 3
    del H.edges[0]["day"]
    assert H.edges[0] == {"weight": 1, "cost": 2}


def test_an_attribute_that_is_named_like_a_node_is_an_attribute():
    H = dh.DiHypergraph([("day", "b", {"day": 1}), ("b", "c", {"hour": 2})])
    assert list(H.edges("day")) == [(0, 1), (1, None)]


def test_membership_among_parallel_hyperedges_and_other_items():
    H = dh.DiHypergraph([("a", "b", {"cost": 2}), ("a", "b", {"cost": 3})])
    assert ("a", "b", 3) in H.hyperedges(data="cost")
    assert not any(item in H.hyperedges for item in ("ab", ("a",), 7))
    assert ("b", 2) in H.in_degree
    assert ("b", 1) not in H.in_degree


def test_a_pair_of_nodes_that_are_tuples_finds_its_hyperedge():
    H = dh.DiHypergraph([([(0, 1)], [(2, 3)])])
    assert ((0, 1), (2, 3)) in H.edges
    assert ((2, 3), (0, 1)) not in H.edges
