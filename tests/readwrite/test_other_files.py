"""Groups, tables with other columns, and Parquet."""

import gzip
import io
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import dihypergraph as dh
from tests.awkward import members
from tests.problems import data_path


def read(text, **options):
    return dh.read_edgelist(io.StringIO(text), **options)


def sides(H):
    return [("".join(H.tail(key)), "".join(H.head(key))) for key in H.edges]


@pytest.mark.parametrize("separator", [",", ", ", " ", "  ", "\t", ";", "|"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_group_on_each_line(separator, encoding):
    text = f"# who met\r\n007{separator}Zoé{separator}NA\r\n\r\nNA{separator}007\r\n"
    H = dh.read_groups(io.BytesIO(gzip.compress(text.encode(encoding))))
    assert [H.tail(key) for key in H.edges] == [("007", "Zoé", "NA"), ("NA", "007")]
    assert H.head(0) == H.tail(0)


@pytest.mark.parametrize("given", ["", "x-nverts.txt", "x-simplices.txt"])
def test_simplices(tmp_path, given):
    for name, text in {
        "nverts": "2\n3\n",
        "simplices": "1\n2\n2\n3\n4\n",
        "times": "10\n20\n",
    }.items():
        (tmp_path / f"x-{name}.txt").write_text(text)
    H = dh.read_groups(tmp_path / given, nodetype=int)
    assert [(H.tail(key), H.edges[key]["time"]) for key in H.edges] == [
        ((1, 2), 10),
        ((2, 3, 4), 20),
    ]
    (tmp_path / "x-nverts.txt").write_text("2\n4\n")
    with pytest.raises(dh.DiHypergraphError, match=r"6.*5|5.*6"):
        dh.read_groups(tmp_path / given)


def test_a_bad_id_names_its_line():
    with pytest.raises(dh.DiHypergraphError, match=r"(?i)line 3.*'x'"):
        dh.read_groups(io.StringIO("1,2\n\n2,x\n"), nodetype=int)


@pytest.mark.parametrize(
    ("name", "nodes", "groups"),  # as their publishers count them
    [
        ("contact-high-school-classes/hyperedges-contact-high-school-classes.txt", 327, 7818),
        ("SN-congress-bills/hyperedges-SN-congress-bills.txt", 294, 29157),
        ("email-Enron", 143, 10883),
    ],
)
def test_real_groups(name, nodes, groups):
    H = dh.read_groups(data_path(name))
    assert (len(H), len(H.edges)) == (nodes, groups)


def test_no_header():
    assert sides(read("0\t3,4,5\n1\t0\n", columns=["tail", "head"])) == [("0", "345"), ("1", "0")]
    assert sides(read("x,a,b\n", columns=[None, "head", "tail"])) == [("b", "a")]
    with pytest.raises(dh.DiHypergraphError, match="columns="):
        read("0\t3,4,5\n1\t0\n")


def test_named_columns():
    H = read("From,To,Cc,n\na,b;c,,2\nb,a,c,3\n", tail="From", head=["To", "Cc"], weight="n")
    assert sides(H) == [("a", "bc"), ("b", "ac")]
    assert dict(H.edges(data="weight")) == {0: 2, 1: 3}
    with pytest.raises(dh.DiHypergraphError, match="'amount'"):
        read("tail,head\na,b\n", weight="amount")


def test_a_row_for_each_incidence():
    H = read("edge,node,direction\ne,a,tail\nf,b,tail\ne,b,head\ne,c,head\n")
    assert (list(H.edges), sides(H)) == (["e", "f"], [("a", "bc"), ("b", "")])
    assert sides(read("edge,node\ne,a\ne,b\n", undirected="both")) == [("ab", "ab")]


def test_a_note_with_a_comma_is_skipped():
    assert sides(read("tail,head\n# added in May, not checked\na,b\n")) == [("a", "b")]


def test_tabs_under_a_header_with_commas():
    with pytest.raises(dh.DiHypergraphError, match="tab"):
        read("tail,head,weight\n1\t2\t3\n2\t1\t1\n")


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


def test_progress(capsys):
    assert sides(read("tail,head\na,b\n", progress=True)) == [("a", "b")]
    assert "Reading" in capsys.readouterr().err


def test_no_header_as_spreadsheets_save_it():
    columns = ["tail", "head"]
    assert sides(read("sep=;\na;b,c\n", columns=columns)) == [("a", "bc")]
    assert sides(read("a,b|c,\nb,a,\n", columns=columns)) == [("a", "bc"), ("b", "a")]
    with pytest.warns(dh.DiHypergraphWarning, match="title"):
        read("May report,\na,b\n", columns=columns)
    with pytest.warns(dh.DiHypergraphWarning, match="title"):
        dh.read_groups(io.StringIO("May report\na,b\n"))


def test_a_stored_parquet_file():
    stored = Path(__file__).with_name("stored")
    found, expected = (
        dh.read_edgelist(stored / f"mail.{suffix}") for suffix in ("parquet", "jsonl")
    )
    assert (members(found), dict(found.edges)) == (members(expected), dict(expected.edges))


@pytest.mark.parametrize("name", ["h.jsonl", "h.parquet"])
def test_options_for_text_are_not_dropped_silently(tmp_path, name):
    with pytest.warns(dh.DiHypergraphWarning, match="delimiter"):
        dh.write_edgelist(dh.DiHypergraph([("a", "b")]), tmp_path / name, delimiter=";")
    with pytest.warns(dh.DiHypergraphWarning, match="decimal"):
        assert sides(dh.read_edgelist(tmp_path / name, decimal=",")) == [("a", "b")]


@pytest.mark.parametrize("kind", ["int64", "float32"])
def test_a_null_weight_in_parquet_is_1(tmp_path, kind):
    table = pa.table({"tail": ["a", "b"], "head": ["b", "a"], "weight": pa.array([None, 3], kind)})
    pq.write_table(table, path := tmp_path / "h.parquet")
    assert dict(dh.read_edgelist(path).edges(data="weight")) == {0: 1, 1: 3}
