"""Live views of the nodes, hyperedges, attributes and degrees of a store."""

import pytest

import dihypergraph as dh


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
