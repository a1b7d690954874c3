"""The rows of a table of text, as columns."""

import io

import pytest

import dihypergraph as dh
from dihypergraph.readwrite import _text_rows
from tests.awkward import members
from tests.reading import heads, read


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


@pytest.mark.parametrize("chunk", [1, 2, 100])
def test_lines_are_counted_past_cells_with_line_breaks(chunk, monkeypatch):
    monkeypatch.setattr(_text_rows, "_CHUNK", chunk)
    text = "tail,head,note,weight\n" + 'a,b,"two\nlines",1\n' * 3 + "a,b,,heavy\n"
    with pytest.raises(dh.DiHypergraphError, match="Line 8"):
        read(text)


def test_a_line_that_may_be_a_note_or_data_is_told():
    with pytest.warns(dh.DiHypergraphWarning, match="is read as a hyperedge"):
        assert "#a b" in read("tail,head\nc,d\n#a b,c\n")
    with pytest.warns(dh.DiHypergraphWarning, match="Line 1, '#a,b', is skipped as a note"):
        H = read("#a,b\nc,d\n", columns=["tail", "head"])
    assert list(H) == ["c", "d"]


@pytest.mark.parametrize(
    ("line", "nodes"), [('"# a",b,', ["# a", "b"]), ('"# a note",,', []), ("# a,note", [])]
)
def test_a_note_or_a_label_that_starts_like_one(line, nodes):
    H = read(f"tail,head,day\nx,y,1\n{line}\n")
    assert list(H) == ["x", "y", *nodes]
