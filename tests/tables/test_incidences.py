"""From a row for each incidence to a row for each hyperedge."""

import numpy as np
import pandas as pd
import pytest

import dihypergraph as dh
from tests.reading import weights


def test_the_weight_column_of_an_incidence_table():
    frame = pd.DataFrame({"edge": [0, 0], "node": [*"ab"], "direction": ["tail", "head"], "n": 3})
    assert weights(dh.from_pandas(frame, weight="n")) == [3]
    with pytest.raises(dh.DiHypergraphError, match="'n'"):
        dh.from_pandas(frame.assign(n=[3, 4]), weight="n")


def test_a_member_on_both_sides_is_not_taken_for_an_undirected_one():
    table = pd.DataFrame(
        {"edge": "e", "node": ["a", "b", "c"], "direction": ["both", "tail", "head"]}
    )
    assert list(dh.from_pandas(table).hyperedges) == [(("a", "b"), ("a", "c"))]


def test_arrays_as_attributes_of_a_hyperedge_must_agree_in_its_rows():
    def read(last):
        table = {"edge": "e", "node": ["a", "b"], "direction": ["tail", "head"]}
        return dh.from_pandas(pd.DataFrame(table | {"edge_x": [np.ones(2), np.array([1, last])]}))

    assert list(read(1.0).edges["e"]["x"]) == [1, 1]
    with pytest.raises(dh.DiHypergraphError, match="'edge_x'"):
        read(2.0)
