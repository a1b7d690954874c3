"""Every NetworkX function that takes a weight gives a multigraph's answer, or warns."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Set

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import dihypergraph as dh

WEIGHTS = "weight", "distance", "attr"
ARGUMENTS = {
    "source s u start src": "a",
    "target t v": "d",
    "sources S C nbunch nbunch1 center_nodes": ["a"],
    "targets T": ["d"],
    "path": list("abcd"),
    "communities": [{"a", "b"}, {"c", "d"}],
    "k": 2,
    "n": "a",
    "walk_length": 2,
}
ARGUMENTS = {name: value for names, value in ARGUMENTS.items() for name in names.split()}


def multigraph(is_cyclic):
    M = nx.MultiDiGraph()
    links = [
        ("a", "b", 1),
        ("a", "b", 10),
        ("b", "c", 1),
        ("a", "c", 4),
        ("c", "d", 2),
        ("c", "d", 3),
    ]
    for u, v, w in links + [("d", "a", 5), ("b", "a", 2)] * is_cyclic:
        M.add_edge(u, v, weight=w, km=w + 1, capacity=5)
    nx.set_node_attributes(M, {"a": -3, "d": 3}, "demand")
    return M


def functions():
    modules = nx, nx.community, nx.approximation, nx.flow, nx.tree, nx.bipartite
    for function in {
        f
        for m in modules
        for name, f in vars(m).items()
        if name[0] != "_" and inspect.isfunction(inspect.unwrap(f))
    }:
        parameters = list(inspect.signature(function).parameters.values())
        weight = next(
            (p.name for p in parameters if p.name in WEIGHTS and p.kind != p.VAR_KEYWORD), None
        )
        required = [
            p.name for p in parameters[1:] if p.default is p.empty and p.kind != p.VAR_KEYWORD
        ]
        if (
            weight
            and parameters[0].name in ("G", "graph", "flowG")
            and {*required} <= {*ARGUMENTS, weight}
        ):
            arguments = {name: ARGUMENTS[name] for name in required if name != weight}
            arguments |= {"seed": 0} if any(p.name == "seed" for p in parameters) else {}
            yield function, weight, arguments


def comparable(value, name):
    if isinstance(value, nx.Graph):  # as the sum over each pair
        return comparable(nx.to_pandas_adjacency(value, weight=name).to_dict(), name)
    if sp.issparse(value):
        value = value.toarray()
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, Mapping):
        return {key: comparable(item, name) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | Set):
        return [comparable(item, name) for item in value]
    return (
        np.round(value, 5)
        if isinstance(value, float | complex) and value == value
        else repr(value)
        if value != value
        else value
    )


@pytest.mark.parametrize("backend", [None, "networkx"])
@pytest.mark.parametrize("name", ["weight", "km"])
def test_all_functions_that_take_a_weight(name, backend):
    silent, warned, wrong = set(), set(), set()
    for M in (multigraph(True), multigraph(False)):
        H = dh.from_networkx(M)
        for function, weight, arguments in functions():
            if backend and not hasattr(function, "backends"):
                continue
            arguments = arguments | {weight: name} | ({"backend": backend} if backend else {})
            with warnings.catch_warnings(action="ignore"):
                try:
                    expected = comparable(function(M.copy(), **arguments), name)
                except Exception:  # NetworkX has no answer for a multigraph
                    continue
            with warnings.catch_warnings(record=True, action="always") as caught:
                try:
                    found = comparable(function(H, **arguments), name)
                except dh.DiHypergraphError:  # it would change its input
                    continue
                except nx.NetworkXException:
                    found = None
            if any(w.category is dh.DiHypergraphWarning for w in caught):
                warned.add(function.__name__)
            elif found != expected:
                wrong.add(function.__name__)
            else:
                silent.add(function.__name__)
    assert not wrong
    assert {"min_cost_flow_cost", "dag_longest_path_length", "group_closeness_centrality"} <= warned
    assert {"pagerank", "adjacency_matrix", "modularity"} <= silent
    assert len(warned) > 50


def test_nothing_warns_that_reads_no_sum():
    H = dh.from_networkx(multigraph(False))
    assert nx.maximum_flow_value(H, "a", "d") == 10
    assert nx.shortest_path_length(H, "a", "d", backend="networkx") == 2
    assert nx.path_weight(H, "ac", "weight") == 4
    with pytest.warns(dh.DiHypergraphWarning, match="path_weight.*combine='min'") as caught:
        nx.path_weight(H, "abc", "weight")
    assert caught[0].filename == __file__
    assert nx.path_weight(H.projection(combine="min"), "abc", "weight") == 2


def test_a_missing_number_counts_alike_with_and_without_the_backend():
    H = dh.DiHypergraph([("a", ["b", "c"]), ("b", "d", {"km": 4})])
    for options in ({}, {"backend": "networkx"}):
        assert nx.shortest_path_length(H, "a", "d", weight="km", **options) == 4.5
