"""Every option of every method that makes a walk reaches that walk.

A hypergraph of single tails is one problem to all the methods. So each must give the same walk
under an option, and another walk without it.
"""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh

P = {"a": 0.35, "b": 0.3, "c": 0.25, "d": 0.1}
LINKS = ["ab", "ac", "aa", "ad", "ba", "bc", "bb", "ca", "cb", "cc"]  # nothing leaves d
GRAPH = dh.DiHypergraph((u, v, {"cost": at + 1}) for at, (u, v) in enumerate(LINKS))
MIXED = dh.DiHypergraph([*map(tuple, LINKS), ("a", {"b": 3, "c": 1})])
PAIRS = dh.DiHypergraph([*map(tuple, LINKS), (["a", "b"], "c"), (["a", "b"], "d")])
BASE = {"dangling": "restart", "objective": "rate"}

# Each option: a hypergraph, a value, and the options that it needs beside it.
OPTIONS = {
    "p": (GRAPH, "uniform", {}),
    "weights": (None, [1, 3], {}),
    "objective": (GRAPH, "kernel", {}),
    "dangling": (GRAPH, "target", {}),
    "weight": (GRAPH, "cost", {}),
    "relax": (GRAPH, 0.5, {}),
    "source": (GRAPH, "uniform", {}),
    "method": (GRAPH, "sinkhorn", {}),
    "tol": (GRAPH, 0.01, {}),
    "max_iter": (GRAPH, 0, {}),
    "warm_start": (GRAPH, GRAPH.merw(P), {}),
    "progress": (GRAPH, True, {}),
    "teleport": (GRAPH, 0.2, {}),
    "personalization": (GRAPH, [1, 2, 3, 4], {"teleport": 0.2}),
    "member_weight": (MIXED, "weight", {}),
    "pivot": (PAIRS, "any", {}),
    "self_loops": (GRAPH, False, {}),
    "groups": (GRAPH, dict(zip("abcd", "xxyy", strict=True)), {"teleport": 0.2, "p": "uniform"}),
}
METHODS = ("broadcast_merw", "merge_merw", "merw", "random_walk")


def parameters(method):
    return list(inspect.signature(getattr(GRAPH, method)).parameters)


def outcome(H, method, options, capsys):
    """All that an option can change: the step, the record of the fit, an error or a bar."""
    given = {name: value for name, value in options.items() if name in parameters(method)}
    try:
        walk = getattr(H, method)(**given)
    except dh.DiHypergraphError as error:
        return str(error)[:30]
    fit = walk.fit and (walk.fit.method, walk.fit.iterations)
    return (
        walk.projected_kernel("uniform").toarray().round(7).tolist(),
        fit,
        capsys.readouterr().err > "",
    )


@pytest.mark.parametrize(("method", "name"), [(m, n) for m in METHODS for n in parameters(m)])
def test_each_option_reaches_the_walk(method, name, capsys):
    H, value, beside = OPTIONS[name]
    H = H or (PAIRS if method == "merge_merw" else MIXED)
    if (method, name) == ("merge_merw", "member_weight"):  # a head of one has nothing to share
        H, value = GRAPH, "absent"
    if (method, name) == ("random_walk", "dangling"):
        value = "stay"
    without = {"p": P, **BASE, **beside}
    found = outcome(H, method, without | {name: value}, capsys)
    assert found != outcome(H, method, without, capsys)
    if method != "random_walk" and name in parameters("merw"):
        assert found == outcome(H, "merw", without | {name: value}, capsys)


@pytest.mark.parametrize("name", parameters("pagerank")[1:])
def test_pagerank_is_the_p_of_the_walk_with_the_same_option(name):
    H, value, _ = OPTIONS[name]
    H, value = H or MIXED, {"pivot": "all", "dangling": "backoff"}.get(name, value)
    H, beside = (PAIRS, {"pivot": "all"}) if name == "dangling" else (H, {})
    walk = H.random_walk(**{"pivot": "any", "teleport": 0.3, **beside, name: value})
    scores = H.pagerank(0.7, **beside, **{name: value})
    assert scores == pytest.approx(walk.as_dict(walk.p))
    assert scores != pytest.approx(H.pagerank(0.7, **beside))


def test_group_shares_go_by_label_and_not_by_order():
    teams = {"d": "y", "c": "y", "b": "x", "a": "x"}
    for shares in ({"x": 7, "y": 3}, {"y": 3, "x": 7}):
        walk = GRAPH.broadcast_merw(shares, groups=teams, teleport=0.2)
        assert walk.p[:2].sum() == pytest.approx(0.7)


def test_members_that_back_off_have_the_mean_tau():
    tails = [[0, 1], [0, 2], [1, 2]]
    H = dh.DiHypergraph((tail, head) for tail in tails for head in range(3))
    p = np.array([0.6, 0.3, 0.1])
    walk = H.merge_merw(p, dangling="backoff")
    omega = p[tails].prod(axis=1)  # each tail's mass is twice this
    law = np.exp(np.average(omega / omega.max(), weights=omega) * walk.fit.potentials)
    assert_allclose(walk.transition([0, 0]), law / law.sum(), rtol=1e-9)
