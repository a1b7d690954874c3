"""Reading tables of text: CSV and TSV."""

import io

import pytest

import dihypergraph as dh
from tests.reading import read, spelled_sides


def test_no_header():
    assert spelled_sides(read("0\t3,4,5\n1\t0\n", columns=["tail", "head"])) == [
        ("0", "345"),
        ("1", "0"),
    ]
    assert spelled_sides(read("x,a,b\n", columns=[None, "head", "tail"])) == [("b", "a")]
    with pytest.raises(dh.DiHypergraphError, match="columns="):
        read("0\t3,4,5\n1\t0\n")


def test_a_note_with_a_comma_is_skipped():
    assert spelled_sides(read("tail,head\n# added in May, not checked\na,b\n")) == [("a", "b")]


def test_tabs_under_a_header_with_commas():
    with pytest.raises(dh.DiHypergraphError, match="tab"):
        read("tail,head,weight\n1\t2\t3\n2\t1\t1\n")


def test_no_header_as_spreadsheets_save_it():
    columns = ["tail", "head"]
    assert spelled_sides(read("sep=;\na;b,c\n", columns=columns)) == [("a", "bc")]
    assert spelled_sides(read("a,b|c,\nb,a,\n", columns=columns)) == [("a", "bc"), ("b", "a")]
    with pytest.warns(dh.DiHypergraphWarning, match="title"):
        read("May report,\na,b\n", columns=columns)
    with pytest.warns(dh.DiHypergraphWarning, match="title"):
        dh.read_groups(io.StringIO("May report\na,b\n"))


def test_a_first_row_with_one_empty_cell_is_no_title():
    H = dh.read_edgelist(io.StringIO("a b,b,\nb,c,x\n"), columns=["tail", "head", "note"])
    assert len(H.edges) == 2


def test_the_header_may_have_a_hundred_lines_above_it():
    assert list(dh.read_edgelist(io.StringIO("# a note\n" * 100 + "tail,head\na,b\n"))) == [
        "a",
        "b",
    ]
    with pytest.raises(dh.DiHypergraphError):
        dh.read_edgelist(io.StringIO("a title\n" * 101 + "tail,head\na,b\n"))


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("# one, two\n\na;b\nc;d\n", ["a", "b", "c", "d"]),
        ("Lee, A\tb\nRoy, K\td\n", ["Lee, A", "b", "Roy, K", "d"]),
        ("New York,b\n", ["New York", "b"]),
    ],
)
def test_the_delimiter_of_a_file_without_a_header(text, nodes):
    options = {"separator": "", "delimiter": "," if text.startswith("New") else None}
    assert list(dh.read_edgelist(io.StringIO(text), columns=["tail", "head"], **options)) == nodes
