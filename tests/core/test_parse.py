"""From what users write to nodes, sides and numbers."""

import datetime
import math
import sys

import numpy as np
import pandas as pd
import pytest

import dihypergraph as dh
from dihypergraph.core._parse import array_items, is_missing


@pytest.mark.parametrize("has_pandas", [False, True])
def test_what_marks_a_gap_with_and_without_pandas(has_pandas, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", pd if has_pandas else None)
    assert all(map(is_missing, [None, math.nan, np.float32("nan"), np.datetime64("NaT", "s")]))
    assert not any(map(is_missing, [0, 0.5, np.float32(1), "", "nan", (), b"x"]))


def test_a_dict_as_a_side_weighs_its_members():
    H = dh.DiHypergraph()
    H.add_edge({"a": 2, "b": 0}, "c")
    assert [attrs.get("weight") for *_, attrs in H.incidences(0)] == [2, 0, None]
    for bad in (-1, math.inf, math.nan):
        with pytest.raises(dh.DiHypergraphError, match="'b'"):
            H.add_edge({"a": 2, "b": bad}, "c")


def test_a_set_of_mixed_types_gets_a_fixed_order():
    assert dh.DiHypergraph([({2, "b", "a", 1}, 0)]).tail(0) == ("a", "b", 1, 2)


def test_an_array_of_labels_gives_pythons_own_values():
    days = np.array(["2020-02-28", "2020-02-29"], "M8[D]")
    for labels in (np.array([3, 5]), np.array(["a", "b"]), days):
        H = dh.DiHypergraph()
        H.add_nodes_from(labels)
        assert not any(isinstance(node, np.generic) for node in H)


def test_times_in_nanoseconds_become_pythons_own_unless_digits_would_be_lost():
    times = np.array(["2020-02-29T00:00:00", "2020-02-29T00:00:00.000000001"], "M8[ns]")
    whole, fine = array_items(times)
    assert (type(whole), whole, fine) == (
        datetime.datetime,
        datetime.datetime(2020, 2, 29),
        times[1],
    )
