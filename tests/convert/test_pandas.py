"""To and from pandas tables."""

import warnings

import pandas as pd
import pytest
from hypothesis import given

import dihypergraph as dh
from tests.awkward import hypergraphs, members


@pytest.mark.parametrize("rows", ["edges", "incidences"])
@given(H=hypergraphs(names=("colour", "size")))
def test_pandas_round_trip(rows, H):
    with warnings.catch_warnings(action="ignore"):
        back = dh.from_pandas(H.to_pandas(rows))
    assert members(back) == members(H)
    for key, other in zip(H.edges, back.edges, strict=True):
        assert repr(key) == repr(other)
        assert back.edges[key] == {n: v for n, v in H.edges[key].items() if v is not None}


def test_a_table_shows_direction_and_names_its_losses():
    H = dh.DiHypergraph([("a", ["b", "c"])])
    H.add_node("alone", age=3)
    with pytest.warns(dh.DiHypergraphWarning, match=r"isolated nodes \('alone'\).*'age'"):
        table = H.to_pandas("incidences")
    assert table.set_index("node")["direction"].to_dict() == {"a": "tail", "b": "head", "c": "head"}


def test_directions_come_from_the_column_that_is_named():
    table = pd.DataFrame({"edge": "e", "node": ["a", "b"], "role": ["head", "tail"]})
    assert list(dh.from_pandas(table, direction="role").hyperedges) == [(("b",), ("a",))]


def test_keys_come_from_the_column_that_is_named():
    table = pd.DataFrame({"id": ["out", "back"], "tail": ["a", "b"], "head": ["b", "a"]})
    assert list(dh.from_pandas(table, key="id").edges) == ["out", "back"]


@pytest.mark.parametrize("sides", [({"a": 2}, "b"), ("a", {"b": 2})])
def test_member_weights_on_either_side_are_named_as_lost(sides):
    H = dh.DiHypergraph()
    H.add_edge(*sides)
    with pytest.warns(dh.DiHypergraphWarning, match=r"incidence attributes \('weight'\)"):
        H.to_pandas()
