"""The three kinds of fit: to p exactly, near p, and with p free."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dihypergraph._types import Array
from dihypergraph.fitting._blocks import Blocks
from dihypergraph.fitting._certificate import Prover
from dihypergraph.fitting._duals import Dual, PenaltyDual, Point, StationaryDual
from dihypergraph.fitting._monitor import Monitor
from dihypergraph.fitting._newton import newton
from dihypergraph.fitting._perron import perron
from dihypergraph.fitting._preconditioner import Preconditioner
from dihypergraph.fitting._problem import Goal, build_problem, check_reached
from dihypergraph.fitting._solvers import Solver
from dihypergraph.model._contexts import Contexts

_RATIO = 3.0  # of one ε to the next
_ROUGHLY = 1e-3  # the tolerance of an easier stage, which only gives the next its start


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """What a fit found."""

    x: Array
    theta: Array
    divergence: float
    rho: Array | None = None
    stationary: Array | None = None  # where the fit itself gives it
    eigenvalue: float | None = None


def fit_exact(goal: Goal, solver: Solver, theta: Array | None, monitor: Monitor) -> Solution:
    """Deliver exactly what is demanded, or raise a proof that this cannot be done."""
    problem, demand = build_problem(goal, exact=True), goal.demand
    dual = Dual(problem.blocks, demand.mass, demand.b)
    with problem.blocks.threads():
        point = _start(dual, theta)
        if not point.received.all():
            check_reached(problem.blocks, demand.b)
        point = solver.run(dual, point, monitor, Prover(dual, monitor.tol))
        divergence = problem.divergence(point.choices, demand.mass, demand.log_unit)
    x, rho = problem.probabilities(point.choices)
    return Solution(x=x, theta=point.theta, divergence=divergence, rho=rho)


def fit_relaxed(goal: Goal, epsilon: float, theta: Array | None, monitor: Monitor) -> Solution:
    """Trade the divergence against a penalty, of weight 1/ε, on missing p."""
    problem, contexts, demand, p = (
        build_problem(goal, exact=False),
        goal.contexts,
        goal.demand,
        goal.p,
    )
    blocks, unit = problem.blocks, np.exp(demand.log_unit)
    joint = contexts.is_linear and not contexts.dangling_counts
    fixed = np.maximum(p - unit * demand.b, 0) if contexts.dangling_counts else np.zeros(len(p))

    def dual_at(eps: float) -> Dual:
        if joint:
            return StationaryDual(blocks, p, eps)
        return PenaltyDual(blocks, unit * demand.mass, p, fixed, eps)

    with blocks.threads():
        point = _by_continuation(dual_at, epsilon, theta, monitor)
        divergence = problem.divergence(point.choices, point.mass)
    x, rho = problem.probabilities(point.choices)
    stationary = point.mass if joint else None
    return Solution(x=x, theta=point.theta, divergence=divergence, rho=rho, stationary=stationary)


def _by_continuation(
    dual_at: Callable[[float], Dual], epsilon: float, theta: Array | None, monitor: Monitor
) -> Point:
    """Come down to ε from about 1, roughly solving each stage as the start of the next."""
    dual = dual_at(epsilon)
    point, preconditioner = _start(dual, theta), Preconditioner(dual.blocks)
    needed = not point.theta.any() and point.error > monitor.tol
    stages = int(-np.log(epsilon) / np.log(_RATIO)) if needed else 0
    previous = None
    for stage in range(stages, 0, -1):
        easier, harder = dual_at(epsilon * _RATIO**stage), dual_at(epsilon * _RATIO ** (stage - 1))
        point = easier.point(point.theta, point.choices)
        point = newton(easier, point, monitor, tol=_ROUGHLY, preconditioner=preconditioner)
        guesses = [harder.point(point.theta, point.choices)]
        if previous is not None:  # where p is out of reach, θ is about linear in 1/ε
            guesses.append(harder.move(point, _RATIO * (point.theta - previous)))
        previous, point = point.theta, min(guesses, key=lambda guess: guess.error)
    point = newton(dual, point, monitor, preconditioner=preconditioner)
    monitor.history[-1] = point.error  # of this ε, even if an earlier stage took the last step
    return point


def fit_free(
    contexts: Contexts, log_weights: Array, theta: Array | None, monitor: Monitor
) -> tuple[Array, Array, Array, float]:
    """Return x, θ, each node's KL from the normalised weights, and log μ."""
    from scipy.special import xlogy

    blocks = Blocks(contexts.n)
    blocks.append(contexts.edges.ptr, contexts.heads, log_weights, None)
    with blocks.threads():
        start = np.zeros(contexts.n) if theta is None else theta
        theta, choices, log_mu = perron(blocks, start, monitor)
    x = np.concatenate([choice.x for choice in choices])
    kl = contexts.edges.sum(xlogy(x, x) - x * contexts.normalised(log_weights))
    return x, theta, np.maximum(kl, 0), log_mu


def _start(dual: Dual, theta: Array | None) -> Point:
    """The reference, or a warm start that is nearer to the solution."""
    points = [dual.start()] if theta is None else [dual.start(), dual.start(theta)]
    return min(points, key=lambda point: point.error)
