"""A linear walk as a finite Markov chain."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.analysis.chains import birth_and_death
from tests.oracle import Dense
from tests.problems import build, random_edges, seeds, stationary
from tests.small_walks import voters
from tests.walks.cases import Case, kinds


@pytest.mark.parametrize("half", [20, 300, 2000])
def test_two_wells_share_the_mass(half):
    if half > 100 and np.finfo(np.longdouble).maxexp <= 1024:
        pytest.skip("the barrier is past the range of this platform's floats")
    away = birth_and_death([0.125] * half + [0.5] + [0.875] * half)
    assert away.p[:half].sum() == pytest.approx(0.5, rel=1e-10)
    towards = birth_and_death([0.875] * half + [0.5] + [0.125] * half)
    assert towards.committor(0, 2 * half)[half] == pytest.approx(0.5, rel=1e-10)


@pytest.mark.parametrize("n", [15, 16, 300])
def test_hitting_times_against_the_drift(n):
    if n > 100 and np.finfo(np.longdouble).maxexp <= 1024:
        pytest.skip("the times are past the range that this platform's floats can solve for")
    down = [Fraction(10)]  # the time from each node to the one below, from the top
    for _ in range(n - 2):
        down.append(10 + 9 * down[-1])
    expected = np.cumsum(down[::-1]).astype(float)
    assert_allclose(birth_and_death([0.9] * n).hitting_times(0)[1:], expected, rtol=1e-10)


@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(50, 50), nx.random_regular_graph(8, 2500, seed=0)]
)
@pytest.mark.parametrize("orders", [0, 30])
def test_a_large_reversible_chain_has_its_weighted_degrees(graph, orders):
    ends = np.array(nx.convert_node_labels_to_integers(graph).edges)
    weights = np.tile(10 ** np.random.default_rng(0).uniform(-orders, 0, len(ends)), 2)
    walk = dh.from_arrays(ends.T.ravel(), ends.T[::-1].ravel(), edge_weights=weights).random_walk()
    degrees = np.bincount(ends.T.ravel(), weights)
    assert_allclose(walk.p, degrees / degrees.sum(), rtol=1e-10)
    back = 1 + walk.transition(7) @ walk.hitting_times(7)  # Kac's lemma
    assert back == pytest.approx(degrees.sum() / degrees[7], rel=1e-10)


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


@settings(max_examples=100)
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


@pytest.mark.parametrize(
    ("method", "arguments"),
    [("period", ()), ("hitting_times", (0,)), ("committor", (0, 1))],
)
def test_linear_questions_to_a_nonlinear_walk(method, arguments):
    with pytest.raises(dh.DiHypergraphError, match=r"linear walk.*Use \w+\("):
        getattr(voters([0.3, 0.5, 0.6]), method)(*arguments)


@settings(max_examples=75)
@given(seeds, kinds)
def test_chains(seed, kind):
    case = Case(seed, True, *kind, unequal=False)
    walk, n = case.walk, case.n
    P = case.dense.kernel(case.theta, case.p)
    assert_allclose(walk.stationary_distribution(0), cesaro_limit(P)[0], atol=1e-9)
    assert walk.is_ergodic() == bool(np.linalg.matrix_power(P > 0, 60).all())
    powers = [np.linalg.matrix_power(P > 0, t) for t in range(30)]
    recurrent = np.flatnonzero(np.diag(cesaro_limit(P)) > 1e-9)
    periods = [np.gcd.reduce([t for t, Q in enumerate(powers) if Q[i, i]]) for i in recurrent]
    assert walk.period() == np.lcm.reduce(periods)
    assert_allclose(walk.committor(0, 1), absorbing(P, [0, 1])[:, 1], atol=1e-8)
    if walk.is_ergodic():
        times = np.linalg.solve(np.eye(n - 1) - P[1:, 1:], np.ones(n - 1))
        assert_allclose(walk.hitting_times(0)[1:], times, rtol=1e-7)


def test_the_period_of_separate_cycles_is_their_least_common_multiple():
    H = dh.DiHypergraph([("a", "b"), ("b", "a"), ("x", "y"), ("y", "z"), ("z", "x")])
    assert H.random_walk().period() == 6


@pytest.mark.parametrize(("a", "b"), [([0], [0]), ([0, 1], [1, 2]), ([0], [0, 1, 2])])
def test_the_sets_of_a_committor_may_not_share_a_node(a, b):
    walk = dh.DiHypergraph([(0, 1), (1, 2), (2, 3), (3, 0)]).random_walk()
    with pytest.raises(dh.DiHypergraphError, match=r"both|common|share"):
        walk.committor(a, b)


def test_two_closed_classes_share_a_start_by_its_chances_of_ending_in_each():
    walk = build(3, [([0], [0], 1), ([1], [1], 1), ([2], [0], 1), ([2], [1], 3)]).random_walk()
    assert_allclose(walk.stationary_distribution(2), [0.25, 0.75, 0])
    found = walk.ergodicity()
    assert "has 2 closed classes" in found.reason
    assert sorted(found.witness) == [0, 0, 1]
    assert_allclose(walk.step(found.witness), found.witness)


def test_closed_classes_of_different_sizes_keep_what_they_start_with():
    walk = dh.DiHypergraph([(0, 0), (1, 2), (2, 3), (3, 1)]).random_walk()
    assert_allclose(walk.stationary_distribution({0: 0.4, 1: 0.6}), [0.4, 0.2, 0.2, 0.2])
    assert "period 3" in dh.DiHypergraph([(1, 2), (2, 3), (3, 1)]).random_walk().ergodicity().reason
