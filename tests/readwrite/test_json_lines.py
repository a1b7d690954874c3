"""Edge lists as JSON Lines."""

import pytest

import dihypergraph as dh
from tests.reading import heads, read


def test_text_in_json_that_looks_like_a_list():
    text = '{"tail": "a", "head": "b;c"}'
    with pytest.warns(dh.DiHypergraphWarning, match="separator=';'"):
        assert heads(read(text)) == [("b;c",)]
    assert heads(read(text, separator=";")) == [("b", "c")]
    assert heads(read('{"tail": ["a"], "head": ["b;c"]}')) == [("b;c",)]


def test_padded_ids_are_told_and_a_weight_may_be_text():
    text = '{"tail": " Bob ", "head": ["Ann"], "weight": "2.5"}\n'
    with pytest.warns(dh.DiHypergraphWarning, match="nodetype=str.strip"):
        H = read(text)
    assert (list(H), H.edges[0]["weight"]) == ([" Bob ", "Ann"], 2.5)
    assert list(read(text, nodetype=str.strip)) == ["Bob", "Ann"]


def test_an_attribute_may_be_named_as_a_section_of_hif():
    H = read('{"tail": 1, "head": 2, "incidences": 3}\n')
    assert H.edges[0]["incidences"] == 3


def test_one_record_may_be_spread_over_lines():
    assert list(read('{\n"tail": 1,\n"head": 2\n}\n')) == [1, 2]


def test_records_that_lack_a_side_are_not_taken_for_hif():
    with pytest.raises(dh.DiHypergraphError, match="needs the"):
        read('{"from": 1, "head": 2}\n')


def test_a_record_may_lack_a_side_if_it_has_only_usual_fields():
    text = '{"tail": 1, "head": 2, "day": 3}\n{"tail": 2, "day": 4}\n'
    assert read(text).head(1) == ()


def test_a_field_that_comes_twice_in_the_only_record():
    with pytest.raises(dh.DiHypergraphError, match="'head' twice"):
        read('{"tail": 1, "head": 2, "head": 3}\n')
