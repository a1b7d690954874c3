"""The record of a fit: `Monitor` keeps it while the fit runs, and `Fit` is what users get."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from numpy.testing import assert_allclose
from scipy.special import rel_entr

import dihypergraph as dh
from tests.oracle import Dense
from tests.problems import (
    build,
    feasible_broadcast,
    seeds,
)
from tests.walks.cases import MAIL, objectives


def test_progress_bar(capsys):
    edges, p = feasible_broadcast(np.random.default_rng(0), 9, 3)
    build(9, edges).broadcast_merw(p)
    assert not capsys.readouterr().err
    walk = build(9, edges).broadcast_merw(p, progress=True)
    assert f"{walk.fit.iterations} iterations" in capsys.readouterr().err


def test_the_progress_bar_counts_every_kind_of_fit(capsys):
    for options in (
        {"p": None},
        {"p": "uniform"},
        {"p": "uniform", "groups": {v: v < "c" for v in "abcd"}},
    ):
        walk = dh.DiHypergraph(MAIL).broadcast_merw(teleport=0.1, progress=True, **options)
        assert f"{walk.fit.iterations} iterations" in capsys.readouterr().err


@given(seeds, objectives)
@settings(max_examples=20)
def test_potentials_and_divergence_describe_the_fit(seed, objective):
    edges, p = feasible_broadcast(np.random.default_rng(seed), 5, 3)
    assume(p.min() > 0.01)
    dense, walk = Dense(5, edges), build(5, edges).broadcast_merw(p, objective=objective)
    x, tails = np.asarray(walk.probabilities), [t for (t,), *_ in edges]
    tau = (p if objective == "kernel" else np.ones(5))[tails]
    scores = dense.a * np.exp(tau / tau.max() * (dense.h @ walk.fit.potentials))
    assert_allclose(x, scores / np.bincount(tails, scores)[tails], atol=1e-10)
    assert walk.fit.divergence == pytest.approx((p[tails] / tau) @ rel_entr(x, dense.a))


def test_max_iter_is_an_error_with_the_fit():
    edges, p = feasible_broadcast(np.random.default_rng(0), 9, 3)
    with pytest.raises(dh.ConvergenceError, match="max_iter") as caught:
        build(9, edges).broadcast_merw(p, max_iter=1)
    assert caught.value.fit.iterations == 1
    assert caught.value.fit.residual > 1e-10


def test_a_fit_shows_its_method_and_iterations():
    fit = dh.paper_broadcast_example().broadcast_merw("uniform").fit
    assert "newton" in repr(fit)
    assert f"{len(fit.history) - 1} iterations" in repr(fit)
