"""The limits of JSON, in reading and in writing."""

import json

import pytest

import dihypergraph as dh
from dihypergraph.readwrite._json import parse, parse_large


def nested(depth):
    return json.loads("[" * depth + "]" * depth)


def test_an_attribute_may_have_95_levels_and_comes_back(tmp_path):
    H = dh.DiHypergraph([("a", "b", {"x": nested(95)})])
    dh.write_hif(H, tmp_path / "h.json")
    assert dh.read_hif(tmp_path / "h.json").edges[0]["x"] == nested(95)
    H.edges[0]["x"] = nested(96)
    with pytest.raises(dh.DiHypergraphError, match="'x' holds itself, or is nested"):
        dh.write_hif(H, tmp_path / "h.json")


@pytest.mark.parametrize("reader", [parse, parse_large])
def test_a_text_may_have_100_levels(reader):
    assert reader(json.dumps({"a": nested(99)})) == {"a": nested(99)}
    with pytest.raises(dh.DiHypergraphError, match="100"):
        reader(json.dumps({"a": nested(100)}))


@pytest.mark.parametrize("reader", [parse, parse_large])
def test_a_field_that_comes_twice_is_named(reader):
    with pytest.raises(dh.DiHypergraphError, match="the field 'b' twice"):
        reader('[{"a": 1}, {"a": 1, "b": 2, "b": 3}]')


def test_brackets_that_close_again_are_no_depth():
    assert parse(json.dumps([[]] * 300 + [nested(99)]))[-1] == nested(99)
    with pytest.raises(dh.DiHypergraphError, match="100"):
        parse(json.dumps([[]] * 300 + [nested(100)]))
