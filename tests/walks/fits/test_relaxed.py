"""The fit that trades nearness to p against nearness to the reference."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import rel_entr

import dihypergraph as dh
from tests.benchmarks import hard
from tests.benchmarks.hard import heavy_tailed
from tests.oracle import Dense
from tests.problems import (
    build,
    feasible_broadcast,
    load_jsonl,
    random_edges,
    stationary,
)
from tests.walks.cases import minimise_over_choices, rate


def test_relax_comes_nearer_as_it_shrinks():
    H = hard.heavy_tailed(300, 2000)
    walks = [H.broadcast_merw("uniform", relax=relax) for relax in (1, 0.1, 0.01, 0.001)]
    assert (np.diff([walk.p @ np.log(walk.p) for walk in walks]) < 0).all()
    assert all(np.abs(walk.step(walk.p) - walk.p).sum() < 1.01e-10 for walk in walks)


def test_a_relaxed_fit_of_no_use_says_so():
    H = dh.DiHypergraph([(0, 1), (1, 1), (1, 0), (1, 2), (2, 2), (2, 1)])
    assert "note" not in repr(H.broadcast_merw([1, 2, 2], relax=0.1))
    cut = H.broadcast_merw([3, 1, 2], relax=0.001)  # node 1 must send all it has to node 0
    assert cut.spectral_gap() < 1e-4
    for text in (repr(cut), " ".join(cut.summary().split())):
        assert "all but disconnected: teleport=" in text
    with pytest.warns(dh.DiHypergraphWarning, match="far from its target: teleport="):
        dh.DiHypergraph([(0, 1), (1, 2)]).broadcast_merw([8, 1, 1], relax=1, dangling="stay")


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
