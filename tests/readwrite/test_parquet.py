"""Edge lists as Parquet, with a list of members in each cell."""

import uuid
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import dihypergraph as dh
from tests.awkward import members
from tests.reading import heads, parquet


@pytest.mark.parametrize("labels", [["a", "b|c", "007"], [5, 2**40, 0]])
def test_parquet_both_ways(tmp_path, labels):
    a, b, c = labels
    H = dh.DiHypergraph([(a, [b, c, c], "e", {"weight": 0.1, "year": 2020}), ([], a, "f", {})])
    dh.write_edgelist(H, path := tmp_path / "h.parquet")
    assert [list(cell) for cell in pd.read_parquet(path)["head"]] == [[b, c, c], [a]]
    back = dh.read_edgelist(path.rename(tmp_path / "no suffix"))
    assert (members(back), dict(back.edges)) == (members(H), dict(H.edges))


def test_damaged_parquet(tmp_path):
    dh.write_edgelist(dh.DiHypergraph([("a", "b")]), path := tmp_path / "h.parquet")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(dh.DiHypergraphError, match="Parquet"):
        dh.read_edgelist(path)


def test_a_stored_parquet_file():
    stored = Path(__file__).with_name("stored")
    found, expected = (
        dh.read_edgelist(stored / f"mail.{suffix}") for suffix in ("parquet", "jsonl")
    )
    assert (members(found), dict(found.edges)) == (members(expected), dict(expected.edges))


@pytest.mark.parametrize("kind", ["int64", "float32"])
def test_a_null_weight_in_parquet_is_1(tmp_path, kind):
    table = pa.table({"tail": ["a", "b"], "head": ["b", "a"], "weight": pa.array([None, 3], kind)})
    pq.write_table(table, path := tmp_path / "h.parquet")
    assert dict(dh.read_edgelist(path).edges(data="weight")) == {0: 1, 1: 3}


def test_a_folder_of_parquet_parts(tmp_path):
    for number in (10, 2):
        table = pa.table({"tail": [number], "head": [[0]]})
        (part := tmp_path / f"day=mon%20{number}").mkdir()
        pq.write_table(table, part / "part.0.parquet")
        (part / ".part.0.parquet.crc").write_text("crc")
    (tmp_path / "_SUCCESS").touch()
    H = dh.read_edgelist(tmp_path)
    assert [(H.tail(k), H.edges[k]["day"]) for k in H.edges] == [((2,), "mon 2"), ((10,), "mon 10")]
    (tmp_path / "more.csv").write_text("tail,head\n")
    with pytest.raises(dh.DiHypergraphError, match=r"more\.csv"):
        dh.read_edgelist(tmp_path)


def test_parquet_lists_of_categories_uuids_and_nulls():
    kind = pa.list_(pa.dictionary(pa.int32(), pa.string()))
    parts = [pa.array([side], pa.list_(pa.string())).cast(kind) for side in (["b", "c"], ["d"])]
    table = pa.table({"tail": ["a", "b"], "head": pa.chunked_array(parts)})
    assert heads(parquet(table, row_group_size=1)) == [("b", "c"), ("d",)]
    one = uuid.UUID(int=1)
    ids = pa.ListArray.from_arrays([0, 1], pa.array([one.bytes], pa.binary(16)).view(pa.uuid()))
    assert heads(parquet(pa.table({"tail": ids, "head": ids}))) == [(one,)]
    assert heads(parquet(pa.table({"tail": [[1], [2]], "head": [None, [1]]}))) == [(), (1,)]


def test_what_parquet_cannot_hold_is_told(tmp_path):
    def write(*attrs):
        dh.write_edgelist(dh.DiHypergraph(("a", "b", one) for one in attrs), tmp_path / "h.parquet")

    with pytest.raises(dh.DiHypergraphError, match="'x' cannot be one column"):
        write({"x": 1}, {"x": "one"})
    with pytest.raises(dh.DiHypergraphError, match="needs text as its name"):
        write({3: 1})
    for attrs in (({"x": 1}, {"x": 0.5}), ({"x": 1}, {"x": None})):
        with pytest.warns(dh.DiHypergraphWarning, match="changes the types .* 'x'"):
            write(*attrs)
    with pytest.warns(dh.DiHypergraphWarning, match="encoding is not used"):
        dh.read_edgelist(tmp_path / "h.parquet", encoding="latin-1")


def test_folders_that_are_not_one_table(tmp_path):
    with pytest.raises(dh.DiHypergraphError, match="is empty"):
        dh.read_edgelist(tmp_path)
    for name, tail in (("1", [1]), ("2", [["a"]])):
        pq.write_table(pa.table({"tail": tail, "head": [2]}), tmp_path / f"{name}.parquet")
    with pytest.raises(dh.DiHypergraphError, match="not of one table"):
        dh.read_edgelist(tmp_path)


def test_parts_with_wider_types_are_joined(tmp_path):
    for name, kind in enumerate([np.int8, np.int64]):
        part = pa.table({"tail": np.array([name], kind), "head": [2]})
        pq.write_table(part, tmp_path / f"{name}.parquet")
    assert list(dh.read_edgelist(tmp_path).hyperedges) == [((0,), (2,)), ((1,), (2,))]


def test_maps_that_were_stored_as_lists_of_pairs():
    head = [[{"key": "b", "value": 2.0}, {"key": "c", "value": 3.0}]]
    H = dh.from_pandas(pa.table({"tail": ["a"], "head": head}))
    assert [(v, attrs.get("weight")) for v, _, attrs in H.incidences(0)[1:]] == [("b", 2), ("c", 3)]


def test_a_partitions_value_may_hold_an_equals_sign(tmp_path):
    (tmp_path / "rule=a=b").mkdir()
    pq.write_table(pa.table({"tail": [1], "head": [2]}), tmp_path / "rule=a=b" / "0.parquet")
    assert dh.read_edgelist(tmp_path).edges[0]["rule"] == "a=b"
