"""One argument of counts, in whichever form it came, as a list of (period, label, number)."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.flows.cases import EXPECTED, RECEIVED, SENT, H, long, wide

NUMBERED = dh.DiHypergraph([(1, 2), (2, 1)])


FORMS = {
    "mappings": lambda counts: counts,
    "wide": wide,
    "nullable": lambda counts: wide(counts).astype("Int64"),
    "long": long,
    "long table": lambda counts: long(counts).reset_index(),
    "pairs": lambda counts: Counter(long(counts).to_dict()),
    "series": lambda counts: {day: pd.Series(own) for day, own in counts.items()},
    "lists": lambda counts: {day: [own.get(v, 0) for v in H] for day, own in counts.items()},
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_periods_in_every_form_are_matched_by_label(form):
    flows = H.infer_flows(form(SENT), form(RECEIVED), total=pd.Series({"tue": 5, "mon": 8}))
    assert flows.periods == ("mon", "tue")
    for day, expected in EXPECTED.items():
        assert_allclose(np.asarray(flows.period(day)), expected, atol=1e-8)


def test_one_period_in_every_form():
    trips = pd.Series([*"aaaaaabb"]).value_counts()
    for sent in (SENT["mon"], trips, trips.reset_index(), [6, 0, 0, 2], np.array([6, 0, 0, 2])):
        assert_allclose(np.asarray(H.infer_flows(sent)), [3, 3, 1, 1])
    assert_allclose(np.asarray(H.infer_flows(H.out_degree)), 1)


def test_tuples_as_nodes_and_as_periods():
    grid = dh.DiHypergraph([([(0, 0)], [(0, 1)])])
    assert grid.infer_flows(pd.Series({(0, 0): 3})).periods is None
    assert H.infer_flows(pd.Series({(2020, 9, "a"): 1, (2020, 9, "b"): 1})).periods == ((2020, 9),)


def test_text_for_a_number_is_named():
    for sent in ({"1": 1, "2": 1}, pd.DataFrame({"1": [1, 1], "2": [1, 1]}, index=[1, 2])):
        with pytest.raises(dh.DiHypergraphError, match="It has 1: give the labels as int"):
            NUMBERED.infer_flows(sent)


def test_pandas_is_not_needed():
    code = (
        "import sys; sys.modules['pandas'] = None; import dihypergraph as dh\n"
        "flows = dh.DiHypergraph([(0, 1)]).infer_flows({'a': {0: 2}, 'b': {0: 1}}, learn=True)\n"
        "assert round(flows[0], 6) == 3, repr(flows)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
