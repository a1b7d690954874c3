"""Damped Newton's method on a dual, after scaling sweeps for as long as those are faster."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dihypergraph._types import Array
from dihypergraph.fitting._monitor import Monitor, OnSlow, StalledError
from dihypergraph.fitting._preconditioner import Preconditioner
from dihypergraph.fitting._secant import SecantModel, mean_shares
from dihypergraph.fitting._walk_duals import WalkDual, WalkPoint
from dihypergraph.numerics._linalg import conjugate_gradients, dot
from dihypergraph.numerics._tolerances import ROUNDING, TINY

_SWEEPS = 10  # at most, after a Newton step, to bring in the nodes that are far off
_OUTLIER_GAIN = 0.95  # of the worst log-ratio: a sweep that leaves more is the last
_WARY_OUTLIER = 10.0  # the least log-ratio to sweep for, where sweeps undo Newton's fine balance
_PATIENCE = 150  # iterations in a row that may fail to set a record
_RECORD = 0.99  # of the best error so far: anything less counts as progress
_QUICK = 3  # the factor that an iteration must gain to count as quick
_NEAR, _MOST_STRETCH = 0.05, 1.5  # the error below which sweeps are lengthened, and by how much
_LOOSEST = 0.1  # the share of its residual that a Newton system may keep
_FIRST_DAMPING = 0.1  # times the error, so that it fades as Newton's model becomes exact
_EASING = 8  # of the damping after a full step: it falls faster than it grows after a short one
_WARY_EASING = 16
_LEAST_DAMPING = 1e-30  # keeps it from underflowing
_LEAST_AFTER_CUT = 1e-12  # below this, a short step could not bring damping back in time
_FAR_DAMPING, _MOST_FAR_DAMPING = 1e3, 0.5  # a far node's extra damping: per unit, and at most
_WARY = 0.3  # a step length that shows switched-off hyperedges to be in the way
_TRIALS = 40  # of a line search; halving that often reaches rounding


def newton(
    dual: WalkDual,
    point: WalkPoint,
    monitor: Monitor,
    *,
    tol: float | None = None,
    on_slow: OnSlow | None = None,
    preconditioner: Preconditioner | None = None,
) -> WalkPoint:
    """Minimise the dual. ``on_slow`` is shown θ and the step whenever an iteration gains little."""
    tol = monitor.tol if tol is None else tol
    preconditioner = preconditioner or Preconditioner(dual.blocks)
    sweeping, damping, gain, best, waited = True, _FIRST_DAMPING, 0.0, np.full(2, np.inf), 0
    secants: SecantModel | None = None
    stretch = 1.0
    while monitor.proceed(point.error, point.theta, tol):
        before, old = point.error, point
        if sweeping:
            step = stretch * scaling_step(dual, point)
        else:
            # Solve no more accurately than the last step's gain suggests will pay.
            forcing = min(_LOOSEST, max(np.sqrt(before), gain**2 / 2))
            secant_point = None if secants is None else secants.secant_point(point)
            goal = max(forcing * before, tol / 2)
            step = newton_step(dual, point, secant_point, damping, goal, preconditioner)
        point, length = line_search(dual, point, step)
        if (
            on_slow
            and point.error > max(before / _QUICK, tol)
            and (not sweeping or point.error > _LOOSEST)
        ):
            on_slow(point.theta, step)
        if not sweeping:
            point = _rescale_outliers(dual, point, _WARY_OUTLIER if secants else 1.0)
        monitor.record(point.error)
        if sweeping:
            sweeping = point.error < before / _QUICK
            # Sweeps fall short by a steady factor, which the secant along this one shows.
            start, end = dot(old.gradient, step), dot(point.gradient, step)
            if start < end and point.error < _NEAR:
                stretch = float(np.clip(stretch * length * start / (start - end), 1, _MOST_STRETCH))
            continue
        gain = point.error / before
        if length < _WARY:
            secants = secants or SecantModel(dual.blocks, old)
        if secants:
            secants.learn(old, step, length)
        damping = _next_damping(damping, length, wary=secants is not None)
        errors = np.array([point.error, np.abs(point.gradient).sum()])
        waited = 0 if (errors < _RECORD * best).any() else waited + 1
        best = np.minimum(best, errors)
        if waited > _PATIENCE:
            raise StalledError("its residual stopped falling", point.theta)
    return point


def _next_damping(damping: float, length: float, wary: bool) -> float:
    """Less after a full step, and more after a short one; little more, once secants helps."""
    if length >= 1:
        return max(damping / (_WARY_EASING if wary else _EASING), _LEAST_DAMPING)
    if not wary:
        return max(2 * damping / length, _LEAST_AFTER_CUT)
    return min(damping / _WARY, 1) if length < _WARY else damping


def _rescale_outliers(dual: WalkDual, point: WalkPoint, far: float) -> WalkPoint:
    """Sweep while that brings in the nodes that are off by a large factor.

    A Newton step gains only a constant factor on those, and the line search cannot see the tiny
    ones.
    """
    for _ in range(_SWEEPS):
        worst = np.abs(_log_ratios(point)).max()
        if worst < far:
            break
        point = line_search(dual, point, scaling_step(dual, point))[0]
        if np.abs(_log_ratios(point)).max() > _OUTLIER_GAIN * worst:
            break
    return point


def _log_ratios(point: WalkPoint) -> Array:
    return np.log(point.scale) - np.log(np.maximum(point.received, TINY))


def scaling_step(dual: WalkDual, point: WalkPoint) -> Array:
    """log(wanted / received), which puts every node on the right scale at once."""
    return _log_ratios(point) / dual.sensitivity(point)


def newton_step(
    dual: WalkDual,
    point: WalkPoint,
    secant_point: WalkPoint | None,
    damping: float,
    goal: float,
    preconditioner: Preconditioner,
) -> Array:
    """Solve the Newton system, until its residual measures at most ``goal``."""
    hessian, gradient = dual.hessian(point, secant_point), _signal(point)
    size = np.maximum(point.scale, point.received)
    ridge = damping * min(point.error, 1) * size  # Levenberg's
    if secant_point is None:  # more at the nodes so far off that a linear model of exp misleads
        ridge += np.square(gradient / size) * min(_MOST_FAR_DAMPING, _FAR_DAMPING * damping) * size
    else:
        ridge *= mean_shares(dual.blocks, secant_point)
    # Where the dual is flat, rounding alone may move θ by only a small part of its spread.
    floor = (ROUNDING * size + 10 * point.noise) / (1 + np.ptp(point.theta))
    ridge = np.maximum(ridge * dual.sensitivity(point), floor) + TINY

    def attempt(precondition: Callable[[Array], Array], max_iter: int) -> tuple[Array, int]:
        return conjugate_gradients(
            lambda v: hessian.matvec(v) + ridge * v,
            -gradient,
            precondition,
            lambda residual: point.measure(residual) <= goal,
            max_iter,
        )

    return preconditioner.solve(hessian, ridge, attempt)


def _signal(point: WalkPoint) -> Array:
    """The gradient without its rounding noise, which would drown the nodes with a tiny share."""
    gradient = np.where(np.abs(point.gradient) > ROUNDING * point.scale, point.gradient, 0)
    return gradient - gradient.sum() * point.wanted  # the dual is flat along constants


def line_search(dual: WalkDual, point: WalkPoint, step: Array) -> tuple[WalkPoint, float]:
    """Move along ``step`` to where the dual has about stopped falling.

    It reads slopes only: values of the dual lose all precision when τ varies widely.
    """
    stiffness = point.wanted * dual.sensitivity(point)
    step = step - dot(step, stiffness) / stiffness.sum()  # a constant would only cost precision
    start = dot(_signal(point), step)
    length, trial = 1.0, point
    for _ in range(_TRIALS):
        trial = dual.move(point, length * step)
        slope = dot(_signal(trial), step)
        if slope <= 0 or (slope <= 0.5 * abs(start) and trial.error < point.error):
            break
        if trial.error < point.error / 2 or start >= 0:
            break
        # To the secant's root, kept off the ends; or by half, if the slope has hardly turned.
        length *= min(max(start / (start - slope), 0.1), 0.9) if slope > -2 * start else 0.5
    return trial, length
