"""From groups of nodes that have no direction."""

import io

import networkx as nx
import pandas as pd
import pytest
import xgi

import dihypergraph as dh
from tests.awkward import contents, members


@pytest.mark.parametrize(
    "read",
    [
        lambda: dh.from_groups({"g": [1, 2, 1, 3]}),
        lambda: dh.from_xgi(xgi.Hypergraph({"g": [1, 2, 3]}), "both"),
        lambda: dh.from_bipartite(nx.Graph([("g", 1), ("g", 2), ("g", 3)]), ["g"], "both"),
        lambda: dh.from_pandas(pd.DataFrame({"edge": "g", "node": [1, 2, 3]}), undirected="both"),
    ],
)
def test_a_group_is_its_own_tail_and_head(read):
    assert contents(read()) == contents(dh.DiHypergraph([([1, 2, 3], [1, 2, 3], "g", {})]))


def test_groups_keep_their_attributes_beside_directed_hyperedges():
    text = """{"edges": [{"edge": "g", "weight": 2, "attrs": {"at": 9}}], "incidences": [
        {"edge": "g", "node": 1, "weight": 3}, {"edge": "d", "node": 1, "direction": "head"},
        {"edge": "g", "node": 2, "attrs": {"role": "chair"}},
        {"edge": "g", "node": 2, "weight": 4}]}"""
    one, two = {"weight": 3}, {"role": "chair", "weight": 4}
    H = dh.read_hif(io.StringIO(text), "both")
    assert dict(H.edges) == {"g": {"weight": 2, "at": 9}, "d": {"weight": 1}}
    assert H.incidences("g") == [
        (1, "tail", one),
        (2, "tail", two),
        (1, "head", one),
        (2, "head", two),
    ]
    H = dh.read_hif(io.StringIO(text), "merge")
    assert members(H) == [((2,), (1,), 2), ((1,), (2,), 2), ((), (1,), 1)]
    assert H.incidences(1) == [(1, "tail", one), (2, "head", two)]
    assert H.edges[1] == {"weight": 2, "at": 9, "group": "g"}


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        (["ab"], "not a group"),
        ([[None]], "None"),
        ([{"a": -1}], "member 'a'"),
        (nx.Graph(), "from_networkx"),
    ],
)
def test_bad_groups(groups, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.from_groups(groups)
