"""The rows of a table of text, as columns."""

import io

import pytest

import dihypergraph as dh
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
