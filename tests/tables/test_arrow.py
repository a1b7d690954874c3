"""Tables that Arrow holds: Parquet files, and whatever offers Arrow's stream protocol."""

import math

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import dihypergraph as dh


@pytest.mark.parametrize(
    "table", [pl.DataFrame, pa.table, lambda own: duckdb.from_arrow(pa.table(own))]
)
def test_arrow_tables_as_matrices_and_as_counts(table):
    H = dh.from_stoichiometric_matrix(table({"species": ["a", "b"], "r": [-1, 1]}))
    assert (H.tail("r"), H.head("r")) == (("a",), ("b",))
    tails, heads = (table({"e": column}) for column in ([2, 0], [0, 1]))
    assert dh.from_incidence_matrices(tails, heads).tail("e") == (0, 0)
    total = table({"day": [7, 8], "n": [2, 3]})
    for sent in ({"day": [7, 8], "a": [2, 3]}, {"day": [7, 8], "who": ["a", "a"], "n": [2, 3]}):
        assert H.infer_flows(table(sent), total=total).period(8)["r"] == pytest.approx(3)
    assert H.infer_flows(table({"who": ["a"], "count": [4]}))["r"] == pytest.approx(4)


@pytest.mark.parametrize("value", [pl.LazyFrame({"tail": [1]}), pl.Series([1]), [(1, 2)]])
def test_what_is_no_table_is_refused(value):
    with pytest.raises(dh.DiHypergraphError, match="Expected a table"):
        dh.from_pandas(value)


def test_a_gap_among_the_weights_is_1():
    table = pa.table({"tail": ["a", "a", "a"], "head": list("bcd"), "weight": [None, math.nan, 2]})
    assert [w for _, w in dh.from_pandas(table).edges(data="weight")] == [1, 1, 2]


def test_objects_are_never_read_as_their_addresses():
    table = pl.DataFrame({"tail": ["a"], "head": [{"b", "c"}]})
    for read in (dh.from_pandas, dh.DiHypergraph([("a", "b")]).infer_flows):
        with pytest.raises(dh.DiHypergraphError, match="'head' holds Python objects"):
            read(table)
    with pytest.warns(dh.DiHypergraphWarning, match="may hold Python objects"):
        dh.from_pandas(table.to_arrow())


def test_cells_of_one_library_in_a_table_of_another():
    cells = pd.Series([None] * 3, dtype=object)
    cells[0], cells[1], cells[2] = pa.scalar(["b"]), pa.array(["b"]), pl.Series(["b"])
    H = dh.from_pandas(pd.DataFrame({"tail": [pa.scalar("a")] * 3, "head": cells}))
    assert list(H.hyperedges) == [(("a",), ("b",))] * 3
    months = pd.period_range("2020-01", periods=2, freq="M")
    total = pa.table(pd.DataFrame({"month": months, "n": [1, 2]}))
    assert H.infer_flows(total=total).periods == tuple(months)


def test_a_reader_that_was_read_already_is_told():
    reader = pa.table({"tail": ["a"], "head": ["b"]}).to_reader()
    H = dh.from_pandas(reader)
    for read in (dh.from_pandas, H.infer_flows):
        with pytest.raises(dh.DiHypergraphWarning, match="only once"):
            read(reader)


def test_integers_of_128_bits():
    import polars as pl

    table = pl.DataFrame({"tail": pl.Series([1], dtype=pl.Int128), "head": [2]})
    with pytest.raises(dh.DiHypergraphError, match=r"cast such columns to pl\.Int64"):
        dh.from_pandas(table)
    assert list(dh.from_pandas(table.cast(pl.Int64))) == [1, 2]


def test_a_quoted_name_in_arrow_is_not_split():
    H = dh.from_pandas(pa.table({"tail": ["x"], "head": ['"Lee, A",Roy']}), separator=",")
    assert len(H.head(0)) == 2
