"""Which column of a table of counts is which."""

import io
import warnings
from collections import Counter
from itertools import permutations

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.flows.cases import SENT, H, long, wide

D = long(SENT).reset_index()
NUMBERED = dh.DiHypergraph((u, v) for u in range(4) for v in range(4))
LIBRARIES = {
    "pandas": lambda table: table,
    "polars": lambda table: pl.from_pandas(table.rename(columns=str)),
    "arrow": lambda table: pa.table(table.rename(columns=str)),
    "duckdb": lambda table: duckdb.from_arrow(pa.table(table.rename(columns=str))),
}
each_library = pytest.mark.parametrize("library", LIBRARIES.values(), ids=LIBRARIES)


def sent_by_period(flows):
    each = {period: flows.period(period) for period in flows.periods or ()} or {None: flows}
    return {(t, v): round(n, 6) for t, own in each.items() for v, n in own.sent.items() if n > 1e-7}


ORDINARY = {
    "sorted": D.sort_values("n"),
    "filtered": D[D.n > 0],
    "joined": pd.concat([D[:2], D[2:].reset_index(drop=True)]),
    "grouped": D.groupby(["day", "node"]).sum(),
    "levels swapped": long(SENT).swaplevel(),
    "nodes in the index": D.set_index("node"),
    "unstacked": D.set_index(["day", "node"]).unstack(),
    "wide from CSV": pd.read_csv(io.StringIO("day,a,b\nmon,6,2\ntue,0,5")),
    "periods last": pd.read_csv(io.StringIO("a,b,when\n6,2,mon\n0,5,tue")),
    "wide with its index written": pd.read_csv(io.StringIO(wide(SENT).to_csv())),
    "long with its index written": pd.read_csv(io.StringIO(D.to_csv())),
    **{f"columns {order}": D[list(order)] for order in permutations(D)},
}


@pytest.mark.parametrize("table", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_tables(table):
    expected = {("mon", "a"): 6, ("mon", "b"): 2, ("tue", "b"): 5}
    assert sent_by_period(H.infer_flows(table, missing="zero")) == expected


def test_one_period_from_value_counts():
    events = pd.DataFrame({"node": [*"aab"]})
    for sent in (events.node.value_counts().to_frame(), events.value_counts(["node"])):
        assert sent_by_period(H.infer_flows(sent)) == {(None, "a"): 2, (None, "b"): 1}


@each_library
def test_names_settle_what_numbers_leave_open(library):
    table = pd.DataFrame({"node": [0, 1, 1], "week": [1, 1, 2], "n": [3, 2, 1]})
    flows = NUMBERED.infer_flows(library(table), missing="zero")
    assert sent_by_period(flows) == {(1, 0): 3, (1, 1): 2, (2, 1): 1}
    with pytest.raises(dh.DiHypergraphError, match=r"names 9 in period 1.*nodes in 'node'"):
        NUMBERED.infer_flows(library(table.replace(0, 9)), missing="zero")
    total = library(pd.DataFrame({"n": [400, 800], "week": [1, 2]}))
    assert sum(H.infer_flows(total=total).values()) == pytest.approx(1200)


@each_library
def test_a_doubt_is_shown_and_its_advice_settles_it(library):
    table = pd.DataFrame({"u": [0, 1, 1], "v": [1, 1, 2], "w": [3, 2, 1]})
    with pytest.warns(dh.DiHypergraphWarning, match="nodes in 'v'.*also.*nodes in 'u'.*'period'"):
        NUMBERED.infer_flows(library(table), missing="zero")
    with pytest.raises(dh.DiHypergraphError, match=r"could be read with.*also"):
        H.infer_flows(library(table.assign(u=[*"abb"])), missing="zero")
    named = library(table.set_axis(["node", "period", "count"], axis=1))
    assert NUMBERED.infer_flows(named, missing="zero").periods == (1, 2)


def test_pairs_of_an_integer_node_and_its_count():
    table = pd.DataFrame({0: 7, 1: 5, 2: 9, 3: 8}.items())
    with pytest.raises(dh.DiHypergraphError, match="also have the nodes in 0, the counts in 1"):
        NUMBERED.infer_flows(table, missing="zero")


@each_library
def test_a_column_of_counts_is_not_taken_for_the_periods_in_silence(library):
    with pytest.raises(dh.DiHypergraphError, match=r"names 'A'.*It has 'a'"):
        H.infer_flows(library(pd.DataFrame({"A": [6, 1], "b": [2, 3]})), missing="zero")
    with pytest.warns(dh.DiHypergraphWarning, match="periods in 'z'"):
        H.infer_flows(library(pd.DataFrame({"z": [6, 1], "b": [2, 3]})), missing="zero")
    with pytest.raises(dh.DiHypergraphError, match="names 'z'"):
        H.infer_flows(library(pd.DataFrame({"a": [1, 1], "b": [2, 3], "z": [6, 1]})))


@each_library
def test_periods_in_several_columns_and_names_that_mislead(library):
    table = pd.DataFrame({"year": [1, 2], "week": [1, 1], "who": ["a", "a"], "n": [1, 2]})
    assert H.infer_flows(library(table), missing="zero").periods == ((1, 1), (2, 1))
    hours = pd.DataFrame({"place": ["rome"] * 4, "hour": range(4), "n": [5, 6, 7, 8]})
    with pytest.warns(dh.DiHypergraphWarning, match="nodes in 'hour'"):
        assert NUMBERED.infer_flows(library(hours)).periods == ("rome",)


def test_a_column_called_index_may_hold_periods_or_a_nodes_counts():
    melted = pd.DataFrame({"a": [1, 2], "b": [3, 4]}).reset_index().melt("index")
    assert H.infer_flows(melted).periods == (0, 1)
    site = dh.DiHypergraph([("index", "about")])
    assert site.infer_flows(pd.DataFrame({"index": [1, 2], "about": [0, 0]}))[0] == pytest.approx(3)


def random_table(rng):
    """A hypergraph, an argument, its counts by (period, label), and a table of them."""

    def pick(*options):
        return options[rng.integers(len(options))]

    n, times = int(rng.integers(2, 5)), int(rng.integers(1, 5))
    nodes = pick(list(range(n)), list(range(10, 10 + n)), [f"n{i}" for i in range(n)])
    night = pd.date_range("2025-10-25 23:00", periods=times, freq="h", tz="UTC")
    periods = pick(
        list(range(times)), [f"t{i}" for i in range(times)], list(night.tz_convert("Europe/Paris"))
    )
    name = pick("sent", "received", "known", "total")
    labels = {"known": list(range(n)), "total": [None]}.get(name, nodes)
    most = pick(4, 1000)
    counts = {(t, v): int(rng.integers(1, most)) for t in periods for v in labels}
    is_named, is_wide = rng.random() < 0.5, name != "total" and rng.random() < 0.4
    if not is_wide and name != "total" and rng.random() < 0.5:
        counts = dict(list(counts.items())[:: pick(2, 3)])
    columns = ["week", "node", "n"] if is_named else ["u", "v", "w"]
    table = pd.DataFrame([(*cell, n) for cell, n in counts.items()], columns=columns)
    if is_wide:
        table = table.pivot(index=columns[0], columns=columns[1], values=columns[2]).reset_index()
    elif name == "total":
        table = table.drop(columns=columns[1])
    if rng.random() < 0.3 and isinstance(periods[0], str):
        table[columns[0]] = table[columns[0]].astype("category")
    table = table.iloc[rng.permutation(len(table)), rng.permutation(table.shape[1])]
    library = pick(*LIBRARIES)
    if library == "pandas" and rng.random() < 0.4:
        table = table.set_index(columns[0])
    G = dh.DiHypergraph((v, v) for v in nodes)  # so that each count is one flow
    keys = {v: at for at, v in enumerate(labels)}
    return (
        G,
        name,
        {(t, keys[v]): n for (t, v), n in counts.items()},
        LIBRARIES[library](table),
        is_named,
    )


def test_any_table_gives_its_own_flows_or_a_message():
    tally = Counter()
    for seed in range(300):
        G, name, counts, table, is_named = random_table(np.random.default_rng(seed))
        options = {"missing": "zero"} if name in ("sent", "received") else {}
        try:
            with warnings.catch_warnings(action="error"):
                flows = G.infer_flows(**{name: table}, **options)
        except (dh.DiHypergraphError, dh.DiHypergraphWarning) as told:
            tally["named" if is_named and "sum of the" not in str(told) else "told"] += 1
            continue
        assert len(flows.periods) == len({t for t, _ in counts}), seed
        for (t, key), n in counts.items():
            found = np.asarray(flows.period(t))
            assert_allclose(found.sum() if name == "total" else found[key], n, err_msg=str(seed))
        tally["read"] += 1
    assert tally["read"] > 3 * tally["told"]
    assert not tally["named"]


def test_tables_from_files_that_were_read_carelessly():
    flows = H.infer_flows(D.assign(remark="checked", share=0.5))
    assert sent_by_period(flows) == {("mon", "a"): 6, ("mon", "b"): 2, ("tue", "b"): 5}
    with pytest.raises(dh.DiHypergraphError, match=r"one column 'day;node;n'.*separator"):
        H.infer_flows(pd.read_csv(io.StringIO(D.to_csv(sep=";", index=False))))
    with pytest.raises(dh.DiHypergraphError, match="It has 'José'"):
        dh.DiHypergraph([("José", "x")]).infer_flows({"Jose\u0301": 1})
