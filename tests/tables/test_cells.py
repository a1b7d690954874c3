"""What a cell of a tail or a head means. Every kind of table asks here."""

import io
import warnings

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dihypergraph as dh
from tests.awkward import members
from tests.reading import heads, parquet, read, sides, with_head

WORDS = ["ann", "007", "Zoë", "New York", "NA", "atp[c]", "x=y"]


def test_numbers_and_text_are_one_id():
    frame = pd.read_csv(io.StringIO("tail,head\n1,2;3\n2,1\n3,1\n"))
    assert sides(dh.from_pandas(frame, separator=";")) == [
        ((1,), (2, 3)),
        ((2,), (1,)),
        ((3,), (1,)),
    ]


def test_dates_in_a_column_and_in_arrays_are_one_id():
    dates = np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]")
    H = dh.from_pandas(pd.DataFrame({"tail": dates, "head": [dates[1:], dates[:1]]}))
    assert list(H) == [pd.Timestamp("2020-01-01"), pd.Timestamp("2020-01-02")]


@pytest.mark.parametrize(
    "build",
    [
        lambda: dh.from_sequences([np.array([1, 2, np.nan, 1, 2, np.nan, 1])], order=1),
        lambda: dh.from_groups([[1, np.nan]]),
        lambda: dh.DiHypergraph([(1, [2, float("nan")])]),
        lambda: dh.DiHypergraph().add_node(np.nan),
        lambda: dh.from_pandas(pd.DataFrame({"tail": [1], "head": [[2, np.nan]]})),
    ],
)
def test_a_gap_is_no_node(build):
    with pytest.raises(dh.DiHypergraphError, match=r"(?i)nan|missing"):
        build()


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


@pytest.mark.filterwarnings("ignore:The node .* keeps its outer spaces")
@settings(max_examples=25)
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


def test_empty_text_and_a_field_that_spark_leaves_out_are_empty_sides():
    frame = pd.DataFrame({"tail": ["a", "b", "c"], "head": ["", " ", "a"]})
    for H in (dh.from_pandas(frame), dh.from_pandas(pa.table(frame))):
        assert (heads(H), list(H)) == ([(), (), ("a",)], ["a", "b", "c"])
    assert heads(read('{"tail": "a"}\n{"tail": "b", "head": "a"}')) == [(), ("a",)]
    with pytest.raises(dh.DiHypergraphError, match="Line 1"):
        read('{"tail": "a", "haed": "b"}\n{"tail": "b", "head": "a"}')


@pytest.mark.parametrize("rows", [20, 30_000])
def test_a_rare_comma_may_be_part_of_a_name(rows):
    text = "tail,head\n" + "a,b\n" * rows
    with pytest.warns(dh.DiHypergraphWarning, match=f"Line {rows + 2} is split at ','"):
        read(text + 'a,"Washington,DC"')
    assert read(text + 'a,"a,b"').head(rows) == ("a", "b")


def test_labels_that_are_lists_of_few_pieces_are_told():
    few = ["a,b", "a,c", "b,c", "b,a"]
    with pytest.warns(dh.DiHypergraphWarning, match="4 labels, such as 'a,b', may list"):
        dh.from_pandas(pd.DataFrame({"tail": "x", "head": few}))
    names = ["Lee, Ann", "Roy, Bob"]
    assert list(dh.from_pandas(pd.DataFrame({"tail": "x", "head": names}))) == ["x", *names]


def test_a_cell_that_cannot_be_read_is_named_by_its_row():
    with pytest.raises(dh.DiHypergraphError, match=r"^Row 1"):
        dh.from_pandas(pd.DataFrame({"tail": "x", "head": [{"a": 1}, {"a": -1}]}))


def test_one_split_line_in_ten_is_told():
    heads = [*"abcdefghi", "Lee;Ann"]
    with pytest.warns(dh.DiHypergraphWarning, match="Line 11 is split at ';'"):
        read("tail,head\n" + "".join(f"x,{v}\n" for v in heads))


def test_two_split_lines_in_ten_are_no_stray_mark():
    heads = [*"abcdefgh", "i;j", "k;l"]
    assert len(read("tail,head\n" + "".join(f"x,{v}\n" for v in heads))) == 13


@pytest.mark.parametrize("frame", [pd.DataFrame, pa.table])
@pytest.mark.parametrize(
    ("tails", "heads", "nodes"),
    [([1, 2], ["2|3", "1"], [1, 2, 3]), (["1", "2"], ["2|3", "1"], ["1", "2", "3"])],
)
def test_text_becomes_numbers_only_beside_a_column_of_numbers(frame, tails, heads, nodes):
    assert list(dh.from_pandas(frame({"tail": tails, "head": heads}), separator="|")) == nodes


def test_a_rare_split_that_gives_a_known_node_is_no_stray_mark():
    heads = [*"abcdefghi", "a;Ann"]
    assert "Ann" in read("tail,head\n" + "".join(f"x,{v}\n" for v in heads))


def test_one_label_with_a_bar_among_names_with_commas_is_told():
    with pytest.warns(dh.DiHypergraphWarning, match="may list several nodes"):
        dh.from_pandas(pd.DataFrame({"tail": "x", "head": ["a|b", "Lee, Ann"]}))


@pytest.mark.parametrize(
    ("tail", "head", "is_told"),
    [
        ("x", [("a", 1), ("b", 2)], True),
        (("x", 1), [("a", 1), ("b", 2.5)], True),
        (("x", 1), [("a", 1), ("b", 2)], False),  # all nodes are pairs, as of a name and a year
        ("x", [("a", 1), ("b", "c")], False),
        ("x", [(0, 1), (1, 2)], False),
    ],
)
def test_members_that_look_like_pairs_of_a_node_and_a_weight(tail, head, is_told):
    with warnings.catch_warnings(record=True, action="always") as told:
        H = dh.from_pandas(pd.DataFrame({"tail": [[tail]], "head": [head]}))
    assert (list(H.head(0)), len(told)) == (head, is_told)
