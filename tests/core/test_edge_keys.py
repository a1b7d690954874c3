"""Hyperedge keys, which take no space while they are 0, 1, 2 and so on."""

import numpy as np
import pytest

import dihypergraph as dh


def test_automatic_keys_avoid_imported_ones():
    H = dh.DiHypergraph([("a", "b", 1, {}), ("b", "c", 0, {})])
    assert H.add_edge("c", "a") == 2
    assert H.add_edges_from([("a", "b"), ("a", "c", 3, {})]) == [4, 3]
    assert H.number_of_edges() == 5
    assert H.tail(np.int64(2)) == ("c",)


@pytest.mark.parametrize("keys", [[0, 1, 2], [5, 7, 6], [1, 0, 2], [0, "a", 2]])
def test_keys_that_are_given_in_bulk_are_kept(keys):
    H = dh.DiHypergraph((v, v + 1, key, {}) for v, key in enumerate(keys))
    assert [(key, *H.tail(key)) for key in H.edges] == list(zip(keys, range(3), strict=True))


@pytest.mark.parametrize("keys", [[(7, 8), "x"], ["x", (7, 8)]])
def test_where_keys_are_pairs_a_pair_is_never_read_as_tail_and_head(keys):
    H = dh.DiHypergraph((0, 1, key, {}) for key in keys)
    assert ((7, 8) in H.edges, (0, 1) in H.edges) == (True, False)
