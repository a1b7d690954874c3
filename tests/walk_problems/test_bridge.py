"""Plans against closed forms, and against a dense judge of plans and certificates."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.model import _choices
from dihypergraph.walk_problems import _bridge
from tests.oracle_steering import awkward_walk, judge

LEAK = dh.DiHypergraph([("a", "a"), ("a", "b"), ("b", "b")]).random_walk()


def test_awkward_problems_are_solved_or_proved_out_of_reach():
    verdicts = [judge(seed, most_steps=30) for seed in range(50)]
    assert 5 < verdicts.count("out of reach") < verdicts.count("solved")


@pytest.mark.parametrize("seed", [189, 1371, 2534, 3246, 4077, 6956])
def test_targets_that_hang_on_shares_of_very_different_sizes(seed):
    assert judge(seed) == ("solved" if seed in (1371, 2534) else "out of reach")


def test_the_forms_that_large_problems_take(monkeypatch):
    """Flows are recomputed, pivots are subtracted, and the Hessian is never a matrix."""
    monkeypatch.setattr(_bridge, "_KEPT", 100)
    monkeypatch.setattr(_bridge, "_MOST_FOR_MATRIX", 0)
    monkeypatch.setattr(_choices, "_WRITTEN_OUT", 0)
    assert {judge(seed, most_steps=5) for seed in range(50, 90)} == {"solved", "out of reach"}


@pytest.mark.parametrize(("steps", "kept"), [(1, 0.3), (40, 1e-30), (500, 0.5), (1500, 1e-3)])
def test_a_leak_in_closed_form(steps, kept):
    """One path stays at a, and has the chance 2^-steps. All others are scaled alike."""
    plan = LEAK.steer("a", {"a": kept, "b": 1 - kept}, steps)
    log_stay = -steps * np.log(2)
    cost = kept * (np.log(kept) - log_stay) + (1 - kept) * (
        np.log1p(-kept) - np.log1p(-np.exp(log_stay))
    )
    assert plan.divergence == pytest.approx(cost, rel=1e-8, abs=1e-14)
    leaving = (0.5 ** np.arange(steps + 1) - 0.5**steps) / (1 - 0.5**steps)
    assert_allclose(plan.distributions[:, 0], kept + (1 - kept) * leaving, rtol=2e-6)


def test_on_a_graph_it_scales_the_matrix_of_all_steps():
    import ot

    rng = np.random.default_rng(0)
    P, (start, target) = rng.dirichlet(np.ones(6) / 3, 6), rng.dirichlet(np.ones(6), 2)
    joint = start[:, None] * np.linalg.matrix_power(P, 3)
    coupling = ot.sinkhorn(start, target, -np.log(joint), 1, stopThr=1e-14)
    plan = dh.from_adjacency_tensor(P, tail_size=1).random_walk().steer(start, target, 3)
    assert plan.divergence == pytest.approx(np.sum(coupling * np.log(coupling / joint)), rel=1e-8)


@pytest.mark.parametrize("more", [-1e-7, 0, 1e-7])
def test_a_step_cannot_choose_within_a_head(more):
    """At best, half of a moves to b in each step."""
    walk = dh.DiHypergraph([("a", "a"), ("a", ["a", "b"]), ("b", "b")]).random_walk()
    target = [1 / 32 - more, 31 / 32 + more]
    if more > 0:
        with pytest.raises(dh.InfeasibleError, match=r"'a', which must receive at least 0\.03125"):
            walk.steer("a", target, 5)
    else:
        assert_allclose(walk.steer("a", target, 5).distributions[-1], target, atol=1e-10)


def test_the_hessian_is_the_derivative_of_the_gradient():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        walk = awkward_walk(rng)[1]
        n, choices = len(walk.nodes), _choices.Choices(walk._state.kernel)
        dual = _bridge.BridgeDual(choices, np.eye(n)[0], np.arange(n), np.full(n, 1 / n), 4)
        theta, v = rng.normal(size=(2, n))
        slope = (
            dual.start(theta + 1e-5 * v).received - dual.start(theta - 1e-5 * v).received
        ) / 2e-5
        assert_allclose(dual.hessian(dual.start(theta)).matvec(v), slope, atol=1e-8)
