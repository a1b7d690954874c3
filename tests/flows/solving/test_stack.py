"""Several periods as one problem: their live hyperedges and reached counts, laid end to end."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _stack
from tests.oracle_flows import Problem
from tests.problems import seeds


@settings(max_examples=25)
@given(seeds, st.sampled_from([None, 0.1]))
def test_each_period_is_its_own_problem(seed, relax):
    problem = Problem(seed)
    bs = [problem.A @ problem.events() * scale for scale in (1, 0, 1e9, 1e-9, 1)]
    flows = problem.infer_periods(bs, relax=relax)
    expected = [np.asarray(problem.infer(b, relax=relax)) for b in bs]
    for t, own in enumerate(expected):
        assert_allclose(np.asarray(flows.period(t)), own, atol=1e-7 * own.sum())
    assert_allclose(np.asarray(flows), sum(expected), atol=1e-7 * sum(expected).sum())


def test_hyperedges_that_are_sorted_for_the_cache_keep_their_flows(monkeypatch):
    monkeypatch.setattr(_stack, "_UNSORTED", 1)
    rng = np.random.default_rng(0)
    tails, heads = np.divmod(rng.permutation(16), 4)
    sent, received = rng.dirichlet([1] * 4, 2)
    flows = dh.from_arrays(tails, heads).infer_flows(sent, received)
    assert_allclose(np.asarray(flows), sent[tails] * received[heads])
