"""Reachability and paths in which a hyperedge fires only once its whole tail is reached."""

import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dihypergraph as dh
from tests.edge_lists import edge_lists
from tests.problems import build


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


@pytest.mark.parametrize(("bounds", "reached"), [((0, 0), "a"), ((0, 5), "ab"), ((-5, 0), "ab")])
def test_only_two_bounds_of_zero_block_a_reaction(bounds, reached):
    attrs = {"weight": 0, "lower_bound": bounds[0], "upper_bound": bounds[1]}
    assert dh.DiHypergraph([("a", "b", attrs)]).b_reachable("a") == set(reached)


def test_a_blocked_reaction_among_open_ones():
    blocked = {"weight": 0, "lower_bound": 0, "upper_bound": 0}
    assert dh.DiHypergraph([("a", "b", blocked), ("a", "c")]).b_reachable("a") == {"a", "c"}
