import subprocess
import sys

import networkx as nx
import pytest

import dihypergraph as dh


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
