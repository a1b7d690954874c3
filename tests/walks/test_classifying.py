"""From the labels of a few nodes to those of all."""

from collections import Counter

import networkx as nx
import pytest

import dihypergraph as dh
from tests.problems import build
from tests.walks.cases import digraph


@pytest.mark.parametrize("teleport", [0, 0.3])
def test_scores_are_personalised_pagerank(teleport):
    G, labels = digraph(chance=0.08), {0: "x", 3: "x", 7: "y", 9: None}
    walk = dh.from_networkx(G).random_walk(teleport=teleport)
    scores, best = walk.classify(labels, alpha=0.6, scores=True), walk.classify(labels, alpha=0.6)
    expected = {
        name: nx.pagerank(G, 0.6, dict.fromkeys(own, 1), tol=1e-14, max_iter=1000)
        for name, own in {"x": [0, 3], "y": [7]}.items()
    }
    reached = {0, 3, 7}.union(*(nx.descendants(G, v) for v in (0, 3, 7)))
    for v in G:
        own = {name: expected[name][v] for name in "xy"}
        assert scores[v] == pytest.approx(own, abs=1e-9)
        assert best[v] == (labels.get(v) or max(own, key=own.get) if v in reached else None)
    assert len(reached) < len(G)


def test_labels_reach_the_far_end_of_a_long_path():
    walk = dh.from_networkx(nx.path_graph(4000)).random_walk()
    found = walk.classify({0: "near", 3999: "far"}, alpha=0.3)
    assert Counter(found.values()) == {"near": 2000, "far": 2000}


@pytest.mark.parametrize(
    ("labels", "words"),
    [({}, "No node"), ([0], "map nodes"), ({9: 1}, "Node 9"), ({0: []}, "one label")],
)
def test_bad_labels(labels, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph([(0, 1)]).random_walk().classify(labels)


def test_a_node_that_one_class_alone_reaches_and_nodes_whose_scores_underflow():
    H = build(401, [([v], [v + 1], 1) for v in range(399)])
    found = H.random_walk().classify({0: "x", 400: "y"}, alpha=0.01)
    assert found == dict.fromkeys(range(400), "x") | {400: "y"}
    H = dh.DiHypergraph(
        [("x", "a", {"weight": 1e-6}), ("x", "x"), ("y", "b"), ("b", "a"), ("z", "z")]
    )
    assert H.random_walk().classify({v: v for v in "xyz"})["a"] == "y"  # though x is nearer
