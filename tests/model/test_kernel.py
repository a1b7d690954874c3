"""The dynamics of a walk, on arrays: the map F, its derivative, its projection and its draws."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.problems import build, random_edges, rules, seeds, shape_sets
from tests.walks.cases import walk_and_oracle


@settings(max_examples=120)
@given(seeds, shape_sets, rules, st.sampled_from([1, 4, 15, 60]))
def test_derived_objects_match_the_dense_model(seed, shapes, rule, tails):
    rng, walk, dense, x = walk_and_oracle(seed, shapes, rule, tails)
    q = rng.random(dense.n) * (np.arange(dense.n) != rng.integers(2 * dense.n))
    q /= q.sum()
    P = dense.kernel(x, walk.restart, q)
    assert_allclose(walk.step(q), dense.step(x, walk.restart, q), atol=1e-13)
    assert_allclose(walk.projected_kernel(q).toarray(), P, atol=1e-13)
    assert_allclose(walk.projected_operator(q) @ np.eye(dense.n), P, atol=1e-13)
    assert_allclose(walk.projected_operator(q).T @ np.eye(dense.n), P.T, atol=1e-13)
    for sharp in (False, True):
        bound = dense.bound(x, walk.restart, sharp)
        assert walk.contraction_bound(sharp) == pytest.approx(bound, abs=1e-11)
        assert walk.is_contractive(sharp) == (bound < 1 - 1e-12)
    for tail in dense.tails[::7]:
        assert_allclose(walk.transition(tail), dense.law(tail, x, walk.restart), atol=1e-14)


def test_a_long_nonlinear_run_stays_on_the_simplex():
    walk = build(4, random_edges(np.random.default_rng(0), 4, [(3, 1)], 60)).random_walk()
    assert_allclose(walk.simulate(2000).distributions.sum(axis=1), 1, atol=1e-14)
