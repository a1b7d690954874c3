"""Analysis against dense linear algebra and closed forms."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.special import entr

import dihypergraph as dh
from tests import paper
from tests.oracle import Dense
from tests.problems import build, random_edges, seeds, shape_sets, stationary
from tests.small_walks import voters


def cesaro_limit(P):
    limit = (P + np.eye(len(P))) / 2
    for _ in range(40):
        limit = limit @ limit
        limit /= limit.sum(axis=1, keepdims=True)
    return limit


def absorbing(P, nodes):
    P = P.copy()
    P[nodes] = np.eye(len(P))[nodes]
    return cesaro_limit(P)


@settings(max_examples=200)
@given(seeds, st.sampled_from(["restart", "stay"]))
def test_linear_walks_of_every_structure(seed, rule):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 8))
    edges = [([i], [j], 1) for i, j in enumerate(rng.permutation(n).tolist()) if rng.random() < 0.9]
    edges += random_edges(rng, n, [(1, int(rng.integers(1, 3)))], int(rng.integers(1, 3)), 1)
    walk, dense = build(n, edges).random_walk(dangling=rule), Dense(n, edges, None, rule)
    uniform, start = np.full(n, 1 / n), rng.dirichlet(np.ones(n))
    P = dense.kernel(dense.a, uniform, uniform)

    assert_allclose(walk.p, uniform @ cesaro_limit(P), atol=1e-10)
    assert_allclose(walk.stationary_distribution(start), start @ cesaro_limit(P), atol=1e-10)
    assert walk.spectral_gap() == pytest.approx(
        1 - np.sort(np.abs(np.linalg.eigvals(P)))[-2],
        abs=1e-2 if walk.spectral_gap() > 0.9 else 1e-6,
    )
    powers = [np.linalg.matrix_power(P, t) for t in range(60)]
    assert_allclose(
        walk.mixing_curve(59, start), [np.abs(start @ Q - walk.p).sum() for Q in powers], atol=1e-12
    )
    recurrent = np.flatnonzero(np.diag(cesaro_limit(P)) > 1e-9)
    periods = [math.gcd(*(t for t, Q in enumerate(powers) if Q[i, i])) for i in recurrent]
    assert walk.period() == math.lcm(*periods)
    assert walk.is_ergodic() == bool(powers[-1].all())

    sure = absorbing(P, [0])[:, 0] > 1 - 1e-9
    free, times = sure & (np.arange(n) > 0), np.where(sure, 0, np.inf)
    times[free] = np.linalg.solve(np.eye(free.sum()) - P[free][:, free], np.ones(free.sum()))
    assert_allclose(walk.hitting_times(0), times)
    assert_allclose(walk.committor([0], [1]), absorbing(P, [0, 1])[:, 1], atol=1e-10)


def test_a_restart_can_be_part_of_a_cycle():
    walk = dh.DiHypergraph([(0, 1), (1, 2)]).broadcast_merw("uniform", dangling="restart")
    assert walk.hitting_times(0)[2] == pytest.approx(1, abs=1e-6)


@settings(max_examples=40)
@given(seeds, shape_sets, st.sampled_from(["restart", "target"]))
def test_gap_flows_and_entropy_of_any_walk(seed, shapes, rule):
    edges = random_edges(np.random.default_rng(seed), 4, shapes, tails=3)
    walk, dense = (
        build(4, edges).merw([1, 2, 2, 3], dangling=rule, relax=1),
        Dense(4, edges, None, rule),
    )
    x, p, basis = np.asarray(walk.probabilities), walk.p, null_space(np.ones((1, 4)))
    columns = [dense.step(x, walk.restart, p + 1e-20j * v).imag / 1e-20 for v in basis.T]
    radius = np.abs(np.linalg.eigvals(np.array(columns) @ basis)).max()
    assert walk.spectral_gap() == pytest.approx(1 - radius, abs=1e-4)
    mass = np.zeros(len(x))
    for tail in dense.tails:
        mass[dense.by_tail.get(tuple(sorted(tail)), [])] += dense.chance(tail, p)
    assert_allclose(np.asarray(walk.edge_flows()), mass * x, atol=1e-14)
    assert walk.entropy_rate() == pytest.approx(mass @ entr(x))
    assert walk.coverage == pytest.approx(mass @ x)


@pytest.mark.parametrize(("share", "gap"), paper.GAPS.items())
def test_the_papers_gaps(share, gap):
    H = dh.paper_broadcast_example(pairwise=True)
    walk = H.broadcast_merw(H.nodes(data="p"), [1 - share, share])
    assert walk.spectral_gap() == pytest.approx(gap, abs=5e-7)


def test_the_free_walk_on_a_graph_has_entropy_rate_log_mu():
    walk = dh.from_networkx(nx.karate_club_graph()).broadcast_merw(weight=None)
    assert walk.entropy_rate() == pytest.approx(np.log(6.725697727632), abs=1e-9)


@pytest.mark.parametrize("shapes", [{(1, 2): 2500}, {(1, 1): 9000}])
def test_sparse_solvers_agree_with_dense_ones(shapes):
    walk = dh.random_dihypergraph(700, shapes, seed=0).random_walk()
    P = walk.projected_kernel().toarray()
    assert_allclose(walk.p, stationary(P), atol=1e-13)
    assert walk.spectral_gap() == pytest.approx(
        1 - np.sort(np.abs(np.linalg.eigvals(P)))[-2], abs=1e-7
    )
    target = int(walk.p.argmax())
    rest = np.arange(700) != target
    times = np.linalg.solve(np.eye(699) - P[rest][:, rest], np.ones(699))
    assert_allclose(walk.hitting_times(target)[rest], times, rtol=1e-9)


def test_a_ring_of_100_001_nodes():
    n = 100_001
    i = np.arange(n)
    walk = dh.DiHypergraph.from_arrays(i, np.c_[(i + 1) % n, (i - 1) % n]).random_walk()
    assert walk.is_ergodic()
    assert_allclose(walk.p, 1 / n, rtol=1e-6)
    assert_allclose(walk.hitting_times(0), i * (n - i), rtol=1e-6)
    assert_allclose(walk.committor(0, n - 1), i / (n - 1), atol=1e-7)
    assert walk.spectral_gap() == pytest.approx(1 - np.cos(np.pi / n), rel=1e-4)


def test_mixing_time():
    walk = build(2, [(0, 0, 9), (0, 1, 1), (1, 0, 1), (1, 1, 9)]).random_walk()
    assert walk.mixing_time(1e-3, 0) == math.ceil(math.log(1e-3, 0.8))
    with pytest.raises(dh.ConvergenceError, match="max_steps"):
        walk.mixing_time(1e-3, 0, max_steps=5)
    with pytest.raises(dh.ConvergenceError, match="never"):
        dh.DiHypergraph([(0, 1), (1, 2), (2, 0)]).random_walk().mixing_time(0.1, 0)


def test_a_contractive_walk():
    walk = voters([0.3, 0.5, 0.6])  # x -> 0.3 + 0.4 x - 0.1 x²
    assert walk.is_contractive()
    (point,) = walk.fixed_points(seed=0)
    x = np.sqrt(12) - 3
    assert_allclose(point.distribution, [x, 1 - x])
    assert (point.spectral_gap, point.stability) == (pytest.approx(0.6 + 0.2 * x), "attracting")
    assert "contractive by" in " ".join(walk.summary().split())


def test_a_walk_that_is_not_contractive_and_converges():
    walk = build(8, paper.MERGES).merge_merw(paper.MERGE_P)
    assert not walk.is_contractive(sharp=True)
    assert len(walk.fixed_points(seed=0)) == 1
    for node in range(8):
        assert walk.mixing_curve(30, node)[-1] < 1e-9
    assert "p attracts" in " ".join(walk.summary().split())


def test_two_attracting_fixed_points():
    walk = voters([0.1, 0.1, 0.9, 0.9])  # x -> 0.1 + 0.8 (3 x² - 2 x³)
    points = sorted(walk.fixed_points(seed=0), key=lambda point: point.distribution[0])
    low = (1 - np.sqrt(0.5)) / 2
    assert_allclose([point.distribution[0] for point in points], [low, 0.5, 1 - low])
    assert_allclose([point.spectral_gap for point in points], [0.4, -0.2, 0.4])
    assert [point.stability for point in points] == ["attracting", "repelling", "attracting"]
    assert walk.stationary_distribution([0.499, 0.501])[0] == pytest.approx(low)
    with pytest.raises(dh.ConvergenceError, match="never"):
        walk.mixing_time(0.01, 0)


def test_relax_finds_a_repelling_fixed_point_near_the_target():
    H = dh.DiHypergraph([([0, 0, 0], 0), ([0, 0, 1], 0), ([0, 1, 1], 1), ([1, 1, 1], 1)])
    assert_allclose(H.merge_merw([0.45, 0.55], relax=0.1).p, 0.5)


def test_a_walk_that_cycles_has_its_fixed_point_inside():
    assert_allclose(voters([1, 1, 0, 0]).stationary_distribution([0.9, 0.1]), 0.5)


def test_spacey_path_visits_as_the_fixed_point_says():
    walk = voters([0.3, 0.5, 0.6])
    assert walk.spacey_path(20_000, seed=0).count(0) / 20_001 == pytest.approx(
        np.sqrt(12) - 3, abs=0.02
    )
    assert walk.spacey_path(50, seed=1) == walk.spacey_path(50, seed=1)


def test_spacey_path_draws_from_its_history():
    H = dh.DiHypergraph([(["a", "a"], "b"), (["a", "b"], "a"), (["b", "b"], "c")])
    paths = [H.random_walk().spacey_path(2, seed, start="a", prior=1e-12) for seed in range(300)]
    assert {tuple(path) for path in paths} == {("a", "b", "a"), ("a", "b", "c")}
    assert sum(path[2] == "a" for path in paths) == pytest.approx(150, abs=30)


@pytest.mark.parametrize(
    ("method", "arguments"),
    [("period", ()), ("hitting_times", (0,)), ("committor", (0, 1))],
)
def test_linear_questions_to_a_nonlinear_walk(method, arguments):
    with pytest.raises(dh.DiHypergraphError, match=r"linear walk.*Use \w+\("):
        getattr(voters([0.3, 0.5, 0.6]), method)(*arguments)


def test_a_conserved_share_is_neutral():
    walk = voters([0, 0.5, 1])  # x -> x
    points = walk.fixed_points([[0.2, 0.8], [0.7, 0.3]])
    assert_allclose([point.distribution[0] for point in points], [0.5, 0.2, 0.7])
    assert [point.stability for point in points] == ["neutral"] * 3
    assert "p is neutral" in " ".join(walk.summary().split())
