"""A start for one large period, from the flows that single counts decide."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _minimising


@pytest.mark.parametrize("rate", [0.3, 2])
def test_peeling_a_large_period_changes_no_flow(rate, monkeypatch):
    rng = np.random.default_rng(0)
    H = dh.DiHypergraph((u, head[: 1 + u % 3]) for u, *head in rng.zipf(1.25, (3000, 4)) % 900)
    truth = rng.poisson(rate, 3000)
    totals = [dict(zip(H, side @ truth, strict=True)) for side in H.to_incidence_matrices()]
    monkeypatch.setattr(_minimising, "MOST_DENSE", 0)
    peeled = H.infer_flows(*totals)
    monkeypatch.setattr(_minimising, "MOST_DENSE", 10_000)
    assert_allclose(np.asarray(peeled), np.asarray(H.infer_flows(*totals)), atol=1e-5)
