"""Connectivity of the projection, in which each tail node links to each head node."""

import networkx as nx
from hypothesis import given

import dihypergraph as dh
from tests.awkward import members
from tests.edge_lists import edge_lists
from tests.problems import build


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


def test_among_single_nodes_the_core_is_one_with_a_loop():
    for loop in "abc":
        H = dh.DiHypergraph([("a", "b"), ("b", "c"), (loop, loop)])
        assert list(H.strongly_connected_core()) == [loop]
