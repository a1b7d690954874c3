"""Hyperedge keys, which take no space while they are 0, 1, 2 and so on."""

import numpy as np

import dihypergraph as dh


def test_automatic_keys_avoid_imported_ones():
    H = dh.DiHypergraph([("a", "b", 1, {}), ("b", "c", 0, {})])
    assert H.add_edge("c", "a") == 2
    assert H.add_edges_from([("a", "b"), ("a", "c", 3, {})]) == [4, 3]
    assert H.number_of_edges() == 5
    assert H.tail(np.int64(2)) == ("c",)
