"""From the ways a user names a vector over the nodes to an array."""

import pandas as pd
import pytest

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
