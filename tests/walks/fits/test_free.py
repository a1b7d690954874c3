"""The fit that leaves p free: the walk of greatest entropy rate."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import rel_entr

import dihypergraph as dh
from tests.oracle import Dense
from tests.oracle_jumps import pivoted
from tests.problems import (
    build,
    feasible_broadcast,
    random_edges,
    seeds,
    stationary,
)
from tests.walks.cases import Case, minimise_over_choices, rate


@pytest.mark.parametrize("n", [150, 900])
def test_free_p_on_a_graph_where_it_localises(n):
    rng = np.random.default_rng(0)
    A = np.diag(rng.uniform(0.2, 1, n - 1), 1)
    values, vectors = np.linalg.eigh(A + A.T)
    walk = dh.from_adjacency_tensor(A + A.T, 1).broadcast_merw()
    assert walk.fit.eigenvalue == pytest.approx(values[-1], rel=1e-10)
    assert_allclose(walk.p, vectors[:, -1] ** 2, atol=1e-7)


def test_free_p_maximises_the_entropy_rate_of_a_directed_hypergraph():
    rng = np.random.default_rng(3)
    edges = feasible_broadcast(rng, 4, 3, degree=2)[0] + random_edges(rng, 4, [(1, 1)], 3, 2)
    dense, weights = Dense(4, edges), np.array([w for *_, w in edges])

    def cost(x):
        return rate(dense, x, stationary(dense.kernel(x, None, np.ones(4))), weights)

    walk, best = build(4, edges).broadcast_merw(), minimise_over_choices(dense, cost)
    assert_allclose(np.asarray(walk.probabilities), best, atol=1e-5)
    assert np.log(walk.fit.eigenvalue) == pytest.approx(-cost(best), abs=1e-8)
    assert_allclose(walk.step(walk.p), walk.p, atol=1e-12)
    assert walk.target is None


def test_free_p_on_a_periodic_hypergraph():
    H = dh.DiHypergraph([(0, [1, 2]), (0, 1), (1, 3, {"weight": 4}), (2, 3), (3, 0)])
    walk = H.broadcast_merw()
    assert walk.fit.eigenvalue == pytest.approx(6 ** (1 / 3))  # μ³ = √(4·1) + 4
    assert_allclose(walk.p, [1 / 3, 5 / 18, 1 / 18, 1 / 3], atol=1e-9)


def test_free_p_multiplies_in_the_layer_weights():
    walk = dh.DiHypergraph([(0, 0), (0, [0, 0]), (0, [0, 0])]).broadcast_merw(None, [3, 1])
    assert_allclose(np.asarray(walk.probabilities), [0.6, 0.2, 0.2])
    assert walk.fit.eigenvalue == pytest.approx(1.25)


def test_the_divergence_of_a_free_fit():
    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw()
    phi = (1 + 5**0.5) / 2  # node 1 holds φ² / (1 + φ²), and stays with chance 1 / φ
    expected = phi**2 / (1 + phi**2) * rel_entr([1 / phi**2, 1 / phi], 0.5).sum()
    assert walk.fit.divergence == pytest.approx(expected, rel=1e-8)


@settings(max_examples=40)
@given(seeds, st.sampled_from([0.3, 0.001]))
def test_free_p_solves_its_eigenvalue_equation(seed, t):
    case = Case(seed, True, t, fitted=False)
    case.options.pop("personalization", None)
    walk = case.H.broadcast_merw(**case.options)
    moves = [move for _, move in pivoted(case.edges, case.options["self_loops"])]
    theta, psi = walk.fit.potentials, np.exp(walk.fit.potentials)
    right = np.full(case.n, t * sum(w for _, _, w, _ in moves) / case.n * psi.mean())
    for (i,), head, w, shares in moves:
        right[i] += (1 - t) * w * np.exp(np.average(theta[head], weights=shares))
    assert_allclose(walk.fit.eigenvalue * psi, right, rtol=1e-9)
    assert_allclose(walk.p, stationary(walk.projected_kernel().toarray()), atol=1e-9)


def test_the_potentials_of_a_free_p_are_the_logarithms_of_the_eigenvector():
    A = np.array([[1.0, 2, 0], [0, 1, 3], [4, 1, 0]])
    theta = dh.from_adjacency_tensor(A, 1).broadcast_merw().fit.potentials
    values, vectors = np.linalg.eig(A)
    psi = np.abs(vectors[:, values.real.argmax()])
    assert_allclose(theta, np.log(psi / psi.max()), atol=1e-8)
