"""The dual of a large matrix of senders and receivers."""

import numpy as np
import ot
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _minimising


def places(n, share, rng):
    tails, heads = np.nonzero(rng.random((n, n)) < share)
    points = rng.random((n, 2))
    costs = np.linalg.norm(points[tails] - points[heads], axis=1)
    order = rng.permutation(len(tails))
    return tails[order], heads[order], costs[order]


@pytest.mark.parametrize(("n", "share"), [(160, 1), (700, 0.05)])  # held dense, and sparse
@pytest.mark.parametrize("relax", [None, {"received": 0.1}])
def test_a_matrix_beside_sinkhorn_with_no_general_step(monkeypatch, n, share, relax):
    monkeypatch.setattr(_minimising, "search_by_period", None)
    rng = np.random.default_rng(0)
    (tails, heads, costs), (a, b) = places(n, share, rng), rng.dirichlet([9] * n, 2)
    H = dh.from_arrays(tails, heads, edge_weights=np.exp(-costs / 0.2))
    K = np.zeros((n, n))
    K[tails, heads] = np.exp(-costs / 0.2)
    if relax:  # a relaxed side scales by the power 1 / (1 + ε)
        K, v = K / K.sum(), np.ones(n)
        for _ in range(500):
            u = a / (K @ v)
            v = (b / (u @ K)) ** (1 / 1.1)
        plan = u[:, None] * K * v
    else:
        with np.errstate(divide="ignore"):
            plan = ot.sinkhorn(a, b, -np.log(K), 1, numItermax=10_000, stopThr=1e-14)
    assert_allclose(np.asarray(H.infer_flows(a, b, relax=relax)), plan[tails, heads], rtol=1e-6)


def test_weights_over_hundreds_of_orders_and_totals_that_disagree():
    rng = np.random.default_rng(1)
    rows, columns = rng.uniform(1, 2, (2, 150))
    tails, heads = np.divmod(np.arange(150**2), 150)
    H = dh.from_arrays(tails, heads, edge_weights=10.0 ** -(tails + heads))
    flows = H.infer_flows(rows * columns.sum(), columns * rows.sum())
    assert_allclose(np.asarray(flows), np.outer(rows, columns).ravel(), rtol=1e-6)
    with pytest.raises(dh.InfeasibleError, match="sent sums to"):
        H.infer_flows(rows, 2 * columns)


@pytest.mark.parametrize("senders", [150, 700])  # held dense, and sparse
def test_parallel_hyperedges_share_their_cell_by_weight(senders):
    rng = np.random.default_rng(2)
    tails = np.arange(senders).repeat(30_000 // senders)
    heads = rng.integers(senders, size=len(tails))
    weights, (u, v) = rng.lognormal(size=len(tails)), rng.lognormal(size=(2, senders))
    truth = u[tails] * weights * v[heads]
    H = dh.from_arrays(tails, heads, edge_weights=weights)
    flows = H.infer_flows(np.bincount(tails, truth), np.bincount(heads, truth))
    assert_allclose(np.asarray(flows), truth, rtol=1e-6)
    reference = weights * truth.sum() / weights.sum()
    assert flows.fit.divergence == pytest.approx(truth @ np.log(truth / reference))
