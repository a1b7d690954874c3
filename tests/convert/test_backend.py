"""The NetworkX backend, which runs NetworkX's own algorithms on the projection."""

import io
import subprocess
import sys

import networkx as nx
import pytest

import dihypergraph as dh

CALLS = {
    "callable": lambda G: nx.dijkstra_path_length(G, "a", "c", lambda u, v, own: own["cost"]),
    "branching": lambda G: nx.maximum_branching(G, attr="cost"),
    "backend": lambda G: nx.dijkstra_path_length(G, "a", "c", "cost", backend="networkx"),
    "attributes": lambda G: nx.get_edge_attributes(G, "cost"),
    "cycle": lambda G: nx.negative_edge_cycle(G, "cost"),
    "arborescence": lambda G: nx.minimum_spanning_arborescence(G, "cost"),
    "widest": lambda G: nx.maximum_spanning_arborescence(G, "cost"),
    "least branching": lambda G: nx.minimum_branching(G, "cost"),
    "cycles": nx.recursive_simple_cycles,
    "neighbors": lambda G: nx.neighbors(G, "a"),
    "is_path": lambda G: (nx.is_path(G, "abc"), nx.is_path(G, "ac")),
    "density": nx.density,
    "degree": lambda G: dict(nx.degree(G)),
    "path_weight": lambda G: nx.path_weight(G, "abc", "cost"),
}


def graph(*edges):
    return nx.DiGraph(edges or [("a", "b", {"cost": 5}), ("b", "c", {"cost": 2})])


def plain(value):
    if isinstance(value, nx.Graph):
        return list(value.nodes(data=True)), list(value.edges(data=True))
    return list(value) if hasattr(value, "__next__") else value


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_same_answer(call):
    assert plain(call(dh.from_networkx(graph()))) == plain(call(graph()))


def test_attributes_tell_graphs_apart():
    H, other = (dh.from_networkx(graph(("a", "b", {"cost": cost}))) for cost in (1, 2))
    match = nx.isomorphism.numerical_edge_match("cost", 0)
    assert nx.is_isomorphic(H, H.copy(), edge_match=match)
    assert not nx.is_isomorphic(H, other, edge_match=match)


def test_a_missing_capacity_is_infinite_and_a_missing_cost_zero():
    G = graph(("a", "b", {"capacity": 7, "weight": 2}), ("b", "c", {}))
    G.nodes["a"]["demand"], G.nodes["c"]["demand"] = -3, 3
    H = dh.from_networkx(G)
    assert nx.maximum_flow_value(H, "a", "c") == 7
    assert nx.min_cost_flow_cost(H) == 6


def test_negative_costs():
    H = dh.from_networkx(graph(("a", "b", {"cost": -5}), ("b", "c", {"cost": 2})))
    assert nx.bellman_ford_path_length(H, "a", "c", "cost") == -3


def test_what_is_returned_is_not_what_is_kept():
    H = dh.from_networkx(graph())
    for *_, own in nx.to_edgelist(H):
        own["cost"] = 0
    assert nx.dijkstra_path_length(H, "a", "c", "cost") == 7


def test_calls_that_are_not_dispatched_see_the_projection():
    H = dh.DiHypergraph([("US", ["UK", "DE"]), ("UK", "FR")])
    assert plain(nx.DiGraph(H)) == plain(H.projection())
    nx.write_graphml(H, file := io.BytesIO())
    assert set(nx.parse_graphml(file.getvalue()).edges) == {
        ("US", "UK"),
        ("US", "DE"),
        ("UK", "FR"),
    }
    import matplotlib.pyplot as plt

    nx.draw(H, ax=(ax := plt.subplots()[1]))
    assert len(ax.patches) == 3
    assert list(H.edges) == [0, 1]


def test_parallel_lengths():
    H = dh.DiHypergraph(
        (u, v, {"km": km}) for u, v, km in [(0, 1, 1), (0, 1, 10), (0, 2, 2), (2, 1, 2)]
    )
    with pytest.warns(dh.DiHypergraphWarning, match="combine='min'"):
        nx.shortest_path(H, 0, 1, "km")
    assert nx.shortest_path(H.projection("km", combine="min"), 0, 1, "weight") == [0, 1]


def test_only_the_backend_needs_the_private_list():
    code = (
        "import networkx.utils.backends as b, scipy.sparse; del b._registered_algorithms\n"
        "import dihypergraph as dh; assert dh.DiHypergraph([(0, 0)]).random_walk().p == 1"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.fixture
def H():
    return dh.DiHypergraph([("a", ["b", "c"]), ("c", "d"), (["b", "d"], "a")])


def test_algorithms_run_on_the_projection(H):
    G = nx.DiGraph()
    G.add_weighted_edges_from([(*"ab", 0.5), (*"ac", 0.5), (*"cd", 1), (*"ba", 0.5), (*"da", 0.5)])
    assert nx.pagerank(H) == pytest.approx(nx.pagerank(G))
    assert nx.betweenness_centrality(G=H) == nx.betweenness_centrality(G)
    assert nx.shortest_path(H, "b", "d") == ["b", "a", "c", "d"]
    assert nx.is_strongly_connected(H)
    assert nx.is_isomorphic(H, G, backend="dihypergraph")
    assert len(nx.compose_all([H, H])) == 4
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.is_connected(H)


def test_answers_follow_every_edit(H):
    def length(weight="weight"):
        return nx.shortest_path_length(H, "a", "d", weight=weight)

    assert length() == 1.5
    H.edges[1]["weight"] = 3
    assert (length(), length("toll")) == (3.5, 2)
    H.edges[1]["toll"] = 7
    assert length("toll") == 7.5
    H.add_edge("a", "d")
    assert length() == 1
    H.remove_edge("a", "d")
    assert length() == 3.5
    H.nodes["a"]["size"] = 1
    assert nx.get_node_attributes(H, "size") == {"a": 1}
    del H.nodes["a"]["size"]
    assert nx.get_node_attributes(H, "size") == {}
    H.add_node("e")
    assert list(nx.isolates(H)) == ["e"]
    H.remove_node("c", shrink=True)
    assert not nx.has_path(H, "a", "d")


@pytest.mark.parametrize(
    "call",
    [
        lambda H: nx.set_node_attributes(H, 1, "x"),
        lambda H: nx.relabel_nodes(H, {"a": "z"}, copy=False),
        lambda H: nx.stochastic_graph(H, False),
    ],
)
def test_mutation_is_refused(H, call):
    with pytest.raises(dh.DiHypergraphError, match="changes its input"):
        call(H)


def test_results_do_not_share_the_cached_graph(H):
    with pytest.warns(dh.DiHypergraphWarning, match="H.relabel_nodes"):
        assert "z" in nx.relabel_nodes(H, {"a": "z"})
    nx.reverse(H, copy=False)["d"]["c"]["weight"] = 9
    assert nx.shortest_path_length(H, "c", "d", weight="weight") == 1


@pytest.mark.parametrize(
    ("imported", "absent"),
    [("networkx", ["dihypergraph"]), ("dihypergraph", ["pandas", "matplotlib", "xgi", "tqdm"])],
)
def test_imports_stay_light(imported, absent):
    code = f"import sys, {imported}; print(sorted(set(sys.modules) & set({absent})))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_link_without_the_attribute_gets_the_default_of_the_function():
    links = [("s", "m", {"room": 2}), ("m", "t", {}), ("s", "t", {"room": 1})]
    H = dh.DiHypergraph(links)
    assert nx.maximum_flow_value(H, "s", "t", capacity="room") == 3  # no capacity is no limit
    assert nx.shortest_path_length(H, "m", "t", weight="room") == 1
    assert nx.shortest_path_length(H, "s", "m", weight=None) == 1


def test_attributes_that_no_node_has_may_be_removed_and_others_may_not():
    H = dh.DiHypergraph([("a", "b")])
    H.add_node("a", age=3)
    nx.remove_node_attributes(H, "name")
    with pytest.raises(dh.DiHypergraphError, match="changes its input"):
        nx.remove_node_attributes(H, "age")
    assert H.nodes["a"] == {"age": 3}
