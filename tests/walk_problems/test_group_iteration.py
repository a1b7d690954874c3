"""Group shares by one fixed-point iteration on θ, π and the groups' multipliers η together."""

import numpy as np
import pytest

import dihypergraph as dh
from dihypergraph.solver._fit import Monitor
from dihypergraph.walk_problems import _group_iteration
from dihypergraph.walks.fits import _groups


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


@pytest.mark.parametrize("seed", range(3))
def test_one_round_moves_time_towards_the_group_that_lacks_it(seed, monkeypatch):
    """Anderson's method can undo a wrong sign, so the rounds are run without it."""
    monkeypatch.setattr(_group_iteration.Anderson, "next", lambda self, image, change: image)
    monkeypatch.setattr(_groups, "multipliers", None)
    H = dh.planted_dihypergraph([20, 20], {(1, 2): 400}, mixing=0.8, seed=seed)
    walk = H.broadcast_merw({0: 0.7, 1: 0.3}, groups="community", teleport=0.5)
    assert walk.p[:20].sum() == pytest.approx(0.7)
