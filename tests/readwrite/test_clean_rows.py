"""The rows of a clean table of text, by Arrow's reader."""

import io
import warnings
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dihypergraph as dh
from dihypergraph.readwrite import _clean_rows, _text_rows
from dihypergraph.readwrite._text_rows import Rows
from dihypergraph.tables import _cells, _frames
from tests.awkward import members
from tests.reading import read

PLAIN = ["a", "b|c", "007", "é", "a b", "x[c]", "1", "2|1", " a", "b\xa0| c", ""]


WEIGHTS = [
    "",
    "2",
    "0.1",
    "1e3",
    "+4",
    "1.500",
    "1.",
    ".5",
    "-1",
    "1.2.3",
    "e",
    "1e999",
    "nan",
    " 3",
]


ODD = [
    '"q"',
    '"a,b"',
    ' "q"',
    'a"b',
    '"a""b"',
    '"a\nb"',
    '"a\rb"',
    '" "',
    "#x",
    "# n",
    "\ufeffa",
    "[b]",
]


ODD += ['["a"]', "{}", "a;b", "a\tb", "|", "tail", "Total", "\r", "\n", ",", "\x1c", "1.0", '"']


def mostly(usual, rare):
    return st.integers(0, 11).flatmap(lambda n: st.sampled_from(usual if n < 11 else rare))


def outcome(call, fast):
    least = 0 if fast else 10**9
    with (
        mock.patch.object(_clean_rows, "LEAST_TEXT", least),
        mock.patch.object(_frames, "LEAST_ROWS", least),
        warnings.catch_warnings(record=True, action="always") as told,
    ):
        try:
            H = call()
            found = list(H), members(H), {key: dict(own) for key, own in H.edges.items()}
        except dh.DiHypergraphError as error:
            found = str(error)
    return found, [str(warning.message) for warning in told]


@settings(max_examples=250)
@given(
    st.lists(st.tuples(*[mostly(PLAIN, ODD)] * 3, mostly(WEIGHTS[:8], WEIGHTS)), max_size=4),
    st.sampled_from(",,\t; "),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(
        [{}, {}, {"separator": ""}, {"separator": " "}, {"decimal": ","}, {"columns": 1}]
    ),
)
def test_files(rows, delimiter, end, options):
    names = ["tail", "head", "note", "weight"]
    if "columns" in options:
        options = {"columns": names}
    text = end.join(map(delimiter.join, rows if "columns" in options else [names, *rows])) + end

    def read():
        return dh.read_edgelist(io.BytesIO(text.encode()), delimiter=delimiter, **options)

    assert outcome(read, True) == outcome(read, False)


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(mostly([*PLAIN, None], ODD), mostly(PLAIN, ODD), st.integers(0, 2)), max_size=4
    ),
    st.sampled_from([None, "", "|", " | "]),
    st.sampled_from(["b", "n", ["b", "n"]]),
)
def test_frames(rows, separator, head):
    frame = pd.DataFrame(rows, columns=["tail", "b", "n"])

    def read():
        return dh.from_pandas(frame, head=head, separator=separator)

    assert outcome(read, True) == outcome(read, False)


@pytest.mark.parametrize(
    "text", ["tail,head,weight\na,b|c,2\né,,\n", '"tail","head"\r\n"a","b,c"\r\n']
)
def test_a_clean_table_takes_the_fast_path(monkeypatch, text):
    monkeypatch.setattr(_text_rows.Rows, "read", None)
    monkeypatch.setattr(_cells.SideCells, "_by_python", None)
    frame = pd.DataFrame({"tail": ["a"], "head": ["b|c"]})
    for call in (
        lambda: read(text),
        lambda: dh.from_pandas(frame, separator="|"),
    ):
        assert outcome(call, True)[0][1][0][:2] == (("a",), ("b", "c"))


def test_nodes_keep_their_order_across_blocks_of_rows():
    sides = np.random.default_rng(0).integers(200_000, size=(120_000, 3)).astype(str)
    frame = pd.DataFrame(
        {"tail": sides[:, 0], "head": np.char.add(np.char.add(sides[:, 1], "|"), sides[:, 2])}
    )
    H = read(frame.to_csv(index=False))
    assert list(H) == list(dict.fromkeys(sides.ravel().tolist()))
    assert H.head(119_999) == tuple(sides[-1, 1:])


@pytest.mark.parametrize("odd", ["# a note,x", ",", "c,"])
def test_one_odd_row_among_clean_ones(odd, monkeypatch):
    monkeypatch.setattr(_clean_rows, "LEAST_TEXT", 0)
    with warnings.catch_warnings(action="ignore"):
        H = read("tail,head\n" + "a,b\n" * 3 + f"{odd}\nb,a\n")
    assert list(H) == ["a", "b", "c"][: 2 + (odd == "c,")]


def test_short_labels_are_clean(monkeypatch):
    monkeypatch.setattr(_clean_rows, "LEAST_TEXT", 0)
    monkeypatch.setattr(Rows, "read", None)
    assert list(read("tail,head\na,b\n")) == ["a", "b"]
