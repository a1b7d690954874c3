"""The way here for the names that users of NetworkX, HyperNetX and XGI type by habit."""

import re

import networkx as nx
import pytest

import dihypergraph as dh
from dihypergraph.core._habits import WAYS

H = dh.DiHypergraph([("a", ["b", "c"]), ("b", "a")])


def works_or_names_the_way(owner, name):
    try:
        getattr(owner, name)
    except AttributeError as error:
        return ". Use " in str(error)
    return True


def public(value):
    return [name for name in dir(value) if not name.startswith("_")]


def test_every_name_of_networkx():
    G = nx.MultiDiGraph([(0, 1)])
    assert [name for name in public(G) if not works_or_names_the_way(H, name)] == []
    for view in ("nodes", "edges", "degree", "in_degree", "out_degree"):
        names = set(public(getattr(G, view))) - {"dataview"}  # which is the class of its data view
        assert [n for n in names if not works_or_names_the_way(getattr(H, view), n)] == []


@pytest.mark.parametrize(
    ("library", "name"),
    [("xgi", "DiHypergraph"), ("xgi", "Hypergraph"), ("hypernetx", "Hypergraph")],
)
def test_every_method_of_the_other_hypergraphs(library, name):
    names = set(public(getattr(pytest.importorskip(library), name))) - {"set_state"}
    assert [name for name in names if not works_or_names_the_way(H, name)] == []


def test_each_way_names_only_what_exists():
    for way in {way for ways in WAYS.values() for way in ways.values()}:
        for owner, name in re.findall(r"\b(H|dh|nx)\.(\w+)", way):
            assert hasattr({"H": H, "dh": dh, "nx": nx}[owner], name), way


def test_the_way_to_the_dual_gives_it():
    dual = eval(WAYS["hypergraph"]["dual"].rpartition(" use ")[2])
    # Node a receives from hyperedge 1, and sends into hyperedge 0.
    assert list(dual.hyperedges) == [((1,), (0,)), ((0,), (1,)), ((0,), ())]


@pytest.mark.parametrize(
    ("owner", "name", "way"),
    [
        (H, "diameter", r"nx.diameter\(H\)"),
        (H.edges, "members", "H.hyperedges"),
        (H.degree, "asdict", r"dict\(view\)"),
        (dh, "shortest_path", r"nx.shortest_path\(H\)"),
        (dh, "set_node_attributes", "own H.set_node_attributes"),
        (dh, "Hypergraph", "from_groups"),
        (H, "nonsense", "'nonsense'$"),
    ],
)
def test_the_way_is_named(owner, name, way):
    with pytest.raises(AttributeError, match=way):
        getattr(owner, name)


@pytest.mark.parametrize(
    ("code", "way"),
    [
        ("for u, v in H.edges: pass", "H.hyperedges"),
        ("for u, v in H.edges(): pass", "H.hyperedges"),
        ("for u, v, w in H.edges.data('weight'): pass", "H.hyperedges"),
        ("H.nodes['a'].memberships", "H.in_edges"),
        ("H.edges[0].properties", "dicts"),
        ("H.reverse(copy=False)", "no view"),
        ("nx.relabel_nodes(H, {'a': 'x'})", "H.relabel_nodes"),
        ("H.add_edge(([1, 2], [3]), idx='e')", "a tail and a head"),
        ("dh.DiHypergraph({'e': ([1, 2], [3])})", r"values\(\)"),
        ("H['name'] = 'x'", "H.graph"),
        ("H << H", "compose"),
        ("H + H", "compose"),
    ],
)
def test_a_habit_that_cannot_work_names_the_way(code, way):
    told = TypeError, AttributeError, dh.DiHypergraphError, dh.DiHypergraphWarning
    with pytest.raises(told, match=way):
        exec(code)


def test_loops_that_unpack_rightly_are_left_alone():
    keyed, found = dh.DiHypergraph([("a", "b", ("x", "y"), {})]), []
    for at, key in enumerate(H.edges):
        found.append((at, key))
    for key, weight in H.edges(data="weight"):
        found.append((key, weight))
    for first, second in keyed.edges:
        found.append((first, second))
    assert found == [(0, 0), (1, 1), (0, 1), (1, 1), ("x", "y")]
