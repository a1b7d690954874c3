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
