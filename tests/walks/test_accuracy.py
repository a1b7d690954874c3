"""Ill-conditioned chains, spectra and fixed points, against closed forms and exact arithmetic."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.numerics import _absorption, _elimination
from tests.benchmarks.hard import heavy_tailed
from tests.problems import build, load_jsonl, seeds


def birth_and_death(up):
    """Each node goes up with its chance, and otherwise down. The ends have loops."""
    i, up = np.arange(len(up)), np.asarray(up)
    heads = np.r_[np.minimum(i + 1, i[-1]), np.maximum(i - 1, 0)]
    return dh.from_arrays(np.r_[i, i], heads, edge_weights=np.r_[up, 1 - up]).random_walk()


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
    down = [Fraction(10)]  # the time from each node to the one below, from the top
    for _ in range(n - 2):
        down.append(10 + 9 * down[-1])
    expected = np.cumsum(down[::-1]).astype(float)
    assert_allclose(birth_and_death([0.9] * n).hitting_times(0)[1:], expected, rtol=1e-10)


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


def assert_kac(walk):
    p, node = walk.stationary_distribution(), int(walk.p.argmin())
    back = 1 + walk.transition([walk.nodes[node]]) @ walk.hitting_times([walk.nodes[node]])
    assert back * p[node] == pytest.approx(1, rel=1e-9)
    return p


def test_a_relaxed_mail_core_gets_its_answers():
    assert_kac(heavy_tailed().broadcast_merw("uniform", relax=0.1))


def test_the_relaxed_core_of_the_questions_converges():
    core = load_jsonl("qna-math.jsonl").reverse().strongly_connected_core()
    walk = core.broadcast_merw("uniform", relax=0.1)
    assert np.abs(walk.step(walk.p) - walk.p).sum() < 1.01e-10
    assert (np.abs(assert_kac(walk) - walk.p).sum() > 1e-6) == ("not exact" in repr(walk))


def test_a_p_that_is_only_nearly_stationary_says_so():
    walk = heavy_tailed(300, 2000).broadcast_merw("uniform", relax=0.001, tol=1e-6)
    assert np.abs(assert_kac(walk) - walk.p).sum() > 1e-6
    assert "p is not exact" in repr(walk)


def circulant(n, steps):
    i = np.arange(n)[:, None]
    return dh.from_arrays(i, (i + steps) % n)


@pytest.mark.parametrize("n", [700, 1000, 2000, 20_000])
@pytest.mark.parametrize("steps", [[1, 2], [0, 1]], ids=["ring", "lazy cycle"])
def test_rings(n, steps):
    H, gap = circulant(n, steps), 2 * np.sin(np.pi / (2 * n)) ** 2  # 1 − cos(π / n)
    assert H.random_walk().spectral_gap() == pytest.approx(gap, rel=1e-6)
    assert H.random_walk(teleport=0.1).spectral_gap() == pytest.approx(0.1 + 0.9 * gap, rel=1e-9)


def test_a_ring_whose_outermost_eigenvalue_is_far_from_one():
    n, steps = 1501, [1, 4, 7, -2]  # all but periodic
    moduli = np.abs(np.fft.fft(np.bincount(np.mod(steps, n), minlength=n)))[1:] / 4
    assert circulant(n, steps).random_walk().spectral_gap() == pytest.approx(
        1 - moduli.max(), rel=1e-6
    )


def test_a_torus_with_a_drift():
    i, j = np.divmod(np.arange(3600), 60)
    heads = np.c_[(i + 1) % 60 * 60 + j, i * 60 + (j + 1) % 60, i * 60 + j]
    waves = np.exp(2j * np.pi * np.arange(60) / 60)
    moduli = np.sort(np.abs(1 + waves[:, None] + waves).ravel()) / 3
    walk = dh.from_arrays(i * 60 + j, heads).random_walk()
    assert walk.spectral_gap() == pytest.approx(1 - moduli[-2], rel=1e-7)


@pytest.mark.parametrize("n", [50, 500, 4000])
def test_a_drifting_chain(n):
    gap = birth_and_death([0.9] * n).spectral_gap()
    assert gap == pytest.approx(1 - 0.6 * np.cos(np.pi / n), rel=1e-7)


def test_a_drift_into_a_sink():
    n = 2000
    edges = [(i, i + 1, 9) for i in range(n)] + [(i, i - 1 if i else n, 1) for i in range(n)]
    walk = build(n + 1, edges).random_walk(dangling="stay")
    assert walk.spectral_gap() == pytest.approx(1 - 0.6 * np.cos(np.pi / (n + 1)), rel=1e-7)


def test_a_tiny_gap_keeps_its_digits():
    walk = build(2, [(0, 0, 1), (0, 1, 1e-20), (1, 1, 1), (1, 0, 3e-20)]).random_walk()
    assert walk.spectral_gap() == pytest.approx(4e-20, rel=1e-10, abs=0)


def test_the_gap_of_a_localised_free_walk():
    G = nx.lollipop_graph(6, 400)
    G.add_edges_from((v, v) for v in range(6))
    moduli = np.sort(np.abs(np.linalg.eigvalsh(nx.to_numpy_array(G))))
    gap = dh.from_networkx(G).broadcast_merw().spectral_gap()
    assert gap == pytest.approx(1 - moduli[-2] / moduli[-1], rel=1e-8)


@pytest.mark.parametrize("n", [400, 900])
def test_eigenvalues_made_of_rounding_errors_are_refused(n):
    i = np.arange(n)
    heads = np.c_[np.minimum(i + 2, n - 1), np.minimum(i + 2, n - 1), np.maximum(i - 1, 0)]
    try:
        gap = dh.from_arrays(i, heads).random_walk().spectral_gap()
    except dh.ConvergenceError as error:
        assert "roughly" in str(error)  # noqa: PT017
    else:  # the least of (2 z² + 1 / z) / 3, which the radius nears as n grows
        assert gap == pytest.approx(1 - 4 ** (1 / 3) / 2, rel=0.01)


@pytest.mark.parametrize("mixing", [0.3, 0.003])
def test_communities_against_all_eigenvalues(mixing):
    H = dh.planted_dihypergraph([40] * 30, {(1, 2): 9000}, mixing, seed=0).strongly_connected_core()
    walk = H.random_walk()
    moduli = np.sort(np.abs(np.linalg.eigvals(walk.projected_kernel().toarray())))
    assert walk.spectral_gap() == pytest.approx(1 - moduli[-2], rel=1e-6)


def test_a_node_that_takes_no_part_keeps_its_mass():
    H = dh.DiHypergraph([(["A", "B"], "C")])
    H.add_node("D")
    walk = H.random_walk(dangling="stay")
    for p in (
        walk.p,
        walk.stationary_distribution(),
        H.merw("uniform", dangling="stay", relax=1).p,
    ):
        assert_allclose(p, [0, 0, 0.75, 0.25], atol=1e-7)
    assert "depend on the start" in " ".join(walk.summary().split())


@pytest.mark.filterwarnings("ignore:The walk ends far")
@settings(max_examples=25)
@given(seeds, st.sampled_from(["stay", "backoff"]), st.booleans())
def test_the_fixed_point_is_where_a_long_run_ends(seed, rule, fitted):
    rng = np.random.default_rng(seed)
    edges = [
        (rng.integers(5, size=2).tolist(), rng.integers(5, size=rng.integers(1, 3)).tolist(), 1)
        for _ in range(3)
    ]
    H, start = build(5, edges), rng.dirichlet([3] * 5)
    if fitted and rule == "stay":
        walk = H.merw(start, dangling=rule, relax=1)
        found = walk.p
    else:
        walk = H.random_walk(dangling=rule)
        found = walk.stationary_distribution(start)
    half, end = walk.simulate(4000, start).distributions[[2000, 4000]]
    assert np.abs(found - end).sum() <= 4 * np.abs(end - half).sum() + 1e-6


def test_the_end_depends_on_the_path():
    edges = [
        (["A", "B"], "C", {"weight": 1}),
        (["A", "A"], "D"),
        (["A", "A"], "A", {"weight": 200}),
    ]
    edges += [(["A", "B"], ["A", "B"], {"weight": 200})]  # so slow that it is followed as a flow
    walk, start = dh.DiHypergraph(edges).random_walk(dangling="stay"), {"A": 1, "B": 3}
    end = walk.simulate(12_000, start).distributions[-1]
    assert end[0] < 1e-11
    assert_allclose(walk.stationary_distribution(start), end, atol=1e-7)


def test_an_optimum_whose_potentials_no_float_can_hold():
    """θ is about (−7e21, 0, 7e21), and the mean of its ends, about −53, decides hyperedge 5."""
    heads = [(2, 2), (0, 1), (2, 0), (0, 2), (1, 1), (2, 0), (0, 1), (1, 0), (1, 2), (0, 1), (1, 0)]
    H = dh.from_arrays(np.repeat([0, 1, 2], [4, 3, 4]), np.array(heads))
    p = np.array([1.7903606631422967e-23, 1, 1.702570193221402e-23])
    walk = H.broadcast_merw(p, objective="kernel")
    assert_allclose(walk.step(p), p, rtol=1e-6)
    # With θ = (−d, 0, d), the form x ∝ exp(p_i h·θ) gives these ratios, and so proves the optimum.
    x = np.asarray(walk.probabilities)
    d = np.log([x[0] / x[2], x[2] / x[1], x[8] / x[7]]) / [p[0], p[0] / 2, p[2]]
    assert_allclose(d, d[0], rtol=1e-8)
    assert (x[5] > 0, x[6]) == (True, 0)
