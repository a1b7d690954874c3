"""Edge lists as Parquet, with a list of members in each cell."""

import uuid
from pathlib import Path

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
