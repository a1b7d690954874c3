"""Parts of a solver whose faults would only make it slower."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.solver._fit import Monitor
from dihypergraph.solver._newton import Newton
from dihypergraph.walks.fits import _groups
from tests.benchmarks import workloads
from tests.problems import build, feasible_broadcast, random_edges


def last_dual(monkeypatch, fit):
    """The dual that Newton's method was last given."""
    seen, run = [], Newton.run

    def spy(newton):
        seen.append(newton.dual)
        return run(newton)

    monkeypatch.setattr(Newton, "run", spy)
    monkeypatch.setattr(_groups, "iterate_groups", lambda *_: (None, np.inf))
    fit()
    return seen[-1]


def problems():
    rng = np.random.default_rng(0)
    mixed = build(5, random_edges(rng, 5, [(2, 1), (1, 2)]))
    edges, p = feasible_broadcast(rng, 5, 3)
    linear = build(5, edges)
    return {
        "exact": lambda: linear.broadcast_merw(p, objective="kernel"),
        "restart": lambda: mixed.merw("uniform"),
        "jumps": lambda: mixed.merw([1, 2, 3, 4, 5], teleport=0.2, dangling="backoff"),
        "groups": lambda: mixed.broadcast_merw(
            "uniform", groups=dict(enumerate("aabbb")), teleport=0.2, pivot="any", self_loops=False
        ),
        "penalty": lambda: mixed.merw([1, 2, 3, 4, 5], relax=0.7, dangling="stay"),
        "stationary": lambda: linear.broadcast_merw([1, 2, 3, 4, 5], relax=0.7),
    }


@pytest.mark.parametrize("name", problems())
def test_the_hessian_is_the_derivative_of_the_gradient(name, monkeypatch):
    dual = last_dual(monkeypatch, problems()[name])
    stiff = max(getattr(dual, "epsilon", 1), 1)
    point, step = dual.start(np.random.default_rng(1).normal(size=5) / stiff), 1e-5 / stiff
    hessian = dual.hessian(point)
    for v in np.eye(5):
        ahead, behind = (dual.move(point, h * v).gradient for h in (step, -step))
        assert_allclose(hessian.matvec(v), (ahead - behind) / (2 * step), atol=1e-8 * stiff)


def test_matrix_scaling_alone_fits_single_heads_that_mix_fast():
    tails, heads, p = workloads.expander(500, head_size=1, degree=30)
    walk = dh.from_arrays(tails, heads).broadcast_merw(p)
    assert walk.fit.iterations == 1
    assert np.abs(walk.step(p) - p).sum() < 1e-10


@pytest.mark.parametrize("rounds", [0, 12])
def test_newton_stands_behind_the_iteration_for_group_shares(monkeypatch, rounds):
    H = dh.planted_dihypergraph([10, 30, 20], {(2, 2): 90}, seed=0)
    options = {"groups": "community", "pivot": "any", "teleport": 0.15}
    with monkeypatch.context() as patch:
        patch.setattr(_groups, "multipliers", None)
        quick = H.broadcast_merw("uniform", **options)
    iterate = _groups.iterate_groups

    def cut_short(dual, theta, monitor):
        monitor.record(1.0)
        return iterate(dual, theta, Monitor(monitor.tol, 2 * rounds, False))

    monkeypatch.setattr(_groups, "iterate_groups", cut_short)
    np.testing.assert_allclose(H.broadcast_merw("uniform", **options).p, quick.p, rtol=1e-7)
