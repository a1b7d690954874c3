"""The types of a data frame's ids."""

import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import dihypergraph as dh


@pytest.mark.parametrize(
    ("heads", "expected"),
    [([1, None], 1), ([1.5, None], 1.5), ([2.0**53, None], 2.0**53), ([1.0, 2.0], 1.0)],
)
def test_integers_that_a_gap_made_floats_are_integers_again(heads, expected):
    with warnings.catch_warnings(action="ignore"):
        H = dh.from_pandas(pd.DataFrame({"tail": "a", "head": heads}))
    assert repr(H.head(0)[0]) == repr(expected)


@pytest.mark.parametrize("frame", [pd.DataFrame, pa.table])
def test_only_large_ids_in_float32_may_have_been_rounded(frame):
    def read(value, kind):
        return dh.from_pandas(frame({"tail": np.array([value], kind), "head": ["a"]}))

    assert read(2**24 - 1, np.float32).tail(0) == (2**24 - 1,)
    assert read(2**24, np.float64).tail(0) == (2**24,)
    with pytest.warns(dh.DiHypergraphWarning, match="lost its last digits"):
        read(2**24, np.float32)


def test_a_gap_among_whole_and_fractional_ids_changes_none():
    with warnings.catch_warnings(action="ignore"):
        H = dh.from_pandas(pd.DataFrame({"tail": "a", "head": [1, 1.5, None]}))
    assert list(H) == ["a", 1, 1.5]


def test_an_array_of_days_in_a_cell_gives_the_nodes_of_a_column_of_days():
    days = np.array(["2020-02-28", "2020-02-29"], "M8[D]")
    H = dh.from_pandas(pd.DataFrame({"tail": days, "head": [days, days[:1]]}))
    assert len(H) == 2


@pytest.mark.parametrize("frame", [pd.DataFrame, pa.table])
def test_one_large_id_in_float32_among_small_ones(frame):
    with pytest.warns(dh.DiHypergraphWarning, match="lost its last digits"):
        dh.from_pandas(frame({"tail": np.array([1, 2**24], np.float32), "head": ["a", "b"]}))
