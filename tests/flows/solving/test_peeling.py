"""A start for one large period, from the flows that single counts decide."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _minimising
from dihypergraph.flows.solving._peeling import peeled_start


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


@pytest.mark.parametrize("rate", [0.3, 2])
def test_the_start_meets_the_counts_and_leaves_the_solver_a_smaller_core(rate, monkeypatch):
    def spy(dual, solve):
        theta = peeled_start(dual, lambda core: sizes.append(len(core.b)) or solve(core))
        assert dual.start(theta).error < 1e-8
        sizes.append(len(dual.b))
        return theta

    rng, sizes = np.random.default_rng(0), []
    H = dh.DiHypergraph((u, head) for u, *head in rng.zipf(1.25, (300, 3)) % 200)
    truth = rng.poisson(rate, 300)
    monkeypatch.setattr(_minimising, "MOST_DENSE", 0)
    monkeypatch.setattr(_minimising, "peeled_start", spy)
    H.infer_flows(*(dict(zip(H, side @ truth, strict=True)) for side in H.to_incidence_matrices()))
    core, whole = sizes
    assert core < whole / 2
