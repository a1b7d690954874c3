"""Solving (diag(outflow) − W) x = b, for W, b ≥ 0, accurately in every entry or not at all."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.numerics import _absorption, _elimination
from tests.analysis.chains import birth_and_death
from tests.problems import build, seeds


def test_what_floats_cannot_hold_is_refused():
    with pytest.raises(dh.ConvergenceError, match="float"):
        birth_and_death([0.9] * 400).hitting_times(0)
    with pytest.raises(dh.ConvergenceError, match="float"):
        birth_and_death([0.001] * 2000 + [0.999] * 2000).stationary_distribution()


def solve_exactly(A, b):
    rows = [[*row, value] for row, value in zip(A, b, strict=True)]
    for k in range(len(rows)):
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for i in range(len(rows)):
            if i != k and (factor := rows[i][k]):
                rows[i] = [u - factor * v for u, v in zip(rows[i], rows[k], strict=True)]
    return np.array([row[-1] for row in rows])


def wide_chain(seed, n, links):
    """A strongly connected chain with weights over thirty orders, and I − P in fractions."""
    rng = np.random.default_rng(seed)
    ring = rng.permutation(n)
    pairs = [*zip(ring, np.roll(ring, 1), strict=True), *rng.integers(n, size=(links, 2))]
    edges = [(int(i), int(j), 10 ** rng.uniform(-30, 0)) for i, j in pairs]
    W = np.full((n, n), Fraction(0))
    for i, j, weight in edges:
        W[i, j] += Fraction(weight)
    return build(n, edges).random_walk(), np.eye(n, dtype=int) - W / W.sum(axis=1, keepdims=True)


@settings(max_examples=60)
@given(seeds, st.integers(3, 12), st.booleans())
def test_chains_over_thirty_orders_match_rational_arithmetic(seed, n, in_rounds):
    walk, L = wide_chain(seed, n, 2 * n)
    with pytest.MonkeyPatch.context() as patch:
        if in_rounds:  # as a large chain is taken apart
            for name, value in {"_SMALL": 2, "_SPEED": 0.5, "_PANEL": 2, "_CHUNK": 1}.items():
                patch.setattr(_elimination, name, value)
        visits = np.r_[1, solve_exactly(L[1:, 1:].T, -L[0, 1:])]
        assert_allclose(walk.p, (visits / visits.sum()).astype(float), rtol=1e-12)
        times = solve_exactly(L[1:, 1:], [1] * (n - 1))
        assert_allclose(walk.hitting_times(0)[1:], times.astype(float), rtol=1e-12)
        chances = solve_exactly(L[2:, 2:], -L[2:, 1])
        assert_allclose(walk.committor(0, 1)[2:], chances.astype(float), rtol=1e-12)


@settings(max_examples=60)
@given(seeds, st.integers(3, 12))
def test_an_iterative_solve_is_right_or_refused(seed, n):
    walk, L = wide_chain(seed, n, 8 * n)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_absorption, "_QUICK", 0)
        patch.setattr(_elimination.Elimination, "finish", lambda self: False)
        try:
            found = walk.hitting_times(0)[1:]
        except dh.ConvergenceError:
            return
    assert_allclose(found, solve_exactly(L[1:, 1:], [1] * (n - 1)).astype(float), rtol=1e-6)
