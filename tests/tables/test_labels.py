"""Numbering the labels of a table's members, in bulk."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import dihypergraph as dh
from tests.reading import parquet, read


def test_ids_that_a_gap_turned_into_floats():
    text = pd.DataFrame({"tail": [1, 3, 2], "head": [3, 1, None]}).to_csv(index=False)
    with pytest.warns(dh.DiHypergraphWarning, match=r"'1' and '1\.0'.*nodetype=int"):
        read(text)
    assert list(read(text, nodetype=int)) == [1, 3, 2]


@pytest.mark.parametrize(("kind", "large"), [("float64", 2**53), ("float32", 2**24)])
@pytest.mark.parametrize("names", [("tail", "head"), ("edge", "node")])
def test_ids_that_a_float_cannot_hold_are_told(kind, large, names):
    frame = pd.DataFrame({names[0]: [1, 2], names[1]: np.array([large, large + 1], kind)})
    frame = frame if "tail" in names else frame.assign(direction="head")
    calls = [lambda: dh.from_pandas(frame), lambda: parquet(pa.table(frame))]
    if kind == "float64":
        calls += [lambda: read(frame.to_csv()), lambda: read(json.dumps(frame.to_dict("records")))]
    for call in calls:
        with pytest.warns(dh.DiHypergraphWarning, match="lost its last digits"):
            call()
