"""The read-only half of the container: views and queries."""

import dihypergraph as dh


def test_neighbours_forget_a_removed_node():
    H = dh.DiHypergraph([("a", ["b", "c"]), ("c", "a")])
    H.remove_node("b")
    assert (H.out_edges("a"), H.in_edges("c"), H.in_edges("a")) == ([], [], [1])
