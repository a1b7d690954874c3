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
