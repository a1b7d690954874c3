"""Extreme scales, boundaries and large problems."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dihypergraph as dh
from tests.benchmarks import hard, workloads
from tests.problems import build, feasible_broadcast


@pytest.mark.parametrize("objective", ["rate", "kernel"])
@pytest.mark.parametrize("orders", [12, 40])
def test_tiny_entries_of_p_are_met_node_by_node(objective, orders):
    n = 25
    H = build(n, [(i, j, 1) for i in range(n) for j in (i - 1, i, i + 1) if 0 <= j < n])
    p = np.logspace(0, -orders, n)
    walk = H.broadcast_merw(p, objective=objective)
    assert_allclose(walk.step(p), p / p.sum(), rtol=2e-6, atol=0)


def test_tiny_coverage_does_not_hide_an_infeasible_p():
    H = build(60, [(range(40), [j], 1) for j in range(59)])
    with pytest.raises(dh.InfeasibleError) as caught:
        H.merge_merw("uniform", dangling="target")
    assert caught.value.nodes == [59]


@pytest.mark.parametrize("size", [40, 400])
def test_tiny_coverage_still_fits_the_hyperedges(size):
    H = build(500, [(range(size), [j], 1) for j in range(500)])
    p = np.linspace(1, 3, 500)
    walk = H.merge_merw(p, dangling="target")
    assert walk.coverage < 1e-50
    assert_allclose(np.asarray(walk.probabilities), p / p.sum(), rtol=1e-6)


def test_a_subnormal_weight_gives_finite_probabilities():
    H = build(2, [(0, 0, 1), (0, 1, 1e-320), (1, 0, 1)])
    assert_allclose(np.asarray(H.broadcast_merw([2, 1]).probabilities), [0.5, 0.5, 1], atol=1e-9)
    assert_allclose(np.asarray(H.random_walk().probabilities), [1, 0, 1], atol=1e-300)


def test_huge_weights_do_not_overflow():
    H = build(2, [(0, 0, 1e308), (0, [1, 1], 1e308), (1, 0, 1e308)])
    assert_allclose(H.broadcast_merw([1e308, 5e307]).step(0), [0.5, 0.5])


def test_a_probability_that_must_be_zero():
    H = dh.DiHypergraph([(0, 0), (0, 1), (1, 1)])
    assert H.broadcast_merw("uniform").probabilities[1] < 1e-9
    with pytest.raises(dh.ConvergenceError, match="newton") as caught:
        H.broadcast_merw("uniform", method="sinkhorn", max_iter=300)
    assert caught.value.fit.iterations == 300


def test_under_stay_a_node_in_no_tail_receives_nothing():
    H = dh.DiHypergraph([(0, 1), (0, 2), (1, 0)])
    walk = H.broadcast_merw("uniform", dangling="stay")
    assert dict(walk.probabilities) == pytest.approx({0: 1, 1: 0, 2: 1})
    H.remove_edge(0)
    with pytest.raises(dh.InfeasibleError):
        H.broadcast_merw("uniform", dangling="stay")


def test_a_source_that_differs_from_p_by_rounding_alone():
    H = dh.DiHypergraph([(0, 1), (0, 2), (1, 0)])
    walk = H.broadcast_merw([0.1, 0.1, 0.7], source=[1, 1, 7 + 1e-15], dangling="stay")
    assert walk.probabilities[1] == 0


def test_warm_start_saves_iterations_and_matches_labels():
    edges, p = feasible_broadcast(np.random.default_rng(0), 30, 3)
    p = dict(enumerate(p))
    first = build(30, edges).broadcast_merw(p)
    shuffled = dh.DiHypergraph((tail, head) for tail, head, _ in edges[::-1])
    again = shuffled.broadcast_merw(p, warm_start=first)
    assert again.fit.iterations <= 1 < first.fit.iterations
    assert_allclose(np.asarray(again.probabilities)[::-1], first.probabilities, atol=1e-8)


def test_progress_bar(capsys):
    edges, p = feasible_broadcast(np.random.default_rng(0), 9, 3)
    build(9, edges).broadcast_merw(p)
    assert not capsys.readouterr().err
    walk = build(9, edges).broadcast_merw(p, progress=True)
    assert f"{walk.fit.iterations} iterations" in capsys.readouterr().err


def test_many_blocks_give_one_result_whatever_the_threads(monkeypatch):
    rng, n = np.random.default_rng(0), 12_000
    tails = np.repeat(np.arange(n), 12)
    heads = np.stack([rng.permutation(tails) for _ in range(3)], axis=1)
    H, p = dh.DiHypergraph.from_arrays(tails, heads), rng.uniform(0.8, 1.2, n)
    for options in ({"p": p}, {"p": p, "relax": 0.5}, {}):
        results = []
        for threads in (1, 2):
            monkeypatch.setattr(dh.config, "threads", threads)
            walk = H.broadcast_merw(**options)
            results.append(np.asarray(walk.probabilities))
        assert_array_equal(*results)
        received = np.bincount(heads.ravel(), np.repeat(walk.p[tails] * results[0] / 3, 3))
        assert np.abs(received - walk.p).sum() < 2e-10


@pytest.mark.parametrize("size", [1, 3])
def test_p_over_twelve_orders_on_a_random_hypergraph(size):
    tails, heads, _ = workloads.expander(200, size)
    loops, p = np.arange(200)[:, None], 10 ** np.random.default_rng(0).uniform(-12, 0, 200)
    H = dh.DiHypergraph.from_arrays(np.r_[tails, loops], np.r_[heads, loops.repeat(size, axis=1)])
    assert_allclose(H.broadcast_merw(p).step(p), p / p.sum(), rtol=2e-6, atol=0)


def test_relax_comes_nearer_as_it_shrinks():
    H = hard.heavy_tailed(300, 2000)
    walks = [H.broadcast_merw("uniform", relax=relax) for relax in (1, 0.1, 0.01, 0.001)]
    assert (np.diff([walk.p @ np.log(walk.p) for walk in walks]) < 0).all()
    assert all(np.abs(walk.step(walk.p) - walk.p).sum() < 1.01e-10 for walk in walks)


def test_slow_mixing_needs_no_more_newton_steps():
    tails, heads, p = workloads.lattice(60)
    walk = dh.DiHypergraph.from_arrays(tails, heads).broadcast_merw(p, max_iter=12)
    assert np.abs(walk.step(p) - p).sum() < 1.01e-10


@pytest.mark.parametrize("n", [150, 900])
def test_free_p_on_a_graph_where_it_localises(n):
    rng = np.random.default_rng(0)
    A = np.diag(rng.uniform(0.2, 1, n - 1), 1)
    values, vectors = np.linalg.eigh(A + A.T)
    walk = dh.from_adjacency_tensor(A + A.T, 1).broadcast_merw()
    assert walk.fit.eigenvalue == pytest.approx(values[-1], rel=1e-10)
    assert_allclose(walk.p, vectors[:, -1] ** 2, atol=1e-7)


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


@pytest.mark.parametrize("rule", ["restart", "backoff"])
def test_a_tiny_dangling_mass_is_not_lost_in_rounding(rule):
    tails = "aa", "ab", "ac", "bc", "cc"
    H = dh.DiHypergraph((list(tail), head) for tail in tails for head in "ab")
    if rule == "backoff":
        H.add_edge(["b", "c"], "c")
    p = np.array([1, 1e-9, 1e-19])
    walk = H.merge_merw(p, objective="rate", dangling=rule)
    assert walk.transition(["b", "b"])[2] == pytest.approx(0.1, rel=1e-5)
    assert_allclose(walk.step(p), p / p.sum(), rtol=2e-6)


@pytest.mark.parametrize("objective", ["rate", "kernel"])
def test_potentials_stay_put_at_a_node_that_has_no_choice(objective):
    edges = [(0, 0), (0, 1), (1, 1), (1, 1, {"weight": 3}), (2, 2), (3, 3), (3, 0), (3, [0, 1])]
    for p in np.random.default_rng(0).dirichlet([5] * 4, size=40):
        walk = dh.DiHypergraph(edges).broadcast_merw(dict(enumerate(p)), objective=objective)
        assert_allclose(np.asarray(walk.probabilities), [1, 0, 0.25, 0.75, 1, 1, 0, 0], atol=1e-8)
        assert np.ptp(walk.fit.potentials) < 1e4
