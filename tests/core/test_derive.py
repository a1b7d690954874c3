"""New hypergraphs made from an old one. Each is independent, with its attribute dicts copied."""

import copy

import pytest
from hypothesis import given

import dihypergraph as dh
from tests.awkward import contents, hypergraphs
from tests.core.reference import state


@given(hypergraphs())
def test_relabelling_there_and_back(H):
    there = H.relabel_nodes(lambda node: (node, "new"))
    assert list(there) == [(node, "new") for node in H]
    assert contents(there.relabel_nodes({(node, "new"): node for node in H})) == contents(H)


def test_relabelling_can_swap_and_merge():
    H = dh.DiHypergraph([("a", ["b", "c"])])
    H.incidences(0)[2][2]["role"] = "cc"
    merged = H.relabel_nodes({"a": "b", "b": "a", "c": "a"})
    assert merged.incidences(0) == [
        ("b", "tail", {}),
        ("a", "head", {}),
        ("a", "head", {"role": "cc"}),
    ]


def test_copies_are_independent():
    H = dh.DiHypergraph([("a", "b", {"c": 1})], name="x")
    for other in (H.copy(), copy.copy(H), copy.deepcopy(H), H.subgraph(H), H.select()):
        assert (state(other), other.graph) == (state(H), {"name": "x"})
        other.edges[0]["c"] = other.nodes["a"]["c"] = other.graph["c"] = 2
        other.add_edge("b", "a")
    assert state(H) == ([("a", {}), ("b", {})], [(0, ("a",), ("b",), {"weight": 1, "c": 1})])


def test_merge_duplicates_tells_multisets_apart():
    H = dh.DiHypergraph([(0, [1, 2]), (0, [1, 1, 2]), ([], []), (0, [2, 1]), ([], []), ([1, 2], 0)])
    assert dict(H.merge_duplicates().edges(data="weight")) == {0: 2, 1: 1, 2: 2, 5: 1}


def test_what_cannot_be_derived_is_refused():
    H = dh.DiHypergraph([("a", "b"), *[("b", "c", {"weight": 1e308})] * 2])
    with pytest.raises(dh.DiHypergraphError, match="a mapping or a function"):
        H.relabel_nodes(["x", "y"])
    with pytest.raises(dh.DiHypergraphError, match="copies of hyperedge 1 "):
        H.merge_duplicates()


def test_a_mapping_with_some_strangers_relabels_in_silence():
    assert list(dh.DiHypergraph([("a", "b")]).relabel_nodes({"a": "x", "z": "y"})) == ["x", "b"]
