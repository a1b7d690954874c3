"""To and from HyperNetX, where direction is a property of each incidence."""

import hypernetx as hnx
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from hypothesis import given, settings

import dihypergraph as dh
from tests.awkward import contents, hypergraphs, members
from tests.convert.mail import MAIL


def test_hypernetx_property_stores_add_nothing():
    groups = {"e1": ["a", "b"], "e2": ["b", "c"]}
    h = hnx.Hypergraph(groups, properties={"e1": {"x": 1}, "a": {"y": 2}})
    other = hnx.Hypergraph({"e1": ["a", "b"]})
    assert h.edges["e1"].weight == 1
    for part in (h, h.restrict_to_edges(["e1"]), h.intersection(other), h.difference(other)):
        H = dh.from_hypernetx(part, undirected="both")
        assert (set(H), set(H.edges)) == (set(part.nodes), set(part.edges))
        assert not any("_level" in own for own in H.edges.values())


@settings(max_examples=50)
@given(hypergraphs() | hypergraphs([0, 1, 2.5]))
def test_hypernetx_round_trip(H):
    assert contents(dh.from_hypernetx(H.to_hypernetx())) == contents(H)


def test_direction_in_hypernetx_and_its_algorithms():
    h = dh.DiHypergraph(MAIL).to_hypernetx()
    assert [h.get_cell_properties("m", v, "direction") for v in "abc"] == ["tail", "head", "head"]
    assert (h.distance("a", "d"), h.edges["m"].weight) == (2, 2)
    ax = plt.subplots()[1]
    hnx.draw(h, ax=ax)
    assert ax.collections


def test_hypernetx_built_by_others():
    nested = hnx.Hypergraph({"e": {"a": {"direction": "tail"}, "b": {"direction": "head", "r": 1}}})
    assert dh.from_hypernetx(nested).incidences("e") == [("a", "tail", {}), ("b", "head", {"r": 1})]
    table = pd.DataFrame({"e": [7, 7], "n": [1, 2], "direction": ["head", "both"]})
    H = dh.from_hypernetx(hnx.Hypergraph(table, default_edge_weight=3))
    assert members(H) == [((2,), (1, 2), 3)]
    assert {type(label) for label in (*H, *H.edges)} == {int}


def test_hypernetx_refuses_tuple_nodes():
    with pytest.raises(dh.DiHypergraphError, match=r"\(0, 1\)"):
        dh.DiHypergraph([([(0, 1)], "a")]).to_hypernetx()


def test_attributes_come_back_as_columns():
    h = hnx.Hypergraph(
        pd.DataFrame(
            {"e": ["x", "x", "y"], "n": ["a", "b", "b"], "role": ["chair", None, "guest"]}
        ),
        edge_properties=pd.DataFrame({"uid": ["x", "y"], "color": ["red", "blue"]}),
        node_properties=pd.DataFrame({"uid": ["a", "b"], "age": [30, 40]}),
    )
    back = dh.from_hypernetx(h, "both").to_hypernetx()
    assert back.edges.dataframe["color"].to_dict() == {"x": "red", "y": "blue"}
    assert back.nodes.dataframe["age"].to_dict() == {"a": 30, "b": 40}
    assert back.incidences.dataframe["role"].dropna().tolist() == ["chair", "guest"]
    assert all("color" not in misc for misc in back.edges.dataframe["misc_properties"])


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_defaults_reach_items_that_were_never_looked_at():
    import hypernetx as hnx

    h = hnx.Hypergraph({"e": ["a", "b"], "f": ["b"]}, default_node_weight=4, default_edge_weight=2)
    h.nodes.set_defaults({"colour": "red"})
    h.edges.set_defaults({"kind": "talk"})
    assert h.nodes["b"].weight == 4
    H = dh.from_hypernetx(h, "both")
    assert dict(H.nodes["a"]) == dict(H.nodes["b"]) == {"weight": 4, "colour": "red"}
    assert [dict(H.edges[key]) for key in "ef"] == [{"weight": 2, "kind": "talk"}] * 2


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_its_directed_bipartite_graph_keeps_the_tails():
    H = dh.DiHypergraph([("a", ["b", "c"]), (["a", "b"], "a")])
    back = dh.from_bipartite(H.to_hypernetx().bipartite(keep_data=True, directed=True))
    assert list(back.hyperedges) == list(H.hyperedges)
