"""A hypergraph made from a graph gives NetworkX the answers of that graph."""

import io
import subprocess
import sys

import networkx as nx
import pytest

import dihypergraph as dh


def graph(*edges):
    return nx.DiGraph(edges or [("a", "b", {"cost": 5}), ("b", "c", {"cost": 2})])


def plain(value):
    if isinstance(value, nx.Graph):
        return list(value.nodes(data=True)), list(value.edges(data=True))
    return list(value) if hasattr(value, "__next__") else value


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
