"""Fits against independent dense solutions."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.special import rel_entr, softmax

import dihypergraph as dh
from tests.oracle import Dense
from tests.problems import (
    build,
    feasible_broadcast,
    random_edges,
    rules,
    seeds,
    shape_sets,
    stationary,
)

objectives = st.sampled_from(["rate", "kernel"])


@settings(max_examples=200)
@example(40622, [(1, 1), (3, 1), (3, 2)], "stay", "kernel", False, True)
@given(seeds, shape_sets, rules, objectives, st.booleans(), st.booleans())
def test_fit_is_the_dense_optimum_or_infeasible(seed, shapes, rule, objective, layered, moved):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 6))
    edges = random_edges(rng, n, shapes)
    p, q = rng.dirichlet([8] * n), rng.dirichlet([30] * n) if moved else None
    layers = {shape: rng.uniform(0.2, 1) for shape in shapes} if layered else None
    dense = Dense(n, edges, layers, rule)
    slack, _ = dense.slack(p, q)
    options = {"dangling": rule, "objective": objective, "source": q}
    if slack is None:
        with pytest.raises(dh.InfeasibleError):
            build(n, edges).merw(p, layers, **options)
        return
    walk = build(n, edges).merw(p, layers, **options)
    x = np.asarray(walk.probabilities)
    assert_allclose(dense.step(x, walk.restart, q if moved else p), p, atol=1e-9)
    assert_allclose(dense.step(x, walk.restart, walk.p), walk.p, atol=1e-9)
    if slack > 1e-4:
        best, converged = dense.fit(p, objective, q)
        ours = np.r_[x, walk.restart] if len(best) > len(x) else x
        cost = dense.cost(ours, p, objective, q)
        assert walk.fit.divergence == pytest.approx(cost, abs=1e-10)
        assert cost <= dense.cost(best, p, objective, q) + 1e-6 * (1 + cost)
        if converged:
            assert_allclose(ours, best, atol=1e-5)


@pytest.mark.parametrize("k", range(2, 9))
@pytest.mark.parametrize("objective", ["rate", "kernel"])
@settings(max_examples=4)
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


def minimise_over_choices(dense, cost):
    """The best x, by a general optimiser on logits."""

    def choices(logits):
        x = np.empty(len(logits))
        for members in dense.by_tail.values():
            x[members] = softmax(logits[members])
        return x

    start = np.log(dense.a)
    return choices(minimize(lambda z: cost(choices(z)), start, jac="3-point", tol=1e-12).x)


def rate(dense, x, q, reference):
    return sum(
        dense.chance(t, q) * rel_entr(x[members], reference[members]).sum()
        for t in dense.tails
        if (members := dense.by_tail.get(tuple(sorted(t))))
    )


@pytest.mark.parametrize("epsilon", [2, 0.3])
def test_relax_on_single_tails_optimises_walk_and_stationary_law_together(epsilon):
    edges, _ = feasible_broadcast(np.random.default_rng(1), 4, 3, degree=3)
    dense, p = Dense(4, edges), np.array([0.7, 0.1, 0.1, 0.1])

    def cost(x):
        pi = stationary(dense.kernel(x, None, p))
        return rate(dense, x, pi, dense.a) + rel_entr(pi, p).sum() / epsilon

    walk, best = (
        build(4, edges).broadcast_merw(p, relax=epsilon),
        minimise_over_choices(dense, cost),
    )
    assert_allclose(np.asarray(walk.probabilities), best, atol=1e-5)
    assert_allclose(walk.p, stationary(dense.kernel(best, None, p)), atol=1e-5)
    assert walk.fit.divergence == pytest.approx(rate(dense, best, walk.p, dense.a), abs=1e-5)


@pytest.mark.parametrize("rule", ["target", "stay"])
def test_relax_elsewhere_penalises_one_step(rule):
    edges = random_edges(np.random.default_rng(2), 3, [(2, 1), (1, 2)], tails=2, choices=3)
    dense, p = Dense(3, edges, None, rule), np.array([0.6, 0.3, 0.1])

    def cost(x):
        return rate(dense, x, p, dense.a) + rel_entr(dense.step(x, p, p), p).sum() / 0.2

    walk = build(3, edges).merw(p, relax=0.2, dangling=rule)
    x = np.asarray(walk.probabilities)
    assert_allclose(x, minimise_over_choices(dense, cost), atol=1e-5)
    assert_allclose(dense.step(x, p, walk.p), walk.p, atol=1e-10)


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


@given(seeds, objectives)
@settings(max_examples=20)
def test_potentials_and_divergence_describe_the_fit(seed, objective):
    edges, p = feasible_broadcast(np.random.default_rng(seed), 5, 3)
    assume(p.min() > 0.01)
    dense, walk = Dense(5, edges), build(5, edges).broadcast_merw(p, objective=objective)
    x, tails = np.asarray(walk.probabilities), [t for (t,), *_ in edges]
    tau = (p if objective == "kernel" else np.ones(5))[tails]
    scores = dense.a * np.exp(tau / tau.max() * (dense.h @ walk.fit.potentials))
    assert_allclose(x, scores / np.bincount(tails, scores)[tails], atol=1e-10)
    assert walk.fit.divergence == pytest.approx((p[tails] / tau) @ rel_entr(x, dense.a))


def test_the_divergence_of_a_free_fit():
    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw()
    phi = (1 + 5**0.5) / 2  # node 1 holds φ² / (1 + φ²), and stays with chance 1 / φ
    expected = phi**2 / (1 + phi**2) * rel_entr([1 / phi**2, 1 / phi], 0.5).sum()
    assert walk.fit.divergence == pytest.approx(expected, rel=1e-8)


def test_under_algorithm1_the_potentials_add_up_over_a_head():
    H = dh.DiHypergraph([(0, [1, 2]), (0, 0), (1, 0), (1, 2), (2, [0, 1]), (2, 2)])
    walk = H.broadcast_merw([8, 5, 7], method="algorithm1")
    scores = np.exp([walk.fit.potentials[list(H.head(key))].sum() for key in H.edges]).reshape(3, 2)
    assert_allclose(np.asarray(walk.probabilities), (scores / scores.sum(1, keepdims=True)).ravel())


def test_the_reference_column_under_layer_weights():
    H = dh.DiHypergraph([(0, 0), (0, 1, {"weight": 3}), (0, [0, 1], {"weight": 2}), (1, 0)])
    for walk in (H.random_walk({2: 4, 3: 1}), H.broadcast_merw([2, 1], {2: 4, 3: 1})):
        assert_allclose(walk.to_pandas()["reference"], [0.2, 0.6, 0.2, 1])
    free = H.broadcast_merw(None, {2: 4, 3: 1})  # there the layer weights only multiply
    assert_allclose(free.to_pandas()["reference"], [4 / 18, 12 / 18, 2 / 18, 1])
