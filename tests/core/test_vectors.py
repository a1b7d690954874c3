"""From the ways a user names a vector over the nodes to an array."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh


def test_vectors_are_read_as_meant():
    walk = dh.DiHypergraph([(0, 1), (1, 2), (2, 0)]).random_walk()
    assert walk.as_dict({1: 0.8, 0: 0.2}) == {0: 0.2, 1: 0.8, 2: 0}
    with pytest.warns(dh.DiHypergraphWarning, match="sample_paths"):
        walk.simulate(start=list(walk.nodes), walkers=3)


def test_a_list_of_nodes_with_a_number_among_them_is_no_vector():
    walk = dh.DiHypergraph([("a", 1), (1, "a")]).random_walk()
    with pytest.raises(dh.DiHypergraphError, match="lists nodes"):
        walk.step(["a", 1])


def test_a_table_of_starts_with_one_column_that_is_no_node():
    walk = dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk()
    with pytest.raises(dh.DiHypergraphError, match="columns"):
        walk.step(pd.DataFrame({"a": [1, 0], "x": [0, 1]}))


def test_a_list_of_a_node_and_a_stranger_is_not_said_to_list_nodes():
    with pytest.raises(dh.DiHypergraphError) as caught:
        dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk().step(["a", "z"])
    assert "lists nodes" not in str(caught.value)


def test_only_integer_nodes_out_of_order_draw_the_warning_on_the_order():
    H = dh.DiHypergraph([(2.5, 1), (1, 2.5), (1, 1), (2.5, 2.5)])
    assert_allclose(H.broadcast_merw([1, 3]).p, [0.25, 0.75])
