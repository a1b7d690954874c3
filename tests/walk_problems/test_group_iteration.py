"""Group shares by one fixed-point iteration on θ, π and the groups' multipliers η together."""

import numpy as np
import pytest

import dihypergraph as dh
from dihypergraph.solver._fit import Monitor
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
