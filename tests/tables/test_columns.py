"""Hyperedges that have been read, as arrays; and the orienting of those that have no direction."""

import networkx as nx
import pandas as pd
import pytest
import xgi

import dihypergraph as dh
from tests.awkward import members


@pytest.mark.parametrize(
    "convert",
    [
        lambda **kw: dh.from_xgi(xgi.Hypergraph({"g": [1, 2, 3]}), **kw),
        lambda **kw: dh.from_hypernetx(
            pytest.importorskip("hypernetx").Hypergraph({"g": [1, 2, 3]}), **kw
        ),
        lambda **kw: dh.from_bipartite(nx.Graph([("g", 1), ("g", 2), ("g", 3)]), ["g"], **kw),
        lambda **kw: dh.from_pandas(pd.DataFrame({"edge": "g", "node": [1, 2, 3]}), **kw),
    ],
)
def test_undirected(convert):
    with pytest.raises(dh.DiHypergraphError, match="undirected='broadcast'"):
        convert()
    expected = [((1,), (2, 3), 1), ((2,), (1, 3), 1), ((3,), (1, 2), 1)]
    assert members(convert(undirected="broadcast")) == expected
    assert members(convert(undirected="merge").reverse()) == expected
    assert convert(undirected="merge").edges[2]["group"] == "g"


def test_a_hyperedge_too_large_to_orient():
    with pytest.raises(dh.DiHypergraphError, match="5,000 members"):
        dh.from_xgi(xgi.Hypergraph([range(5000)]), undirected="merge")


def test_a_repeated_member_merges_its_attributes_only_within_its_hyperedge():
    rows = [(e, v, f"{e}{v}") for e in "xyz" for v in "abcb"]
    H = dh.from_pandas(pd.DataFrame(rows, columns=["edge", "node", "role"]), undirected="both")
    for key in "xyz":
        assert [(v, attrs["role"]) for v, _, attrs in H.incidences(key)] == [
            (v, key + v) for v in "abcabc"
        ]


def test_directed_members_keep_their_attributes_beside_undirected_ones():
    rows = [("d", "a", "tail", 1), ("d", "b", "head", 2), ("d", "c", "head", 3)]
    rows += [("u", "a", None, 4), ("u", "b", None, 5)]
    table = pd.DataFrame(rows, columns=["edge", "node", "direction", "role"])
    H = dh.from_pandas(table, undirected="broadcast")
    roles = [[attrs["role"] for *_, attrs in H.incidences(key)] for key in H.edges]
    assert roles == [[1, 2, 3], [4, 5], [5, 4]]


def test_a_member_that_is_listed_twice_has_the_attributes_of_both_listings():
    table = pd.DataFrame({"edge": "e", "node": "a", "x": ["one", None], "y": [None, "two"]})
    assert dh.from_pandas(table, undirected="both").incidences("e")[0][2] == {
        "x": "one",
        "y": "two",
    }
