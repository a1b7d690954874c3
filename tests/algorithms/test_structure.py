"""Components, hyperpaths and generators against brute force."""

import math
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dihypergraph as dh
from tests import paper
from tests.awkward import contents, hypergraphs, members
from tests.problems import build

sides = st.lists(st.integers(0, 6), max_size=3)
edge_lists = st.lists(st.tuples(sides, sides, st.sampled_from([0, 1, 2, 5])), max_size=14)


def links(nodes, edges):
    G = nx.DiGraph([(u, v) for tail, head, _ in edges for u in tail for v in head])
    G.add_nodes_from(nodes)
    return G


@given(edge_lists)
def test_components(edges):
    H, G = build(7, edges), links(range(7), edges)
    assert sorted(map(sorted, H.strongly_connected_components())) == sorted(
        map(sorted, nx.strongly_connected_components(G))
    )
    joined = links(range(7), [(t + h, t + h, w) for t, h, w in edges])
    assert sorted(map(sorted, H.weakly_connected_components())) == sorted(
        map(sorted, nx.weakly_connected_components(joined))
    )


@given(edge_lists)
def test_the_core_is_strongly_connected_and_keeps_all_that_it_can(edges):
    core = build(7, edges).strongly_connected_core()
    assert nx.is_strongly_connected(links(core, members(core)))
    trimmed = [(tuple(t), tuple(v for v in h if v in core), w) for t, h, w in edges]
    assert members(core) == [(t, h, w) for t, h, w in trimmed if t and h and set(t) <= set(core)]


def test_the_core_repeats_until_stable():
    H = dh.DiHypergraph([(0, 1), (1, 0), (1, 2), ([2, 3], 0)])
    assert list(H.strongly_connected_core()) == [0, 1]


def costs(edges, sources, combine):
    best = [0 if v in sources else math.inf for v in range(7)]
    for _ in range(8):
        for tail, head, weight in edges:
            for v in head:
                best[v] = min(best[v], weight + combine([0, *(best[u] for u in set(tail))]))
    return best


@given(edge_lists, st.sets(st.integers(0, 6), max_size=3), st.sampled_from([sum, max]))
def test_reachability_and_hyperpaths(edges, sources, combine):
    H, best = build(7, edges), costs(edges, sources, combine)
    assert H.b_reachable(sources) == {v for v in H if best[v] < math.inf}
    assert H.reverse().f_reachable(sources) == H.b_reachable(sources)
    for target in H:
        if best[target] == math.inf:
            with pytest.raises(nx.NetworkXNoPath):
                H.shortest_b_hyperpath(sources, target)
            continue
        path, reached = H.shortest_b_hyperpath(sources, target, cost=combine.__name__), set(sources)
        for key in path.edges:
            assert set(H.tail(key)) <= reached
            reached.update(H.head(key))
        assert (
            path.cost
            == best[target]
            == costs([edges[k] for k in path.edges], sources, combine)[target]
        )


@given(hypergraphs())
def test_relabelling_there_and_back(H):
    there = H.relabel_nodes(lambda node: (node, "new"))
    assert list(there) == [(node, "new") for node in H]
    assert contents(there.relabel_nodes({(node, "new"): node for node in H})) == contents(H)


def test_relabelling_can_swap_and_merge():
    H = dh.DiHypergraph([("a", ["b", "c"])])
    H.incidences(0)[2][2]["role"] = "cc"
    merged = H.relabel_nodes({"a": "b", "b": "a", "c": "a"})
    assert merged.incidences(0) == [
        ("b", "tail", {}),
        ("a", "head", {}),
        ("a", "head", {"role": "cc"}),
    ]


def test_random_hyperedges_are_seeded_distinct_and_uniform():
    H = dh.random_dihypergraph(4, {(1, 2): 24_000}, seed=0)
    counts = Counter(tail + head for tail, head, _ in members(H))
    assert all(len(set(nodes)) == 3 and 880 < number < 1120 for nodes, number in counts.items())
    assert members(dh.random_dihypergraph(4, {(1, 2): 24_000}, seed=0)) == members(H)
    with pytest.raises(dh.DiHypergraphError, match="5 distinct"):
        dh.random_dihypergraph(4, {(2, 3): 1})


def test_planted_communities():
    H = dh.planted_dihypergraph([50, 50], {(1, 1): 10_000}, mixing=0.2, seed=0)
    group = H.nodes(data="community")
    crossing = sum(group[u] != group[v] for (u,), (v,), _ in members(H))
    assert crossing / 10_000 == pytest.approx(0.2 * 50 / 99, abs=0.01)


def test_the_papers_examples():
    assert members(dh.paper_broadcast_example(True)) == members(
        build(8, paper.TRIPLES + paper.PAIRS)
    )
    assert members(dh.paper_merge_example(True)) == members(build(8, paper.MERGES + paper.PAIRS))
