"""Files of other tools are named, and ordinary files that resemble them are read."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

import dihypergraph as dh

G = nx.path_graph(["a", "b", "c"])
READERS = dh.read_groups, dh.read_sequences, lambda f: dh.read_edgelist(f, columns=["tail", "head"])


def written(write, value):
    write(*((value, file := io.BytesIO())[:: -1 if write is scipy.io.mmwrite else 1]))
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (written(scipy.io.mmwrite, sp.coo_array(np.eye(3))), "scipy.io.mmread"),
        (written(nx.write_pajek, G), "read_pajek"),
        (b"% a note\r\n*Network x\r\n*Vertices 2\r\n1 a\r\n", "read_pajek"),
        (written(nx.write_gml, G), "read_gml"),
        (written(nx.write_graphml, G), "read_graphml"),
        (b"digraph mail {\na -> b;\n}\n", "read_dot"),
        (b"c a graph\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        (b"dl n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_with_a_mark(data, words):
    for read in READERS:
        with pytest.raises(dh.DiHypergraphError, match=words):
            read(io.BytesIO(data))


@pytest.mark.parametrize(
    "text", [">sp|P1|x y, z\nACGT\nAC\n>two\nGGT\n", ">one\na b c\n>two\nb c\n"]
)
def test_fasta(text):
    with pytest.raises(dh.DiHypergraphError, match="FASTA"):
        dh.read_sequences(io.StringIO(text))
    assert dh.read_sequences(io.StringIO(text), separator=" ")[2][0] in (">two", "AC")


@pytest.mark.parametrize(
    "text", ["2 3\n1 2\n2 3\n", "% note\n2 3 1\n7 1 2\n9 2 3\n", "1 2 10\n1 2\n5\n8\n"]
)
def test_hmetis(text, tmp_path):
    with pytest.warns(dh.DiHypergraphWarning, match="hMETIS"):
        dh.read_groups(io.StringIO(text))
    dh.read_groups(io.StringIO(text), separator=" ")
    (path := tmp_path / "circuit.hgr").write_text(text)
    with pytest.raises(dh.DiHypergraphError, match="hMETIS"):
        dh.read_groups(path)


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n1 2\n2 4\n",
        "2 3\n0 2\n2 3\n",
        "3 3\n1 2\n2 3\n",
        "2,3\n1,2\n2,3\n",
        "2 90\n1 2\n2 3\n",
        ">50K,low\nlow,mid\nmid,low\n",
        ">50K low\nlow >50K\nmid low\n",
        "graph tree\ntree leaf\n",
        "p edge\nc d\n",
        "*star* moon\n*vertices sun\n",
    ],
)
def test_what_merely_looks_like_one(text):
    lines = [line.replace(",", " ").split() for line in text.splitlines()]
    assert dh.read_sequences(io.StringIO(text)) == lines
    assert dh.read_groups(io.StringIO(text)).number_of_edges() == len(lines)


@pytest.mark.parametrize("first", ["2 3 2", "2 3 0 0", "2 6", "2"])
def test_a_first_line_that_is_nearly_the_header_of_hmetis(first):
    assert len(dh.read_sequences(io.StringIO(f"{first}\n1 2 3\n2 3 1\n"))) == 3


def test_one_sequence_in_fasta_is_refused_and_a_lone_line_is_not():
    with pytest.raises(dh.DiHypergraphError, match="FASTA"):
        dh.read_sequences(io.StringIO(">gene\nACGT\n"))
    assert dh.read_sequences(io.StringIO(">50K\n")) == [[">50K"]]


@pytest.mark.parametrize("text", ["1 2\n1 2\n", "1 2 0\n1 2\n"])
def test_the_smallest_file_of_hmetis_is_told(text):
    with pytest.warns(dh.DiHypergraphWarning, match="hMETIS"):
        dh.read_groups(io.StringIO(text))


def test_words_below_a_line_of_numbers_are_not_hmetis():
    assert dh.read_sequences(io.StringIO("1 2\na b\n"), nodetype=str) == [["1", "2"], ["a", "b"]]
