"""The forms that counts come in, and what is refused."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh

H = dh.DiHypergraph((u, v) for u in "ab" for v in "xy")
SENT = {"mon": {"a": 6, "b": 2}, "tue": {"a": 0, "b": 5}}
RECEIVED = {"tue": {"x": 1, "y": 4}, "mon": {"y": 6, "x": 2}}
EXPECTED = {"mon": [1.5, 4.5, 0.5, 1.5], "tue": [0, 0, 1, 4]}  # the product of the shares


def wide(counts):
    return pd.DataFrame(counts).T


def long(counts):
    return wide(counts).stack().rename_axis(["day", "node"]).rename("n")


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


@pytest.mark.parametrize("sent", [{"a": 6}, {"a": 6, "b": None}, pd.Series({"a": 6, "b": np.nan})])
def test_a_gap_is_what_missing_says(sent):
    with pytest.raises(dh.DiHypergraphError, match=r"no count for 1 node: 'b'.*missing='zero'"):
        H.infer_flows(sent)
    assert_allclose(np.asarray(H.infer_flows(sent, missing="zero")), [3, 3, 0, 0])
    assert_allclose(np.asarray(H.infer_flows(sent, missing="unknown", total=8)), [3, 3, 1, 1])


def test_known_flows_and_sums_may_differ_by_period():
    known = {"mon": {0: 1, frozenset([1, 2]): 5}}
    flows = H.infer_flows(known=known, total={"mon": 10, "tue": 8})
    assert_allclose(np.asarray(flows.period("mon")), [1, 2.5, 2.5, 4])
    assert_allclose(np.asarray(flows.period("tue")), 2)


def test_weights_member_weights_repeats_and_empty_sides():
    G = dh.DiHypergraph([([], {"a": 3}, {"old": 1}), ([], ["a", "a"], {"old": 4}), ("a", [])])
    assert_allclose(np.asarray(G.infer_flows(received={"a": 9})), [3, 3, 3])
    assert_allclose(np.asarray(G.infer_flows(received={"a": 9}, weight="old")), [1, 4, 1])
    flows = G.infer_flows(received={"a": 10}, member_weight="weight")
    assert_allclose(np.asarray(flows), 2)
    assert (flows.sent, flows.received) == (pytest.approx({"a": 2}), pytest.approx({"a": 10}))


NUMBERED = dh.DiHypergraph([(1, 2), (2, 1)])
REFUSALS = {
    "nothing": ({}, "Give sent, received, known or total"),
    "negative": ({"sent": {"mon": {"a": -1, "b": 1}}}, "node 'a' in period 'mon' is -1"),
    "text": ({"sent": wide(SENT).replace(5, "five")}, "node 'b' in period 'tue' is 'five'"),
    "infinite": ({"total": {"mon": np.inf}}, "total in period 'mon' is inf"),
    "no node": ({"sent": {"mon": {"a": 1, "z": 1}}}, "'z' in period 'mon'.*no such node"),
    "no key": ({"known": {frozenset([0, 9]): 1}}, "no such key"),
    "twice": ({"sent": pd.concat([long(SENT)] * 2)}, "'a' twice in period 'mon'"),
    "column twice": ({"sent": wide(SENT)[[*"aba"]]}, "'a' twice"),
    "period twice": ({"sent": pd.concat([wide(SENT)] * 2)}, "period 'mon' twice"),
    "no label": ({"total": {None: 1}}, "None as a period"),
    "gap": ({"sent": {"mon": SENT["mon"], "tue": {"a": 1}}}, "in period 'tue': 'b'"),
    "unmatched": ({"sent": SENT, "total": {"mon": 8, "wed": 1}}, "sent has 'tue'.*total has 'wed'"),
    "unknown period": ({"sent": SENT, "known": {"wed": {0: 1}}}, "only known has 'wed'"),
    "no periods": ({"sent": SENT, "total": 13}, "sent goes by period, but total does not"),
    "transposed": ({"sent": wide(SENT).T}, r"wrong way round.*\.T"),
    "swapped": ({"sent": long(SENT).swaplevel()}, "wrong way round.*swaplevel"),
    "inside out": ({"sent": wide(SENT).to_dict()}, "wrong way round"),
    "length": ({"sent": [1, 2]}, "each of the 4 nodes"),
    "matrix": ({"sent": np.ones((4, 4))}, "For periods, give a table"),
    "list of totals": ({"total": [1, 2]}, "mapping from period"),
    "missing": ({"total": 1, "missing": "skip"}, "missing must be"),
    "relax": ({"total": 1, "relax": 0}, "relax must be"),
    "learn": ({"total": 1, "learn": True}, "two periods"),
    "member weight": ({"total": 1, "member_weight": "role"}, "attribute 'role'"),
}


@pytest.mark.parametrize(("arguments", "words"), REFUSALS.values(), ids=REFUSALS)
def test_refusals(arguments, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.infer_flows(**arguments)


def test_text_for_a_number_is_named():
    for sent in ({"1": 1, "2": 1}, pd.DataFrame({"1": [1, 1], "2": [1, 1]}, index=[1, 2])):
        with pytest.raises(dh.DiHypergraphError, match="It has 1: give the labels as int"):
            NUMBERED.infer_flows(sent)


def test_what_is_not_used_or_may_mislead_is_told():
    with pytest.warns(dh.DiHypergraphWarning, match="missing='zero' is not used"):
        H.infer_flows(known={0: 1}, missing="zero")
    with pytest.warns(dh.DiHypergraphWarning, match="order of H.nodes"):
        dh.DiHypergraph([(1, 0)]).infer_flows([1, 0])


def test_pandas_is_not_needed():
    code = (
        "import sys; sys.modules['pandas'] = None; import dihypergraph as dh\n"
        "flows = dh.DiHypergraph([(0, 1)]).infer_flows({'a': {0: 2}, 'b': {0: 1}}, learn=True)\n"
        "assert round(flows[0], 6) == 3, repr(flows)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_totals_go_the_other_way():
    events = dh.DiHypergraph(
        [
            ({"a": 2}, ["x", "x"], {"day": "tue", "n": 5}),
            ("a", "y", {"day": "mon", "weight": 3}),
        ]
    )
    assert events.totals() == ({"a": 4, "x": 0, "y": 0}, {"a": 0, "x": 2, "y": 3})
    assert events.totals(weight="n", member_weight="weight")[0]["a"] == 11
    sent, received = events.totals("day")
    assert list(sent) == ["mon", "tue"]
    assert received["mon"] == {"a": 0, "x": 0, "y": 3}
    assert_allclose(np.asarray(events.infer_flows(sent, received)), [1, 3])
    with pytest.raises(dh.DiHypergraphError, match="Hyperedge 1 has None as its 'n'"):
        events.totals("n")
