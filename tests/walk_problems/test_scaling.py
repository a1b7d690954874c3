"""Scaling: the paper's, made convergent and as printed, and a quicker form for single heads."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.benchmarks import workloads
from tests.problems import (
    build,
    feasible_broadcast,
    random_edges,
    seeds,
)


def test_matrix_scaling_alone_fits_single_heads_that_mix_fast():
    tails, heads, p = workloads.expander(500, head_size=1, degree=30)
    walk = dh.from_arrays(tails, heads).broadcast_merw(p)
    assert walk.fit.iterations == 1
    assert np.abs(walk.step(p) - p).sum() < 1e-10


@pytest.mark.parametrize("k", range(2, 9))
@pytest.mark.parametrize("objective", ["rate", "kernel"])
@settings(max_examples=3)
@given(seed=seeds)
def test_newton_and_sinkhorn_agree(k, objective, seed):
    rng = np.random.default_rng(seed)
    edges, p = feasible_broadcast(rng, 8, k)
    merges = build(4, random_edges(rng, 4, [(k - 1, 1)], tails=3, choices=12))
    for fit, target in ((build(8, edges).broadcast_merw, p), (merges.merge_merw, [4, 5, 6, 5])):
        newton, sinkhorn = (
            fit(target, objective=objective, method=m) for m in ("newton", "sinkhorn")
        )
        assert_allclose(np.asarray(newton.probabilities), sinkhorn.probabilities, atol=1e-6)


def test_under_algorithm1_the_potentials_add_up_over_a_head():
    H = dh.DiHypergraph([(0, [1, 2]), (0, 0), (1, 0), (1, 2), (2, [0, 1]), (2, 2)])
    walk = H.broadcast_merw([8, 5, 7], method="algorithm1")
    scores = np.exp([walk.fit.potentials[list(H.head(key))].sum() for key in H.edges]).reshape(3, 2)
    assert_allclose(np.asarray(walk.probabilities), (scores / scores.sum(1, keepdims=True)).ravel())
