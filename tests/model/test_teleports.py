"""Teleports: what they add to a reference, and what they do in a finished walk."""

import io
import pickle
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import entr, softmax

import dihypergraph as dh
from tests.problems import seeds
from tests.walks.cases import Case, kinds


@settings(max_examples=60)
@given(seeds, st.booleans(), kinds)
def test_every_view_of_the_law_matches_the_dense_model(seed, linear, kind):
    case = Case(seed, linear, *kind)
    walk, dense, theta, q = case.walk, case.dense, case.theta, case.rng.dirichlet([1] * case.n)
    P = dense.kernel(theta, q)
    assert_allclose(walk.step(q), q @ P, atol=1e-11)
    assert_allclose(walk.projected_kernel(q).toarray(), P, atol=1e-11)
    assert_allclose(walk.projected_operator(q).T @ np.eye(case.n), P.T, atol=1e-11)
    assert_allclose(walk.p @ dense.kernel(theta, walk.p), walk.p, atol=1e-9)
    flows = dense.flows(theta, walk.p)
    assert_allclose(np.asarray(walk.edge_flows()), flows[:-1], atol=1e-11)
    assert walk.coverage == pytest.approx(1 - flows[-1], abs=1e-11)
    for tail in dense.tails[::5]:
        assert_allclose(walk.transition(tail), dense.law(tail, theta), atol=1e-11)
    for sharp in (False, True):
        bound = dense.bound(theta, sharp)
        assert walk.contraction_bound(sharp) == pytest.approx(bound, abs=1e-10)
        assert abs(bound - 1) < 1e-9 or walk.is_contractive(sharp) == (bound < 1)
    dh.save(walk, file := io.BytesIO())
    for back in (dh.load(io.BytesIO(file.getvalue())), pickle.loads(pickle.dumps(walk))):
        assert (repr(back), back.step(q).tolist()) == (repr(walk), walk.step(q).tolist())
        assert back.to_pandas().equals(walk.to_pandas())
    assert pickle.loads(pickle.dumps(walk.probabilities)) == walk.probabilities


@settings(max_examples=30)
@given(seeds, st.booleans(), st.sampled_from([0.3, 0.01]))
def test_the_fit_is_the_optimum_by_every_route(seed, linear, teleport):
    case = Case(seed, linear, teleport, fitted=True)
    walk, p, dense = case.walk, case.p, case.dense
    assert walk.fit.divergence == pytest.approx(dense.least_rate(p)[0], abs=1e-7)
    assert case.fit(p, warm_start=walk, **case.options).fit.iterations <= 1
    q = case.rng.dirichlet([2] * case.n)
    moved = case.fit(p, source=q, **case.options)
    assert_allclose(q @ dense.kernel(moved.fit.potentials, q), p, atol=1e-9)
    if teleport > 0.1:
        scaled = case.fit(p, method="sinkhorn", **case.options)
        assert_allclose(np.asarray(scaled.probabilities), walk.probabilities, atol=1e-7)


@settings(max_examples=30)
@given(seeds, st.booleans(), kinds)
def test_gap_entropy_and_ranking(seed, linear, kind):
    case = Case(seed, linear, *kind, unequal=False)
    walk, dense, theta, n = case.walk, case.dense, case.theta, case.n
    basis = np.linalg.svd(np.ones((1, n)))[2][1:]
    columns = [
        (
            (q := walk.p + 1e-6 * v) @ dense.kernel(theta, q)
            - (q := walk.p - 1e-6 * v) @ dense.kernel(theta, q)
        )
        / 2e-6
        for v in basis
    ]
    radius = np.abs(np.linalg.eigvals(np.array(columns) @ basis.T)).max()
    assert walk.spectral_gap() == pytest.approx(1 - radius, abs=1e-4 if radius > 0.1 else 0.1)
    entropy = 0
    for unit, mass in dense.masses(walk.p).items():
        x, fires = softmax(dense.logits(unit, theta)), [row >= 0 for row, *_ in dense.units[unit]]
        by_row = np.bincount(np.array([row for row, *_ in dense.units[unit]])[fires], x[fires])
        entropy += mass * (entr(by_row).sum() + entr(max(1 - x[fires].sum(), 0)))
    assert walk.entropy_rate() == pytest.approx(entropy, abs=1e-9)
    events = list(product(dense.tails[::3], range(n)))
    laws = np.array([walk.transition(tail) for tail, _ in events])
    own = laws[range(len(events)), [j for _, j in events], None]
    tied = np.isclose(laws, own, rtol=1e-12, atol=0)
    expected = np.clip((1 - ((laws > own) & ~tied).sum(1)) / tied.sum(1), 0, 1)
    for j in range(n):
        assert dh.hit_rate(walk, events[j::n], at=1)[1] == pytest.approx(expected[j::n].mean())
    assert walk.summary().startswith(type(walk).__name__)
