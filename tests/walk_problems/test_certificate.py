"""Proofs that no choice of hyperedges delivers b."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.walk_problems._certificate import ProofError
from tests.oracle import Dense
from tests.problems import build, feasible_broadcast, seeds


def test_tiny_coverage_does_not_hide_an_infeasible_p():
    H = build(60, [(range(40), [j], 1) for j in range(59)])
    with pytest.raises(dh.InfeasibleError) as caught:
        H.merge_merw("uniform", dangling="target")
    assert caught.value.nodes == [59]


def test_rounding_does_not_condemn_the_references_own_step():
    H = dh.DiHypergraph([([0, 1], 2)])
    walk = H.merw([0.14, 0.24, 0.62], source=[0.2, 0.3, 0.5], dangling="stay")
    assert_allclose(walk.step([0.2, 0.3, 0.5]), [0.14, 0.24, 0.62], rtol=1e-14)
    walk = H.merw([0.1, 0.4, 0.5], source=[0.2, 0.5, 0.3], dangling="stay")
    assert dict(walk.probabilities) == {0: 1}


def test_a_certificate_holds_for_the_hyperedges_that_cannot_fire():
    loops = [(u, [v]) for u in "ab" for v in "ab"]
    edges = [*loops, ("a", ["c", "z"]), ("b", ["c", "z"]), ("c", ["a"])]
    p = dict(zip("abcz", (0.4, 0.4, 0.1, 0.1), strict=True))
    with pytest.raises(dh.InfeasibleError) as caught:
        dh.DiHypergraph(edges).broadcast_merw(p, dangling="stay")
    u = caught.value.certificate
    best = {i: max(np.mean([u[j] for j in head]) for t, head in edges if t == i) for i in "abc"}
    assert sum(p[i] * (u[i] - best[i]) for i in "abc") > 0.01


@settings(max_examples=60)
@given(seeds)
def test_the_certificate_is_a_proof(seed):
    rng = np.random.default_rng(seed)
    edges, p = feasible_broadcast(rng, 8, int(rng.integers(2, 5)), degree=3)
    p = rng.dirichlet(np.ones(8))
    dense = Dense(8, edges)
    if dense.slack(p)[0] is not None:
        assert build(8, edges).broadcast_merw(p).fit.residual <= 1e-10
        return
    for method in ("newton", "sinkhorn"):
        with pytest.raises(dh.InfeasibleError) as caught:
            build(8, edges).broadcast_merw(p, method=method)
        c = np.array([caught.value.certificate[v] for v in range(8)])
        most = sum(p[i] * (dense.h[rows] @ c).max() for (i,), rows in dense.by_tail.items())
        assert c @ p > most + 1e-10
        assert caught.value.nodes


def test_the_message_gives_amounts_nodes_and_ways_out():
    H = dh.DiHypergraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "b"), ("c", "c")])
    with pytest.raises(dh.InfeasibleError) as caught:
        H.broadcast_merw({"a": 0.5, "b": 0.2, "c": 0.3})
    message = str(caught.value)
    assert "node 'a' can receive at most 0.2, but p gives it 0.5" in message
    assert all(way in message for way in ("teleport=", "relax=", "p=None"))
    assert not any(way in message for way in ("_core()", "dangling"))  # neither would help
    assert isinstance(caught.value, nx.NetworkXError)
    assert isinstance(caught.value, ValueError)
    assert pickle.loads(pickle.dumps(caught.value)).nodes == ["a"]


def test_a_shortfall_at_a_tiny_node_is_proved():
    H = dh.DiHypergraph([(0, 0), (0, 1), (1, 2), (2, 0)])
    with pytest.raises(dh.InfeasibleError) as caught:
        H.broadcast_merw([1, 1e-13, 2e-13])
    assert 2 in caught.value.nodes


@pytest.mark.parametrize(
    ("u", "is_set"), [([1, 0, 1], True), ([1.5, 0, 0.5], False), ([1, 1, 1], False)]
)
def test_only_an_indicator_of_its_nodes_is_a_set(u, is_set):
    assert ProofError(np.array(u), 0.1, np.array([0, 2])).is_set == is_set
