"""Edge lists: a hyperedge on each line."""

import csv
import gzip
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dihypergraph as dh
from tests.awkward import members
from tests.problems import data_path
from tests.reading import spelled_sides

CLEAN = "tail,head,weight\nZoë,007|NA,2.5\n007|NA,José,1\nJosé,,1500\n"


EXPECTED = [(("Zoë",), ("007", "NA"), 2.5), (("007", "NA"), ("José",), 1), (("José",), (), 1500)]


labels = st.text(" \t\n\r|;,\"'\\=+-@#[](){}a1é\0\x85\ufeff\x1a", max_size=4) | st.sampled_from(
    ["tail", "Total"]
)


weights = st.sampled_from([1, 1.234, 1234]) | st.floats(0, 1e300)


def test_a_walk_through_csv():
    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 4])
    H = dh.read_edgelist(io.StringIO(walk.to_pandas().to_csv(index=False)))
    assert H.random_walk(weight="probability").p == pytest.approx([0.2, 0.8])


def test_named_columns():
    H = read("From,To,Cc,n\na,b;c,,2\nb,a,c,3\n", tail="From", head=["To", "Cc"], weight="n")
    assert spelled_sides(H) == [("a", "bc"), ("b", "ac")]
    assert dict(H.edges(data="weight")) == {0: 2, 1: 3}
    with pytest.raises(dh.DiHypergraphError, match="'amount'"):
        read("tail,head\na,b\n", weight="amount")


def test_a_row_for_each_incidence():
    H = read("edge,node,direction\ne,a,tail\nf,b,tail\ne,b,head\ne,c,head\n")
    assert (list(H.edges), spelled_sides(H)) == (["e", "f"], [("a", "bc"), ("b", "")])
    assert spelled_sides(read("edge,node\ne,a\ne,b\n", undirected="both")) == [("ab", "ab")]


def test_progress(capsys):
    assert spelled_sides(read("tail,head\na,b\n", progress=True)) == [("a", "b")]
    assert "Reading" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["h.jsonl", "h.parquet"])
def test_options_for_text_are_not_dropped_silently(tmp_path, name):
    with pytest.warns(dh.DiHypergraphWarning, match="delimiter"):
        dh.write_edgelist(dh.DiHypergraph([("a", "b")]), tmp_path / name, delimiter=";")
    with pytest.warns(dh.DiHypergraphWarning, match="decimal"):
        assert spelled_sides(dh.read_edgelist(tmp_path / name, decimal=",")) == [("a", "b")]


SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def read(data, **options):
    return dh.read_edgelist(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


@pytest.mark.parametrize(
    "data",
    [
        *map(CLEAN.encode, ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
        gzip.compress(CLEAN.encode()),
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS.replace("1500", "1.500").replace("|", ", "),
        CLEAN.replace(",", "\t").replace("|", ","),
        CLEAN.replace("|", ";"),
        CLEAN.replace("007|NA", '"007, NA"').replace("1500", '"1,500.0"'),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n\n,,\n"),
        CLEAN.replace(",", " , ").replace("|", " | "),
        CLEAN.replace("tail,head,weight", 'Mail, "March\n\n"TAIL",Head ,Weight'),
        CLEAN + "# the end",
    ],
    ids=range(18),
)
def test_files_as_people_save_them(data):
    assert members(read(data)) == EXPECTED


def test_a_total_row_is_left_out_aloud():
    with pytest.warns(dh.DiHypergraphWarning, match="Line 5"):
        assert members(read(CLEAN + "Total,,1503.5")) == EXPECTED


@pytest.mark.parametrize(
    "text", ['// note\n{"tail": 1, "head": 2}', '[\n{"tail": 1, "head": 2}\n]']
)
def test_json_with_a_comment_or_as_an_array(text):
    assert members(read(text)) == [((1,), (2,), 1)]


@pytest.mark.parametrize(("tail", "head"), [("su", "m"), ("total", "s"), ("a", "sum")])
def test_a_row_with_both_sides_is_no_total(tail, head):
    assert members(read(f"tail,head\n{tail},{head}")) == [((tail,), (head,), 1)]


def test_what_pandas_writes():
    table = pd.DataFrame(
        {"tail": [["a", "it's"], ["b"]], "head": [(1, 2), ()], "note": ["x", None]}
    )
    H = read(table.to_csv())
    assert members(H) == [(("a", "it's"), ("1", "2"), 1), (("b",), (), 1)]
    assert dict(H.edges(data="note")) == {0: "x", 1: None}


def test_labels_that_hold_separators_and_brackets():
    assert read('tail,head\n"Lee, K|Roy, A","Lee, K"').head(0) == ("Lee, K",)
    assert read('tail,head\n"Lee, K",x', separator="").tail(0) == ("Lee, K",)
    assert read("tail,head\n[1],x\ny,z").tail(0) == ("[1]",)


def test_a_file_that_unpacks_past_the_limit(monkeypatch):
    monkeypatch.setattr(dh.config, "max_dense_bytes", 10**6)
    with pytest.raises(dh.DiHypergraphError, match="unpacked"):
        read(gzip.compress(b"\n" * 2**25, 1))


def test_types():
    with pytest.raises(dh.DiHypergraphError, match=r"Line 2.*nodetype"):
        read(CLEAN, nodetype=int)
    H = read("key,tail,head\n5,007,1|2", nodetype=int, keytype=int)
    assert (H.tail(5), H.head(5)) == ((7,), (1, 2))
    assert members(read('{"tail": [0], "Head": "0", "weight": 2}\n\n')) == [((0,), ("0",), 2)]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("tail,head\na|b,c\nd;e,f", r"line 2.*line 3.*separator="),
        ('tail,head,weight\na,b,"1,234"', r"Line 2.*decimal="),
        ("tail;head;weight\na;b;1.234", r"Line 2.*decimal="),
        ("tail,head,weight\n\na,b,heavy", "Line 3"),
        ("tail,head,weight\na,b,-1", "line 2"),
        ("tail,head\na,b,c", "Line 2.*more cells"),
        ("tail,head\na,b\nc", "Line 3.*too few"),
        ('tail,head\na,"b|c', "Line 2.*truncated"),
        ("tail,head\na,b\ntail,head", "Line 3.*header again"),
        ("tail,head,Head\na,b,c", "twice"),
        ("tail,head,key\na,b,k\nb,a,k", "Line 3.*line 2"),
        ("a,b\nc,d", "No header"),
        ("", "empty"),
        ('{"tail": [1], "head": [2]}\n{"tail": [1], "he', "Line 2.*truncated"),
        ('{"tail": [null], "head": [2]}', "Line 1"),
        ('{"tail": ' + "[" * 100_000, "100 deep"),
        (gzip.compress(CLEAN.encode())[:-9], "truncated"),
        ("tail,head\nМосква,Тула".encode("cp1251"), "Line 2.*encoding="),
        ("tail,head\nJosé,Zoë".encode("mac_roman"), "Line 2.*encoding="),
        ("tail,head\nJosé,Zoë".encode()[:-1], "Line 2.*truncated"),
        (b"\xd0\xcf\x11\xe0", "workbook"),
    ],
    ids=range(21),
)
def test_refusals_name_the_line_and_the_cause(data, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        read(data)


sides = st.lists(labels, max_size=3)


@pytest.mark.filterwarnings("ignore:The node .* keeps its outer spaces")
@settings(max_examples=120)
@given(
    st.dictionaries(labels, st.tuples(sides, sides, weights, labels), max_size=3),
    st.sampled_from(["H.csv", "H.tsv.gz", "H.jsonl"]),
    st.sampled_from("|;,"),
    st.sampled_from([None, ";"]),
)
def test_any_labels_read_back_and_stay_text(tmp_path_factory, edges, name, separator, delimiter):
    path = tmp_path_factory.getbasetemp() / name
    H = dh.DiHypergraph((t, h, k, {"weight": w, "=n": n}) for k, (t, h, w, n) in edges.items())
    marks = {} if "jsonl" in name else {"separator": separator, "delimiter": delimiter}
    dh.write_edgelist(H, path, **marks)
    back = dh.read_edgelist(path)
    assert (members(back), dict(back.edges)) == (members(H), dict(H.edges))
    if name == "H.csv":
        with path.open(encoding="utf-8", newline="") as stream:
            cells = [cell for row in csv.reader(stream, delimiter=delimiter or ",") for cell in row]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_losses_are_named(tmp_path):
    H = dh.DiHypergraph([(0, "0")])
    with pytest.raises(dh.DiHypergraphError, match="'0'"):
        dh.write_edgelist(H, tmp_path / "H.csv")
    H.add_node("alone")
    with pytest.warns(dh.DiHypergraphWarning, match="'alone'"):
        dh.write_edgelist(H, tmp_path / "H.jsonl")
    assert (tmp_path / "H.jsonl").read_text() == '{"tail": [0], "head": ["0"]}\n'


def test_a_reaction_network_survives_csv(tmp_path):
    H = dh.read_edgelist(data_path("yeast-gem.jsonl"))
    assert (len(H), H.number_of_edges()) == (2806, 4131)
    dh.write_edgelist(H, tmp_path / "yeast.csv")
    assert members(dh.read_edgelist(tmp_path / "yeast.csv")) == members(H)


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Москва"), ("mac_roman", "José")])
def test_the_encoding_that_is_given_is_used(encoding, name):
    H = dh.read_edgelist(io.BytesIO(f"tail,head\n{name},b".encode(encoding)), encoding=encoding)
    assert list(H) == [name, "b"]


def test_keys_come_from_the_column_that_is_named():
    H = dh.read_edgelist(io.StringIO("id,tail,head\nfirst,a,b\nsecond,b,a"), key="id")
    assert list(H.edges) == ["first", "second"]


def test_members_are_joined_by_the_separator_that_is_given(tmp_path):
    dh.write_edgelist(dh.DiHypergraph([("a", ["b", "c"])]), tmp_path / "H.csv", separator=";")
    with (tmp_path / "H.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert next(csv.DictReader(stream))["head"] == "b;c"


def test_directions_come_from_the_column_that_is_named():
    H = dh.read_edgelist(io.StringIO("edge,node,role\ne,a,head\ne,b,tail"), direction="role")
    assert list(H.hyperedges) == [(("b",), ("a",))]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b\n", {"columns": ["x", "y"]}, "columns must name"),
        ("a,b;c\n", {"columns": ["tail", "head"]}, "cut the lines into 2 cells"),
        ('{"tail": 1, "head": 2}\n', {"columns": ["tail", "head"]}, "names its own columns"),
        ('{"tail": 1, "head": 2}\n[1, 2]\n', {}, "Line 2"),
        ('{"tail": 1, "Tail": 3, "head": 2}\n', {}, "Line 1"),
        ('{"incidences": []}\n', {}, "Use read_hif"),
        ("tail,head,day,day\na,b,1,2\n", {}, "'day'"),
        ("tail,head\na,b\n", {"separator": 1}, "separator must be text"),
    ],
)
def test_tables_and_options_that_are_refused(text, options, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        dh.read_edgelist(io.StringIO(text), **options)


def test_attributes_that_a_table_cannot_hold(tmp_path):
    H = dh.DiHypergraph([("a", "b", {"day": 1, "note": "x"})])
    with pytest.warns(dh.DiHypergraphWarning, match="attributes 'day' will read back as text"):
        dh.write_edgelist(H, tmp_path / "h.csv")
    H.edges[0]["Head"] = "c"
    with pytest.raises(dh.DiHypergraphError, match="'Head' clashes"):
        dh.write_edgelist(H, tmp_path / "h.csv")
