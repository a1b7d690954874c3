"""Tables as pandas, Polars, DuckDB and others write them."""

import io
import json
import uuid

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dihypergraph as dh
from tests.awkward import members
from tests.problems import data_path


def read(text, **options):
    return dh.read_edgelist(io.StringIO(text), **options)


def heads(H):
    return [H.head(key) for key in H.edges]


def with_head(*cells):
    return pd.DataFrame({"tail": "a", "head": list(cells)}).to_csv(index=False)


def parquet(table, **options):
    pq.write_table(table, file := io.BytesIO(), **options)
    return dh.read_edgelist(io.BytesIO(file.getvalue()))


def every_way_in(table, folder, **options):
    """The hypergraph of one table, through each library and each format that it writes."""
    frame, polar = table.to_pandas(), pl.from_arrow(table)
    for name in ("tail", "head"):  # pandas would write NumPy's arrays with no commas, and cut short
        frame[name] = frame[name].map(lambda c: c.tolist() if isinstance(c, np.ndarray) else c)
    duck = duckdb.from_arrow(table)
    for name, value in {"arrow": table, "pandas": frame, "polars": polar, "duckdb": duck}.items():
        yield name, dh.from_pandas(value, separator=options.get("separator"))
    writers = {
        "pandas.csv": lambda path: frame.to_csv(path, index=False),
        "pandas.parquet": frame.to_parquet,
        "pandas.jsonl": lambda path: frame.to_json(path, orient="records", lines=True),
        "polars.parquet": polar.write_parquet,
        "polars.jsonl": polar.write_ndjson,
        "duckdb.csv": duck.write_csv,
        "duckdb.parquet": duck.write_parquet,
    }
    if not any(pa.types.is_list(kind) for kind in table.schema.types):
        writers["polars.csv"] = polar.write_csv
    for name, write in writers.items():
        write(path := str(folder / name))
        yield name, dh.read_edgelist(path, **options)


WORDS = ["ann", "007", "Zoë", "New York", "NA", "atp[c]", "x=y"]
AWKWARD = [
    *WORDS,
    "Lee, K",
    "it's",
    'a "b"',
    "a|b",
    "NULL",
    "[x]",
    " pad",
    "back\\slash",
    "#1",
    "1",
]


@settings(max_examples=40)
@given(st.data(), st.sampled_from(["lists", "number lists", "numbers", "joined"]))
def test_one_table_gives_one_hypergraph_by_every_way_in(tmp_path_factory, data, form):
    labels = {"lists": AWKWARD, "joined": WORDS}.get(form, [1, 2, 30, -4, 10**12])
    side = st.lists(st.sampled_from(labels), max_size=1 if form == "numbers" else 3)
    row = st.tuples(side, side, st.sampled_from([None, 1.0, 2.5, 1500.0]), st.booleans())
    first = (labels[:1], labels[1:2], 2.0, False)
    rows = [first, *data.draw(st.lists(row.filter(lambda r: r[0] or r[1]), max_size=5))]

    def cell(side, is_null):
        if not side and (is_null or form == "numbers"):
            return None
        return side[0] if form == "numbers" else "|".join(side) if form == "joined" else side

    table = pa.Table.from_pylist(
        [{"tail": cell(t, null), "head": cell(h, null), "weight": w} for t, h, w, null in rows]
    )
    options = {"joined": {"separator": "|"}, "lists": {}}.get(form, {"nodetype": int})
    expected = [(tuple(tail), tuple(head), weight or 1) for tail, head, weight, _ in rows]
    for name, H in every_way_in(table, tmp_path_factory.getbasetemp(), **options):
        assert members(H) == expected, name


@pytest.mark.parametrize(
    "cell",
    [
        *("[b, c]", "{b,c}", "frozenset({'b', 'c'})", "['b' 'c']", '{"b",c}', "['b', c]"),
        *("array(['b', 'c'], dtype=object)", 'c("b", "c")', "WrappedArray(b, c)", "('b', 'c')"),
    ],
)
def test_a_list_as_each_tool_spells_it(cell):
    assert heads(read(with_head(cell))) == [("b", "c")]
    assert heads(read(with_head(cell, "d"))) == [("b", "c"), ("d",)]
    assert heads(dh.from_pandas(pd.DataFrame({"tail": ["a"], "head": [cell]}))) == [("b", "c")]


def test_what_postgresql_15_writes():
    text = 'tail,head\n{a},"{""Lee, K"",""say \\""hi\\"""",""NULL"",c}"\n{c},{}\n'
    assert members(read(text)) == [
        (("a",), ("Lee, K", 'say "hi"', "NULL", "c"), 1),
        (("c",), (), 1),
    ]


def test_labels_that_only_look_like_lists():
    assert heads(read(with_head("[Na+]", "CO", "set()"))) == [("[Na+]",), ("CO",), ("set()",)]
    assert heads(read(with_head("[Na+]"), separator="")) == [("[Na+]",)]
    with pytest.warns(dh.DiHypergraphWarning, match="one label"):
        assert heads(read(with_head("frozenset({1})"))) == [("frozenset({1})",)]


@pytest.mark.parametrize("cell", ["[b, NULL]", "{b,NULL}", "['b', None]", "[1 2 3 ... 7 8 9]"])
def test_a_gap_inside_a_list_is_refused(cell):
    with pytest.raises(dh.DiHypergraphError, match=r"Line 2.*missing value"):
        read(with_head(cell))


def test_a_map_gives_member_weights():
    table = duckdb.sql("select 'a' as tail, map {'b': 2, 'c': 1} as head").to_arrow_table()
    frame = pd.DataFrame({"tail": ["a"], "head": [{"b": 2, "c": 1}]})
    for H in (
        parquet(table),
        *map(
            dh.from_pandas,
            (table, pl.from_arrow(table), frame, pl.DataFrame(frame.to_dict("list"))),
        ),
        *map(read, (frame.to_csv(index=False), with_head("{b=2, c=1}"))),
        read(frame.to_json(orient="records", lines=True)),
    ):
        assert H.incidences(0)[1:] == [("b", "head", {"weight": 2}), ("c", "head", {"weight": 1})]


def test_a_map_that_pandas_has_turned_into_pairs_is_told():
    with pytest.warns(dh.DiHypergraphWarning, match="dict"):
        dh.from_pandas(pd.DataFrame({"tail": ["a"], "head": [[("b", 2.0), ("c", 1.0)]]}))


def test_ids_that_a_gap_turned_into_floats():
    text = pd.DataFrame({"tail": [1, 3, 2], "head": [3, 1, None]}).to_csv(index=False)
    with pytest.warns(dh.DiHypergraphWarning, match=r"'1' and '1\.0'.*nodetype=int"):
        read(text)
    assert list(read(text, nodetype=int)) == [1, 3, 2]


@pytest.mark.parametrize(("kind", "large"), [("float64", 2**53), ("float32", 2**24)])
@pytest.mark.parametrize("names", [("tail", "head"), ("edge", "node")])
def test_ids_that_a_float_cannot_hold_are_told(kind, large, names):
    frame = pd.DataFrame({names[0]: [1, 2], names[1]: np.array([large, large + 1], kind)})
    frame = frame if "tail" in names else frame.assign(direction="head")
    calls = [lambda: dh.from_pandas(frame), lambda: parquet(pa.table(frame))]
    if kind == "float64":
        calls += [lambda: read(frame.to_csv()), lambda: read(json.dumps(frame.to_dict("records")))]
    for call in calls:
        with pytest.warns(dh.DiHypergraphWarning, match="lost its last digits"):
            call()


def test_empty_text_and_a_field_that_spark_leaves_out_are_empty_sides():
    frame = pd.DataFrame({"tail": ["a", "b", "c"], "head": ["", " ", "a"]})
    for H in (dh.from_pandas(frame), dh.from_pandas(pa.table(frame))):
        assert (heads(H), list(H)) == ([(), (), ("a",)], ["a", "b", "c"])
    assert heads(read('{"tail": "a"}\n{"tail": "b", "head": "a"}')) == [(), ("a",)]
    with pytest.raises(dh.DiHypergraphError, match="Line 1"):
        read('{"tail": "a", "haed": "b"}\n{"tail": "b", "head": "a"}')


def test_text_in_json_that_looks_like_a_list():
    text = '{"tail": "a", "head": "b;c"}'
    with pytest.warns(dh.DiHypergraphWarning, match="separator=';'"):
        assert heads(read(text)) == [("b;c",)]
    assert heads(read(text, separator=";")) == [("b", "c")]
    assert heads(read('{"tail": ["a"], "head": ["b;c"]}')) == [("b;c",)]


def test_a_label_that_opens_as_a_note_does():
    assert read('tail,head\n"# of seats",b\n"# a note, saved",\n').tail(0) == ("# of seats",)
    with pytest.warns(dh.DiHypergraphWarning, match="Line 2.*skipped as a note"):
        assert not read("tail,head\n# of seats,b\n").edges
    assert read("#tag,a\n#other,b\n", columns=["tail", "head"]).tail(0) == ("#tag",)


@pytest.mark.parametrize(
    "text",
    [
        "# Directed graph\n#FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "% sym unweighted\n% 2 3 3\n1 2 \n2  3\n",
        "%comment\n1 2\n2 3\n",
    ],
)
def test_snap_and_konect(text):
    assert heads(read(text, columns=["tail", "head"])) == [("2",), ("3",)]
    assert heads(dh.read_groups(io.StringIO(text), separator="\t" if "\t" in text else " ")) == [
        ("1", "2"),
        ("2", "3"),
    ]


def test_a_header_in_a_note():
    assert heads(read("# From\tTo\n1\t2\n", tail="From", head="To")) == [("2",)]


def test_spaces_and_a_last_column_that_is_skipped():
    assert heads(read('tail head\na  "b c"\n', delimiter=" ")) == [("b c",)]
    assert members(read("a,b,1\n", columns=["tail", "head", None])) == [(("a",), ("b",), 1)]


def test_options_that_cannot_be_used_are_told():
    frame = pd.DataFrame({"tail": ["a"], "head": ["b"]})
    for call in (dh.from_pandas, lambda df, **options: read(df.to_csv(), **options)):
        with pytest.warns(dh.DiHypergraphWarning, match="undirected is not used"):
            call(frame, undirected="both")
        with pytest.warns(dh.DiHypergraphWarning, match="separator is not used"):
            call(frame, edge="tail", node="head", undirected="both", separator=";")


@pytest.mark.parametrize(
    "call",
    [
        lambda H: H.set_node_attributes({1: "x"}, "class"),
        lambda H: H.set_edge_attributes({"0": 2}, "weight"),
        lambda H: H.relabel_nodes({1: "x"}),
        lambda H: H.subgraph([1, 2]),
    ],
)
def test_labels_of_which_none_matches_are_told(call):
    with pytest.warns(dh.DiHypergraphWarning, match="None of .* is in the hypergraph"):
        call(read("tail,head\n1,2"))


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


def test_a_weight_of_nan_in_hif():
    text = '{"edges": [{"edge": 1, "weight": NaN}], "incidences": []}'
    with pytest.warns(dh.DiHypergraphWarning, match="original_weight"):
        assert dh.read_hif(io.StringIO(text)).edges[1]["weight"] == 1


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


def test_sequences_keep_order_and_repeats():
    text = "# trips\n3;1;3;;\n\n2\n"
    assert dh.read_sequences(io.StringIO(text), nodetype=int) == [[3, 1, 3], [2]]
    assert dh.read_sequences(io.StringIO("a,b c"), separator=" ") == [["a,b", "c"]]
    assert dh.read_sequences(io.BytesIO("я,b".encode("cp1251")), encoding="cp1251") == [["я", "b"]]
    with pytest.warns(dh.DiHypergraphWarning, match="Line 2 has a gap"):
        dh.read_sequences(io.StringIO("a,b\na,,b"))


def test_real_sequences(capsys):
    trips = dh.read_sequences(data_path("us-itineraries.txt"), progress=True)
    assert (len(trips), trips[0]) == (143_405, ["ABQ", "DFW", "ABQ"])
    assert "Reading" in capsys.readouterr().err


def test_lines_that_could_be_misread_are_told():
    with pytest.warns(dh.DiHypergraphWarning, match="line 2.*separator=','"):
        dh.read_sequences(io.StringIO("a,b\nb&amp;,c\nc,a\n"))
    with pytest.warns(dh.DiHypergraphWarning, match="opens a quote"):
        dh.read_sequences(io.StringIO('a,"b\nc",d\n'))
    with pytest.raises(dh.DiHypergraphError, match="#DIV"):
        dh.read_groups(io.StringIO("#DIV/0!,2\n2,3\n3,4\n4,5\n"))
    with pytest.raises(dh.DiHypergraphError, match="more cells"):
        read("a,b,c\nb,c,d\n", columns=["tail", "head"])
