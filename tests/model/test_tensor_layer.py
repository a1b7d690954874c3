"""The entries of one layer, as a tensor view reads them."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.oracle_jumps import Jumping
from tests.problems import build, rules, seeds, shape_sets
from tests.walks.cases import walk_and_oracle, weighted


@settings(max_examples=40)
@given(seeds, shape_sets, rules)
def test_transition_tensors_add_up_to_the_step(seed, shapes, rule):
    rng, walk, dense, x = walk_and_oracle(seed, shapes, rule)
    q = rng.dirichlet(np.ones(dense.n))
    for r, s in shapes:
        view = walk.transition_tensor(r, s)
        T, rows = np.asarray(view), [(len(t), len(h)) == (r, s) for t, h, _ in dense.edges]
        weights = np.array([w for *_, w in dense.edges])
        factor = dense.size_weights[r] * weights.sum() / weights[rows].sum()
        laws = T.reshape(*T.shape[: r + 1], -1).sum(axis=-1)
        total = np.zeros(dense.n)
        for tail in product(range(dense.n), repeat=r):
            covered = tuple(sorted(tail)) in dense.by_tail
            law = factor * dense.law(tail, x * rows, walk.restart) * (covered or s == 1)
            assert_allclose(laws[tail], law, atol=1e-12)
            total += np.prod(q[list(tail)]) * law
        assert_allclose(view.contract(q), total, atol=1e-12)
        for index in rng.integers(dense.n, size=(10, r + s)):
            assert view[tuple(index)] == pytest.approx(T[tuple(index)])
        assert view.nnz == view.to_coo().nnz


@settings(max_examples=40)
@given(seeds, st.sampled_from(["restart", "backoff"]), st.sampled_from([0, 0.2]))
def test_a_merging_tensor_holds_every_step(seed, rule, teleport):
    rng = np.random.default_rng(seed)
    edges = [(rng.integers(4, size=2).tolist(), [int(rng.integers(4))], 1, [1]) for _ in range(5)]
    view = weighted(4, edges).random_walk(dangling=rule, teleport=teleport).transition_tensor()
    dense = Jumping(4, edges, np.ones(4), teleport, rule == "backoff")
    T = np.reshape([dense.law(tail, np.zeros(4)) for tail in dense.tails], (4, 4, 4))
    assert_allclose(np.asarray(view), T, atol=1e-14)
    u, v = rng.normal(size=(2, 4))
    assert_allclose(view.contract(u, v), np.einsum("i,j,ijk", u, v, T), atol=1e-13)
    assert view[3, 1, 2] == pytest.approx(T[3, 1, 2])


def test_a_hyperedge_that_the_fit_closed_has_no_entry():
    H = build(3, [([0], [1], 1), ([0], [2], 1), ([1], [0], 1)])
    view = H.merw([0.5, 0.4, 0.1], dangling="stay", source=[0.4, 0.5, 0.1]).transition_tensor()
    assert (view[0, 2], view.nnz) == (0, 2)


def test_the_entries_of_a_walk_whose_chance_underflows():
    H = build(3, [([0], [1], 1e300), ([0], [2], 1e-300), ([1], [0], 1), ([2], [0], 1)])
    view = H.random_walk().transition_tensor()
    assert (view.nnz, view[0, 2], view.to_coo().data.tolist()) == (3, 0, [1, 1, 1])
