"""The forms in which counts come, and their margins."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.flows.cases import SENT, H, long, wide

FLOWS = [3, 3, 3.5, 3.5]  # of SENT


def test_the_margins_of_a_crosstab_are_left_out():
    mails = long(SENT).reset_index().loc[lambda own: own.index.repeat(own.n)].reset_index()
    table = pd.crosstab(mails.day, mails.node, margins=True)
    for sent in (table, table.stack(), pl.from_pandas(table.reset_index())):
        with pytest.warns(dh.DiHypergraphWarning, match="'All' is the sum of the others") as told:
            assert_allclose(np.asarray(H.infer_flows(sent)), FLOWS)
        assert len(told) == 2


@pytest.mark.parametrize("label", ["Total", "Gesamt", "合計"])
@pytest.mark.parametrize("form", [dict, wide, long])
def test_a_margin_is_found_by_its_numbers(label, form):
    small = SENT | {label: {"a": 6, "b": 7}}
    with pytest.warns(dh.DiHypergraphWarning, match=f"'{label}' is the sum of the others"):
        H.infer_flows(form(small))
    large = {day: {v: 10_007 * n for v, n in own.items()} for day, own in small.items()}
    with pytest.warns(dh.DiHypergraphWarning, match="left out"):
        flows = H.infer_flows(form(large), total={"mon": 8 * 10_007, "tue": 5 * 10_007})
    assert_allclose(np.asarray(flows) / 10_007, FLOWS)


@pytest.mark.parametrize(
    "total", [{"Total": 3, "mon": 1, "tue": 2}, {1: 1, 2: 2, "Σ": 3}, {"Total": 3, "mon": 3}]
)
def test_a_margin_of_total(total):
    with pytest.warns(dh.DiHypergraphWarning, match="left out"):
        assert sum(H.infer_flows(total=total).values()) == pytest.approx(3)


@pytest.mark.parametrize(
    "arguments",
    [
        {"total": {"mon": 1, "tue": 2, "wed": 3}},
        {"total": {2020: 100, 2021: 200, 2022: 300}},
        {"sent": {"mon": {"a": 10**6, "b": 10**6}, "tue": {"a": 10**6, "b": 10**6}}},
        {"sent": {"mon": [1, 0, 0, 1], "tue": [1, 0, 0, 2], "wed": [2, 0, 0, 3]}},
        {
            "sent": SENT | {"wed": {"a": 6, "b": 7}},
            "received": {
                "mon": {"x": 8, "y": 0},
                "tue": {"x": 5, "y": 0},
                "wed": {"x": 1, "y": 12},
            },
        },
    ],
)
def test_counts_that_add_up_by_chance_draw_no_warning(arguments):
    assert H.infer_flows(**arguments).periods == tuple(next(iter(arguments.values())))


def test_a_pair_in_known_that_could_be_hyperedges_is_told():
    with pytest.warns(dh.DiHypergraphWarning, match=r"read as \(period, key\).*frozenset"):
        H.infer_flows(known={(0, 1): 1000})
    with pytest.raises(dh.DiHypergraphError, match="edge_keys"):
        H.infer_flows(known={("a", "x"): 1000})
    assert H.infer_flows(known={("mon", 1): 1000}).periods == ("mon",)


def test_uniform_counts_share_one_unit_among_the_nodes():
    ring = dh.DiHypergraph([(at, (at + 1) % 4) for at in range(4)])
    assert list(ring.infer_flows("uniform").values()) == pytest.approx([0.25] * 4)


def test_pairs_of_period_and_node_with_a_stray_among_them():
    H = dh.DiHypergraph([("a", "b")])
    with pytest.raises(dh.DiHypergraphError, match="names 'z' in period 2, but"):
        H.infer_flows({(1, "a"): 1, (2, "a"): 2, (2, "z"): 5})
    with pytest.raises(dh.DiHypergraphError, match=r"names \(1, 'a'\), but"):
        H.infer_flows({"a": 1, (1, "a"): 2})


def test_a_period_of_several_parts_and_one_that_only_partial_counts_have():
    H = dh.DiHypergraph([("a", "b")])
    assert H.infer_flows({(2020, 1, "a"): 1, (2020, 2, "a"): 2}).periods == ((2020, 1), (2020, 2))
    assert H.infer_flows(known={}, total={"x": 1, "y": 2}).periods == ("x", "y")


@pytest.mark.parametrize("value", [{1, 2}, 3.5])
def test_counts_that_have_no_order_are_refused(value):
    with pytest.raises(dh.DiHypergraphError, match="sent"):
        dh.DiHypergraph([("a", "b")]).infer_flows(value)


def test_pairs_that_cannot_all_be_hyperedges_are_period_and_key_without_a_doubt():
    H = dh.DiHypergraph([("a", "b", "b", {}), ("b", "a", "k", {})])
    assert H.infer_flows(known={("a", "b"): 1, ("day", "b"): 2}).periods == ("a", "day")


def test_a_period_that_is_a_sum_among_other_text_is_kept():
    H, days = dh.DiHypergraph([("a", "b")]), {1: 1_234_567, "x": 7_654_321, "y": 8_888_888}
    with pytest.warns(dh.DiHypergraphWarning, match="'y' is the sum of the others"):
        assert H.infer_flows({t: {"a": n} for t, n in days.items()}).periods == (1, "x", "y")


def test_totals_without_labels_and_a_period_that_is_one_off_the_sum():
    H = dh.DiHypergraph([("a", "b")])
    with pytest.raises(dh.DiHypergraphError, match="total"):
        H.infer_flows(total={1, 2})
    H.add_edge("b", "a")
    sent = {"x": {"a": 1000, "b": 2000}, "y": {"a": 3000, "b": 5000}, "All": {"a": 4001, "b": 6999}}
    assert H.infer_flows(sent).periods == ("x", "y", "All")
