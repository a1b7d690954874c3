"""The projection as a NetworkX graph."""

import networkx as nx
import pytest

import dihypergraph as dh


def test_projection_weights():
    H = dh.DiHypergraph([("aab", "c", {"weight": 0}), (list("aab"), list("bc"), {"weight": 6})])
    H.add_edge("a", "b")
    expected = {("aab", "c"): 0, ("a", "b"): 3, ("a", "c"): 2, ("b", "b"): 1, ("b", "c"): 1}
    assert nx.get_edge_attributes(H.projection(), "weight") == pytest.approx(expected)
