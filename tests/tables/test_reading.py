"""From the columns of a table to those of a hypergraph."""

import io

import pandas as pd
import pytest

import dihypergraph as dh
from tests.reading import read, sides


def test_several_columns_make_one_side():
    frame = pd.DataFrame({"From": [*"ab"], "To": ["b;c", "a"], "Cc": [None, "c"]})
    H = dh.from_pandas(frame, tail="From", head=["To", "Cc"], separator=";")
    assert sides(H) == [(("a",), ("b", "c")), (("b",), ("a", "c"))]


def test_a_list_valued_attribute_from_parquet():
    frame = pd.DataFrame({"edge": [0, 0], "node": [*"ab"], "direction": ["tail", "head"]})
    frame.assign(edge_tags=[["x", "y"]] * 2).to_parquet(file := io.BytesIO())
    assert list(dh.from_pandas(pd.read_parquet(file)).edges[0]["tags"]) == ["x", "y"]


def test_options_that_cannot_be_used_are_told():
    frame = pd.DataFrame({"tail": ["a"], "head": ["b"]})
    for call in (dh.from_pandas, lambda df, **options: read(df.to_csv(), **options)):
        with pytest.warns(dh.DiHypergraphWarning, match="undirected is not used"):
            call(frame, undirected="both")
        with pytest.warns(dh.DiHypergraphWarning, match="separator is not used"):
            call(frame, edge="tail", node="head", undirected="both", separator=";")


@pytest.mark.parametrize(
    "call",
    [
        lambda H: H.set_node_attributes({1: "x"}, "class"),
        lambda H: H.set_edge_attributes({"0": 2}, "weight"),
        lambda H: H.relabel_nodes({1: "x"}),
        lambda H: H.subgraph([1, 2]),
    ],
)
def test_labels_of_which_none_matches_are_told(call):
    with pytest.warns(dh.DiHypergraphWarning, match="None of .* is in the hypergraph"):
        call(read("tail,head\n1,2"))


def test_other_columns_of_incidences_keep_their_names_and_their_text():
    text = "edge,node,direction,role,edge_code\ne,a,tail,007,010\ne,b,head,cc,010\n"
    H = read(text)
    assert dict(H.edges["e"]) == {"code": "010", "weight": 1}
    assert [attrs for *_, attrs in H.incidences("e")] == [{"role": "007"}, {"role": "cc"}]


def test_a_column_named_weight_is_kept_when_another_gives_the_weights():
    by_edge = pd.DataFrame({"tail": ["a"], "head": "b", "weight": 2, "cost": 5})
    assert dh.from_pandas(by_edge, weight="cost").edges[0] == {"weight": 5, "original_weight": 2}


def test_a_column_for_the_other_layout_is_told():
    table = pd.DataFrame({"from": ["a"], "head": "b", "side": "x"})
    with pytest.warns(dh.DiHypergraphWarning, match="'direction' is not used"):
        dh.from_pandas(table, tail="from", direction="side")


def test_member_weights_and_both_kinds_of_hyperedge_weight_by_incidence():
    text = "edge,node,direction,Weight,edge_weight,cost\ne,a,tail,2,3,5\ne,b,head,4,3,5\n"
    H = read(text, weight="cost")
    assert H.edges["e"] == {"weight": 5, "original_weight": 3}
    assert [attrs["weight"] for *_, attrs in H.incidences("e")] == [2, 4]


def test_weights_of_zero_and_below_one():
    H = dh.from_pandas(pd.DataFrame({"tail": "a", "head": "b", "weight": [0, 0.5]}))
    assert list(H.edges(data="weight")) == [(0, 0), (1, 0.5)]
