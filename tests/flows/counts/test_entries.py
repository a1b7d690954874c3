"""One argument of counts, in whichever form it came, as a list of (period, label, number)."""

import subprocess
import sys
from collections import Counter
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.flows.cases import EXPECTED, RECEIVED, SENT, H, long, wide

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


@pytest.mark.parametrize(
    ("nodes", "given", "near"),
    [
        ([1, 2], "1", "It has 1: give the labels as int"),
        (["001", "002"], 1, "It has '001': give the labels as str"),
        (["a", "b"], "a ", "It has 'a'"),
        (["a", "b"], "A", "It has 'a'"),
        (["Lisbon", "Porto"], "Lisboa", "It has 'Lisbon'"),
    ],
)
def test_a_near_match_is_named(nodes, given, near):
    n = int(given == "Lisboa")  # the others are named even if their count is 0
    counts = {given: n, nodes[1]: 1}
    for sent in (counts, pd.DataFrame({"node": list(counts), "n": [n, 1]})):
        with pytest.raises(dh.DiHypergraphError, match=near):
            dh.DiHypergraph([nodes, nodes[::-1]]).infer_flows(sent, missing="zero")


def test_a_category_that_is_no_node_and_has_no_count():
    trips = pd.Series([*"aaab"], dtype=pd.CategoricalDtype([*"abz"]))
    assert_allclose(np.asarray(H.infer_flows(trips.value_counts())), [1.5, 1.5, 0.5, 0.5])


@pytest.mark.parametrize("bad", ["-", "1,200"])
@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("names", [("week", "node", "n"), ("t", "u", "v")])
def test_the_cell_that_made_a_column_text_is_blamed(bad, library, names):
    table = library(dict(zip(names, ([1, 2], ["a", "b"], ["6", bad]), strict=True)))
    with pytest.raises(
        dh.DiHypergraphError, match=f"'b' in period 2 is '{bad}'.*column is then text"
    ):
        H.infer_flows(table, missing="zero")


@pytest.mark.parametrize("unit", ["datetime64[ns]", "timedelta64[ns]"])
def test_dates_and_durations_are_no_counts(unit):
    times = pd.Series([1, 2], ["a", "b"]).astype(unit)
    forms = times, times.to_frame(), times.to_frame().T, times.to_numpy().repeat(2)
    for sent in (*forms, pl.DataFrame({"node": ["a", "b"], "n": times.to_numpy()})):
        with pytest.raises(dh.DiHypergraphError, match="A count is a finite number"):
            H.infer_flows(sent)
    with pytest.raises(dh.DiHypergraphError, match="A count is a finite number"):
        H.infer_flows(total=times.to_numpy()[0])


def test_the_hour_that_clocks_repeat_is_two_periods():
    hours = pd.date_range("2025-10-26 00:00", periods=2, freq="h", tz="UTC").tz_convert(
        "Europe/Paris"
    )
    table = pd.DataFrame({"hour": hours, "node": "a", "n": [2, 4]})
    plain = [hour.to_pydatetime().astimezone(ZoneInfo("Europe/Paris")) for hour in hours]
    events = dh.DiHypergraph(
        [("a", "x", {"at": t, "weight": n}) for t, n in zip(plain, (2, 4), strict=True)]
    )
    for sent in (table, pl.from_pandas(table), pa.table(table), events.totals(by="at")[0]):
        flows = H.infer_flows(sent, total=pd.Series([2, 4], hours), missing="zero")
        for labels in (hours, plain, flows.periods):
            assert [flows.period(label)[0] for label in labels] == pytest.approx([1, 2])


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set as on Linux")
def test_a_table_too_large_for_the_memory_is_refused_at_once():
    code = (
        "import resource, numpy as np, pandas as pd, dihypergraph as dh\n"
        "H = dh.from_arrays(np.arange(10_000), np.arange(10_000))\n"
        "table = pd.DataFrame(np.ones((6000, 10_000), np.int8))\n"
        "resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)\n"
        "H.infer_flows(table)"
    )
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert "DiHypergraphError: The 60,000,000 counts of sent would take" in error


def test_pandas_is_not_needed():
    code = (
        "import sys; sys.modules['pandas'] = None; import dihypergraph as dh\n"
        "flows = dh.DiHypergraph([(0, 1)]).infer_flows({'a': {0: 2}, 'b': {0: 1}}, learn=True)\n"
        "assert round(flows[0], 6) == 3, repr(flows)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_node_that_is_the_sum_of_the_others_is_left_out_as_a_total():
    H = dh.DiHypergraph([("a", "c"), ("b", "c")])
    with pytest.warns(dh.DiHypergraphWarning, match="'Total'"):
        flows = H.infer_flows({"a": 1, "b": 2, "c": 0, "Total": 3})
    assert_allclose(np.asarray(flows), [1, 2])
    with pytest.raises(dh.DiHypergraphError, match="'d'"):
        H.infer_flows({1: {"a": 1, "b": 2}, 2: {"a": 1, "d": 7}})


def test_a_total_that_is_one_off_is_an_unknown_node():
    H = dh.DiHypergraph([("a", "c"), ("b", "c")])
    with pytest.raises(dh.DiHypergraphError, match="names 'Total'"):
        H.infer_flows({"a": 1, "b": 2, "Total": 4})


def test_periods_of_which_only_one_is_a_node_are_not_called_swapped():
    with pytest.raises(dh.DiHypergraphError, match="has no such node"):
        dh.DiHypergraph([(1, 2)]).infer_flows({1: {"x": 1, "y": 2}, 7: {"x": 1, "y": 3}})


def test_the_hint_on_keys_is_only_for_a_tuple_among_keys():
    H = dh.DiHypergraph([("a", "b")])
    for counts, is_hinted in (({"known": {("x", "y"): 1}}, True), ({"known": {"zzz": 1}}, False)):
        with pytest.raises(dh.DiHypergraphError) as caught:
            H.infer_flows(**counts)
        assert ("H.edge_keys" in str(caught.value)) is is_hinted
