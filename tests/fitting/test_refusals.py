"""Errors that name the cause and the way out."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import dihypergraph as dh
from tests.oracle import Dense
from tests.problems import build, feasible_broadcast, seeds

TRIANGLE = [("a", ["b", "c"]), ("b", "c"), ("c", "a"), ("b", "a")]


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


def test_dangling_error_names_the_tail():
    with pytest.raises(dh.InfeasibleError, match=r"'b'.*dangling='restart'") as caught:
        dh.DiHypergraph([("a", "b")]).broadcast_merw("uniform")
    assert caught.value.nodes == ["b"]
    for options in ({"p": None}, {"p": "uniform", "method": "algorithm1"}):
        with pytest.raises(dh.InfeasibleError, match="'b'"):
            dh.DiHypergraph([("a", "b")]).broadcast_merw(dangling="restart", **options)
    H = dh.DiHypergraph([([0, 0], 1), ([0, 1], 0), ([0, 1], 1)])
    with pytest.raises(dh.InfeasibleError, match=r"\(1, 1\)"):
        H.merge_merw("uniform", dangling="error")
    H.add_edge([1, 1], 0)
    assert H.merge_merw("uniform", dangling="error").coverage == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p": [0.5, 0.5, 0]}, "zero or negative for node 'c'"),
        ({"p": [1, -1, 1]}, "node 'b'"),
        ({"p": [np.nan, 1, 1]}, "node 'a'"),
        ({"p": [1, "1", 1]}, "node 'b'"),
        ({"p": {"a": 1, "b": 1}}, "no entry for node 'c'"),
        ({"p": {"a": 1, "b": 1, "c": 1, "d": 1}}, "'d'"),
        ({"p": [1, 1]}, "3 nodes"),
        ({"p": "flat"}, "'uniform'"),
        ({"weights": {2: 1, 3: 1, 4: 1}}, "layer 4"),
        ({"weights": [1]}, "2 layers"),
        ({"weights": [0, 0]}, "are 0"),
        ({"weights": [1, -1]}, "layer 3"),
        ({"weights": "cost"}, "weight="),
        ({"weight": "cost"}, "'cost'"),
        ({"weight": [1, 1]}, "weights="),
        ({"objective": "speed"}, "'rate'"),
        ({"dangling": None}, "'restart'"),
        ({"method": "magic"}, "'newton'"),
        ({"tol": 0}, "tol"),
        ({"max_iter": 1.5}, "max_iter"),
        ({"relax": 0}, "relax"),
        ({"warm_start": [0, 0, 0]}, "warm_start"),
        ({"relax": 1, "source": "uniform"}, "do not combine"),
        ({"relax": 1, "p": None}, "do not combine"),
        ({"source": "uniform", "p": None}, "do not combine"),
        ({"relax": 1, "objective": "kernel"}, "do not combine"),
        ({"p": None, "method": "sinkhorn"}, "do not combine"),
        ({"method": "algorithm1", "objective": "kernel"}, "do not combine"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph(TRIANGLE).broadcast_merw(**{"p": "uniform", **options})


def test_a_wrong_shape_is_named():
    H = dh.DiHypergraph([*TRIANGLE, (["a", "b"], "c", "pair", {})])
    with pytest.raises(dh.DiHypergraphError, match=r"'pair'.*H.merw.*reverse.*select"):
        H.broadcast_merw("uniform")
    with pytest.raises(dh.DiHypergraphError, match="head_size=1"):
        H.merge_merw("uniform")
    with pytest.raises(dh.DiHypergraphError, match="broadcast_merw only"):
        H.merw(None)


@pytest.mark.parametrize("options", [{}, {"p": "uniform", "relax": 0.1}])
def test_what_needs_strong_connection_says_so(options):
    H = dh.DiHypergraph([*TRIANGLE, ("d", "a")])
    with pytest.raises(dh.DiHypergraphError, match=r"'d'.*strongly_connected_core"):
        H.broadcast_merw(**options)


def test_max_iter_is_an_error_with_the_fit():
    edges, p = feasible_broadcast(np.random.default_rng(0), 9, 3)
    with pytest.raises(dh.ConvergenceError, match="max_iter") as caught:
        build(9, edges).broadcast_merw(p, max_iter=1)
    assert caught.value.fit.iterations == 1
    assert caught.value.fit.residual > 1e-10


def test_warnings():
    H = dh.DiHypergraph([(1, 0), (0, 1), (0, []), ([], 1), (0, [0, 1])])
    with pytest.warns(dh.DiHypergraphWarning) as caught:
        walk = H.broadcast_merw([1, 1], {2: 1})
    assert [w.filename for w in caught] == [__file__] * 3
    for warning, words in zip(caught, ["2 hyperedges", "order of H.nodes", "layer 3"], strict=True):
        assert words in str(warning.message)
    assert list(walk.probabilities.values()) == [1, 1, 0, 0, 0]
    assert walk.weights == {2: 1, 3: 0}
