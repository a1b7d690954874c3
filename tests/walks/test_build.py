"""From a hypergraph and the user's options to a walk: labels outside, positions inside."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import build, feasible_broadcast
from tests.walks.cases import MAIL


def test_warm_start_saves_iterations_and_matches_labels():
    edges, p = feasible_broadcast(np.random.default_rng(0), 30, 3)
    p = dict(enumerate(p))
    first = build(30, edges).broadcast_merw(p)
    shuffled = dh.DiHypergraph((tail, head) for tail, head, _ in edges[::-1])
    again = shuffled.broadcast_merw(p, warm_start=first)
    assert again.fit.iterations <= 1 < first.fit.iterations
    assert_allclose(np.asarray(again.probabilities)[::-1], first.probabilities, atol=1e-8)


@pytest.mark.parametrize(
    ("value", "words"), [(-1, "node 'a'"), ("two", "node 'a'"), (0, "whole head")]
)
def test_bad_member_weights(value, words):
    H = dh.DiHypergraph(MAIL)
    H.incidences(1)[1][2]["weight"] = value
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.random_walk(member_weight="weight")


def test_no_loops_needs_a_linear_walk():
    with pytest.raises(dh.DiHypergraphError, match=r"self_loops=False needs.*pivot='any'"):
        dh.from_groups([["a", "b"]]).random_walk(self_loops=False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda H: H.random_walk(dangling="target"), "has no target"),
        (lambda H: H.random_walk(dangling="error"), "2 nodes.*='restart', 'stay' or"),
        (lambda H: H.pagerank(1, dangling={0: 1}), "needs alpha below 1"),
        (lambda H: H.pagerank(dangling={0: 1}, pivot="all"), "pivot='any'"),
        (lambda H: H.merw("uniform", method="algorithm1"), "'newton' or 'sinkhorn'"),
        (lambda H: H.random_walk(pivot="any").classify({0: "x"}, alpha=1), "alpha is 1"),
        (lambda H: dh.hit_rate(H, []), "needs a walk"),
    ],
)
def test_options_that_the_call_cannot_take(call, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        call(dh.DiHypergraph([([0, 1], 2), (2, 0)]))


def test_an_empty_head_is_no_fault_of_the_member_weights():
    H = dh.DiHypergraph([("a", {"a": 1, "b": 3}), ("b", [])])
    with pytest.warns(dh.DiHypergraphWarning):
        walk = H.random_walk(member_weight="weight")
    assert_allclose(walk.transition("a"), [0.25, 0.75])
