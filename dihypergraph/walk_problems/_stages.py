"""Fits that take several minimisations, each of which starts from the one before."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._floats import TINY
from dihypergraph.solver._fit import Monitor
from dihypergraph.solver._linear_solvers import PreconditionedCG
from dihypergraph.solver._newton import Newton
from dihypergraph.walk_problems._blocks import WalkPoint
from dihypergraph.walk_problems._duals import WalkDual
from dihypergraph.walk_problems._stationary_dual import StationaryDual

_RATIO = 3.0  # each stage of a continuation divides ε by this
_MOST_EPSILON = 1e4  # for multipliers: ε magnifies the rounding of θ, which must stay below tol
_STRIDE = 2.0  # a new stage's ε is chosen to change log π by about this, which Newton can follow
_ROUGHLY = 1e-3  # the tolerance of an easier stage, which only gives the next its start


def continuation(
    dual_at: Callable[[float], WalkDual], epsilon: float, theta: Array | None, monitor: Monitor
) -> WalkPoint:
    """Come down to ε from about 1, roughly solving each stage as the start of the next."""
    dual = dual_at(epsilon)
    point, solver = dual.best_start(theta), PreconditionedCG()
    needed = not point.theta.any() and point.error > monitor.tol
    stages = int(-np.log(epsilon) / np.log(_RATIO)) if needed else 0
    previous = None
    for stage in range(stages, 0, -1):
        easier, harder = dual_at(epsilon * _RATIO**stage), dual_at(epsilon * _RATIO ** (stage - 1))
        point = easier.point(point.theta, point.softmaxes)
        point = Newton(easier, point, monitor, tol=_ROUGHLY, linear_solver=solver).run()
        guesses = [harder.point(point.theta, point.softmaxes)]
        if previous is not None:  # where p is out of reach, θ is about linear in 1/ε
            guesses.append(harder.move(point, _RATIO * (point.theta - previous)))
        previous, point = point.theta, min(guesses, key=lambda guess: guess.error)
    point = Newton(dual, point, monitor, linear_solver=solver).run()
    # Report the error at the final ε, even if an earlier stage took the last step.
    monitor.history[-1] = point.error
    return point


def multipliers(dual: StationaryDual, theta: Array | None, monitor: Monitor) -> WalkPoint:
    """Give each group its share, and choose the rest of π to keep the rate least.

    It is the method of multipliers: each stage penalises π for leaving that of the stage before.
    At the end the gains log Z_i − θ_i are equal within each group, and the penalty is idle.
    """
    blocks, groups, solver = dual.blocks, dual.groups, PreconditionedCG()
    point, tol = dual.best_start(theta), _ROUGHLY
    while True:
        point = Newton(dual, point, monitor, tol=tol, linear_solver=solver).run()
        uneven = groups.centred(blocks.gains(point.softmaxes, point.theta), point.wanted)
        monitor.history[-1] = error = max(point.error, point.measure(point.wanted * uneven))
        if not monitor.proceed(error, point.theta):
            return point
        wanted = _STRIDE / max(np.abs(uneven).max(), TINY)
        epsilon = min(max(wanted, dual.epsilon), _MOST_EPSILON)
        dual = StationaryDual(blocks, dual.log_pi(point.theta, point.softmaxes), epsilon, groups)
        point, tol = dual.point(point.theta, point.softmaxes), max(error / 100, monitor.tol)
        monitor.record(error)
