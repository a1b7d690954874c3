"""Cells of text that hold a list or a map, as other tools spell them."""

import io

import numpy as np
import pandas as pd
import pytest

import dihypergraph as dh
from tests.awkward import members
from tests.reading import heads, read, sides, with_head


def through_csv(frame):
    return pd.read_csv(io.StringIO(frame.to_csv(index=False)))


def test_tuples_as_text():
    H = dh.DiHypergraph([("a", ["b", "c"])])
    assert sides(dh.from_pandas(through_csv(H.to_pandas()))) == sides(H)
    text = (
        dh.DiHypergraph([(np.int64(1), [np.int64(2), np.int64(3)])]).to_pandas().to_csv(index=False)
    )
    assert sides(read(text, nodetype=int)) == [((1,), (2, 3))]


@pytest.mark.parametrize(
    "cell",
    [
        *("[b, c]", "{b,c}", "frozenset({'b', 'c'})", "['b' 'c']", '{"b",c}', "['b', c]"),
        *("array(['b', 'c'], dtype=object)", 'c("b", "c")', "WrappedArray(b, c)", "('b', 'c')"),
    ],
)
def test_a_list_as_each_tool_spells_it(cell):
    assert heads(read(with_head(cell))) == [("b", "c")]
    assert heads(read(with_head(cell, "d"))) == [("b", "c"), ("d",)]
    assert heads(dh.from_pandas(pd.DataFrame({"tail": ["a"], "head": [cell]}))) == [("b", "c")]


def test_what_postgresql_15_writes():
    text = 'tail,head\n{a},"{""Lee, K"",""say \\""hi\\"""",""NULL"",c}"\n{c},{}\n'
    assert members(read(text)) == [
        (("a",), ("Lee, K", 'say "hi"', "NULL", "c"), 1),
        (("c",), (), 1),
    ]


def test_labels_that_only_look_like_lists():
    assert heads(read(with_head("[Na+]", "CO", "set()"))) == [("[Na+]",), ("CO",), ("set()",)]
    assert heads(read(with_head("[Na+]"), separator="")) == [("[Na+]",)]
    with pytest.warns(dh.DiHypergraphWarning, match="one label"):
        assert heads(read(with_head("frozenset({1})"))) == [("frozenset({1})",)]


@pytest.mark.parametrize(
    ("cell", "head"),
    [
        ("character(0)", ()),
        ("integer(0)", ()),
        ("{b=2, c=3}", ("b", "c")),
        ("{b=2, c}", ("b=2", "c")),
    ],
)
def test_empty_vectors_of_r_and_lists_with_some_weights(cell, head):
    text = pd.DataFrame({"tail": "a", "head": [cell, "[b, c]"]}).to_csv(index=False)
    assert read(text).head(0) == head


def test_one_frozenset_with_a_comma_shows_that_all_are_lists():
    text = "tail\thead\nx\tfrozenset({'a'})\nx\tfrozenset({'a', 'b'})\n"
    H = read(text)
    assert [H.head(key) for key in H.edges] == [("a",), ("a", "b")]


@pytest.mark.parametrize(("cell", "head"), [("[a, b]", ("a", "b")), ("[]", ()), ("{}", ())])
def test_a_list_among_plain_cells(cell, head):
    H = read(f"tail\thead\nx\t{cell}\nx\ty\n")
    assert H.head(0) == head
