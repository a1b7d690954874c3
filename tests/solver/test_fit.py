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


@pytest.mark.parametrize(("objective", "weight"), [("rate", 2 * 0.1 * 0.2), ("kernel", 2)])
def test_the_divergence_of_one_context_in_closed_form(objective, weight):
    """The tail {0, 1} must deliver p itself, from a uniform reference. It weighs m / τ."""
    p = np.array([0.1, 0.2, 0.7])
    walk = build(3, [([0, 1], [v], 1) for v in range(3)]).merw(
        p, objective=objective, dangling="target"
    )
    assert walk.fit.divergence == pytest.approx(weight * p @ np.log(3 * p))


def test_the_divergence_of_the_kernel_objective_with_unequal_tails():
    p = np.array([0.25, 0.75])
    H = build(2, [([u], [v], 1) for u in range(2) for v in range(2)])
    walk = H.broadcast_merw(p, objective="kernel")
    x = np.asarray(walk.probabilities)
    assert walk.fit.divergence == pytest.approx(x @ np.log(2 * x))
