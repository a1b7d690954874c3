"""Weights as text."""

import io

import pytest

import dihypergraph as dh
from dihypergraph.readwrite._cells import write_number
from tests.reading import read


@pytest.mark.parametrize(("delimiter", "decimal"), [(";", None), ("\t", ",")])
def test_a_point_marks_thousands_where_a_comma_marks_decimals(delimiter, decimal):
    text = "tail;head;weight\na;b;1.250\nb;a;0,5\n".replace(";", delimiter)
    assert read(text, decimal=decimal).size("weight") == 1250.5
    only_points = io.StringIO(text.replace("0,5", "2"))
    assert dh.read_edgelist(only_points, decimal=",").size("weight") == 1252


def test_a_weight_of_minus_zero_is_written_as_zero():
    assert write_number(-0.0) == "0"
