"""The way through for periods on which Newton's method crawls."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _interior, _minimising
from tests.oracle_flows import Problem
from tests.problems import seeds


@settings(max_examples=40)
@given(seeds, st.sampled_from([0, 0.01]))
def test_it_finds_the_optimum_by_itself(seed, relax):
    problem = Problem(seed, (0.1, 1, 7.3))
    bs = [problem.A @ problem.events() for _ in range(2)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_minimising, "_CRAWL", 0)
        patch.setattr(_minimising.Newton, "_newton_step", None)
        flows = pickle.loads(pickle.dumps(problem.infer_periods(bs, relax=relax or None)))
    for at, b in enumerate(bs):
        assert_allclose(np.asarray(flows.period(at)), problem.flows(b, relax), rtol=1e-5, atol=1e-5)


def awkward(seed, n, m):
    """Groups whose members weigh from 0.01 to 100, and flows over nine orders of magnitude."""
    rng = np.random.default_rng(seed)
    chances = 1 / np.arange(1, n + 1)
    sides = [rng.choice(n, rng.integers(2, 6), False, chances / chances.sum()) for _ in range(m)]
    H = dh.DiHypergraph(({int(v): 10 ** rng.uniform(-2, 2) for v in side}, []) for side in sides)
    H.set_edge_attributes(dict(enumerate(10 ** rng.uniform(-3, 6, m))), "truth")
    return H, H.totals(weight="truth", member_weight="weight")[0], rng


@pytest.mark.parametrize("seed", range(4))
def test_member_weights_over_four_orders(seed):
    H, sent, _ = awkward(seed, 150, 140)
    flows = H.infer_flows({"day": sent}, member_weight="weight").period("day")
    assert flows.sent == pytest.approx(sent, rel=1.01e-6)
    assert flows.missed <= 1e-10


def test_thousands_of_counts_that_nearly_decide_the_flows():
    rng = np.random.default_rng(0)
    H = dh.DiHypergraph(
        ({int(v): 10 ** rng.uniform(-2, 2) for v in rng.choice(3500, 4, False)}, [])
        for _ in range(3200)
    )
    H.set_edge_attributes(dict(enumerate(truth := 10 ** rng.uniform(-1, 3, 3200))), "truth")
    sent = H.totals(weight="truth", member_weight="weight")[0]
    flows = H.infer_flows(sent, member_weight="weight", max_iter=120)
    assert np.abs(np.asarray(flows) - truth).sum() <= 1e-5 * truth.sum()


def test_a_tiny_relax_gives_the_nearest_counts():
    """As ε falls to 0, A f tends to the counts of greatest Poisson likelihood."""
    H, sent, rng = awkward(0, 40, 60)
    b = np.array(list(sent.values())) * rng.lognormal(0, 0.1, len(sent))
    flows = H.infer_flows(dict(zip(sent, b, strict=True)), member_weight="weight", relax=1e-7)
    ratios = dict(zip(sent, np.log(b / list(flows.sent.values())), strict=True))
    for key in H.edges:  # no flow can gain by growing, nor by shrinking unless it is 0
        slope = sum(own["weight"] * ratios[v] for v, _, own in H.incidences(key))
        assert slope < 1e-4
        assert slope > -1e-4 or flows[key] < 1e-12


def test_rounded_counts_of_a_large_period_are_refused_early():
    H, sent, _ = awkward(0, 1500, 700)
    rounded = {v: np.float32(count) for v, count in sent.items()}
    with pytest.raises(dh.InfeasibleError, match=r"float32.*tol=1e-06"):
        H.infer_flows(rounded, member_weight="weight", max_iter=25)


def test_newtons_method_goes_on_where_the_interior_point_method_fails(monkeypatch):
    monkeypatch.setattr(_minimising, "_CRAWL", 0)
    H = dh.from_arrays([0, 0, 1, 1], [2, 3, 2, 3], edge_weights=[9, 1, 1, 9])
    for name, value in (("_MOST_ITERATIONS", 1), ("_RIDGES", (-2,))):
        monkeypatch.setattr(_interior, name, value)
        f = np.asarray(H.infer_flows([1, 5, 0, 0], [0, 0, 4, 2]))
        assert_allclose(
            [f[0] + f[1], f[0] + f[2], f.sum(), f[0] * f[3] / f[1] / f[2]], [1, 4, 6, 81]
        )
