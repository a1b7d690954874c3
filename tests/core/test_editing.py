"""The writing half of the container. Each method checks all its input before it edits."""

import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dihypergraph as dh
from tests.core.reference import KEYS, Model, state
from tests.problems import seeds
from tests.reading import weights

NODES = [0, 1, 2, 3, "0", "a", "b", (0, 1), 7.5]


def test_counts_are_weights():
    assert weights(dh.DiHypergraph(Counter({("a", ("b", "c")): 3}))) == [3]


def test_the_constructor_points_to_from_groups():
    with pytest.warns(dh.DiHypergraphWarning, match="from_groups"):
        dh.DiHypergraph([[1, 2]], undirected="broadcast")


def test_removing_one_of_two_parallel_hyperedges():
    H = dh.DiHypergraph([("a", ["b", "c"])] * 2)
    H.remove_edge("a", ["c", "b"])
    assert list(H.edges) == [0]
    assert (dict(H.out_degree), dict(H.in_degree)) == (
        {"a": 1, "b": 0, "c": 0},
        {"a": 0, "b": 1, "c": 1},
    )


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
        (lambda H: H.add_edges_from(H), "H.update"),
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


def test_incidence_attributes_follow_their_member():
    H = dh.DiHypergraph([("a", ["b", "c", "c"])])
    H.incidences(0)[3][2]["role"] = "again"
    H.remove_node("b", shrink=True)
    expected = [("c", "tail", {}), ("c", "tail", {"role": "again"}), ("a", "head", {})]
    assert H.reverse().incidences(0) == expected


def edit(H, model, rng):
    def pick(items):
        return list(items)[rng.integers(len(items))]

    def side():
        return [pick(NODES) for _ in range(rng.integers(3))]

    action = rng.integers(9)
    if action < 2:
        tail, head, key = side(), side(), pick(KEYS)
        if key not in model.edges:
            model.add(tail, head, H.add_edge(tail, head, key, weight=2, c=1), {"weight": 2, "c": 1})
    elif action == 2:
        items = [(side(), side()) for _ in range(rng.integers(40))]
        for item, key in zip(items, H.add_edges_from(items), strict=True):
            model.add(*item, key, {})
    elif action == 3:
        tail, head = side(), side()
        keys = model.matching(tail, head)
        assert (H.edge_keys(tail, head), H.has_edge(tail, head)) == (keys, bool(keys))
        if keys:
            H.remove_edge(tail, head)
            del model.edges[keys[-1]]
    elif action == 4:
        keys = [key for key in model.edges if rng.random() < 0.5]
        H.remove_edges_from(keys)
        model.edges = {k: e for k, e in model.edges.items() if k not in keys}
    elif action == 5 and model.nodes:
        node, shrink = pick(model.nodes), rng.random() < 0.5
        H.remove_node(node, shrink)
        model.remove_node(node, shrink)
    elif action == 6 and model.edges:
        key = pick(model.edges)
        H.edges[key]["weight"] = model.edges[key][2]["weight"] = rng.random()
    elif action == 7:
        model.check(pickle.loads(pickle.dumps(H)) if rng.random() < 0.5 else H.copy())


@settings(max_examples=24)
@given(seeds, st.sampled_from([1, 10, 1000]))
def test_random_edits(seed, check_every):
    rng, H, model = np.random.default_rng(seed), dh.DiHypergraph(), Model()
    for step in range(1, 151):
        edit(H, model, rng)
        if step % check_every == 0:
            model.check(H)
    model.check(H)
