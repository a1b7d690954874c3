"""The projection as a NetworkX graph."""

import networkx as nx
import numpy as np
import pytest

import dihypergraph as dh


def test_projection_weights():
    H = dh.DiHypergraph([("aab", "c", {"weight": 0}), (list("aab"), list("bc"), {"weight": 6})])
    H.add_edge("a", "b")
    expected = {("aab", "c"): 0, ("a", "b"): 3, ("a", "c"): 2, ("b", "b"): 1, ("b", "c"): 1}
    assert nx.get_edge_attributes(H.projection(), "weight") == pytest.approx(expected)


def test_the_projection_weighs_by_the_attribute_that_is_named():
    H = dh.DiHypergraph([("a", ["b", "c"], {"weight": 2, "km": 10})])
    found = [H.projection(name)["a"]["b"]["weight"] for name in ("weight", "km", None)]
    assert found == [1, 5, 0.5]


def test_parallel_links_add_numbers_and_keep_the_first_of_anything_else():
    first, second = {"flow": 1, "x": "text", "y": 2}, {"flow": 2, "x": 3, "y": "text"}
    G = nx.DiGraph(dh.DiHypergraph([("a", "b", first), ("a", "b", second)]))
    assert G["a"]["b"] == {"weight": 2, "flow": 3, "x": "text", "y": 2}


def test_the_least_weight_of_each_link_among_many():
    rng = np.random.default_rng(0)
    links = [(*rng.integers(5, size=2).tolist(), rng.random()) for _ in range(60)]
    H, least = dh.DiHypergraph(), {}
    H.add_weighted_edges_from(links)
    for u, v, weight in links:
        least[u, v] = min(least.get((u, v), 1), weight)
    assert nx.get_edge_attributes(H.projection(combine="min"), "weight") == least
