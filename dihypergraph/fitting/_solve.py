"""The kinds of fit: to p exactly, near p, to the shares of groups, and with p free."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dihypergraph._types import Array
from dihypergraph.fitting._blocks import WalkPoint
from dihypergraph.fitting._certificate import Prover
from dihypergraph.fitting._monitor import Monitor
from dihypergraph.fitting._newton import Newton
from dihypergraph.fitting._perron import perron
from dihypergraph.fitting._preconditioner import PreconditionedCG
from dihypergraph.fitting._problem import Goal, Problem
from dihypergraph.fitting._solvers import Solver
from dihypergraph.fitting._stationary_dual import Shares, StationaryDual
from dihypergraph.fitting._walk_duals import PenaltyDual, WalkDual
from dihypergraph.model._kernel import Kernel
from dihypergraph.model._reference import Reference
from dihypergraph.numerics._tolerances import TINY

_RATIO = 3.0  # of one ε to the next
_MOST_EPSILON = 1e4  # under groups; it magnifies the rounding of θ, which must stay below tol
_STRIDE = 2.0  # the change in log π that a new stage may ask for at first, as Newton's model holds
_ROUGHLY = 1e-3  # the tolerance of an easier stage, which only gives the next its start


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """What a fit found."""

    kernel: Kernel
    theta: Array
    divergence: float
    stationary: Array | None = None  # where the fit itself gives it
    eigenvalue: float | None = None


def fit_exact(goal: Goal, solver: Solver, theta: Array | None, monitor: Monitor) -> Solution:
    """Deliver exactly what is demanded, or raise a proof that this cannot be done."""
    problem, demand = Problem.to_target(goal, exact=True), goal.demand
    blocks = problem.blocks
    dual = WalkDual(blocks, blocks.padded(demand.mass), demand.b, demand.noise)
    # Jumps reach every p, so there is then nothing to prove.
    prover = None if goal.reference.teleport else Prover(dual, monitor.tol, problem.closed_nodes)

    def start() -> WalkPoint:
        point = dual.best_start(theta)
        if prover and not point.received.all():
            problem.check_reached(demand)
        return point

    with blocks.threads():
        point = solver.run(dual, start(), monitor, prover)
        divergence = problem.divergence(point.softmaxes, point.mass, demand.log_unit)
    return Solution(
        kernel=problem.kernel(point.softmaxes), theta=point.theta, divergence=divergence
    )


def fit_relaxed(goal: Goal, epsilon: float, theta: Array | None, monitor: Monitor) -> Solution:
    """Trade the divergence against a penalty, of weight 1/ε, on missing p."""
    problem, demand, p = Problem.to_target(goal, exact=False), goal.demand, goal.p
    contexts = goal.reference.rule.contexts
    blocks, unit = problem.blocks, np.exp(demand.log_unit)
    joint = contexts.is_linear and not contexts.dangling_counts
    fixed = np.maximum(p - unit * demand.b, 0) if contexts.dangling_counts else np.zeros(len(p))

    def dual_at(eps: float) -> WalkDual:
        if joint:
            return StationaryDual(blocks, np.log(p), eps, Shares.whole(len(p)))
        return PenaltyDual(blocks, unit * demand.mass, p, fixed, eps)

    with blocks.threads():
        point = _by_continuation(dual_at, epsilon, theta, monitor)
        divergence = problem.divergence(point.softmaxes, point.mass)
    kernel, stationary = problem.kernel(point.softmaxes), point.wanted if joint else None
    return Solution(kernel=kernel, theta=point.theta, divergence=divergence, stationary=stationary)


def _by_continuation(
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
    monitor.history[-1] = point.error  # of this ε, even if an earlier stage took the last step
    return point


def fit_shares(
    reference: Reference, groups: Shares, theta: Array | None, guess: Array, monitor: Monitor
) -> Solution:
    """Give each group its share, and choose the rest of π to keep the rate least.

    It is the method of multipliers: each stage penalises π for leaving that of the stage before.
    At the end the gains log Z_i − θ_i are equal within each group, and the penalty is idle.
    """
    problem = Problem.by_node(reference, reference.logs()[0])
    blocks, solver = problem.blocks, PreconditionedCG()
    dual = StationaryDual(blocks, groups.log_scaled(np.log(guess)), 1.0, groups)
    with blocks.threads():
        point, tol = dual.best_start(theta), _ROUGHLY
        while True:
            point = Newton(dual, point, monitor, tol=tol, linear_solver=solver).run()
            uneven = groups.centred(blocks.gains(point.softmaxes, point.theta), point.wanted)
            monitor.history[-1] = error = max(point.error, point.measure(point.wanted * uneven))
            if not monitor.proceed(error, point.theta):
                break
            wanted = _STRIDE / max(np.abs(uneven).max(), TINY)
            epsilon = min(max(wanted, dual.epsilon), _MOST_EPSILON)
            dual = StationaryDual(
                blocks, dual.log_pi(point.theta, point.softmaxes), epsilon, groups
            )
            point, tol = dual.point(point.theta, point.softmaxes), max(error / 100, monitor.tol)
            monitor.record(error)
        divergence = problem.divergence(point.softmaxes, point.mass)
    kernel = problem.kernel(point.softmaxes)
    return Solution(
        kernel=kernel, theta=point.theta, divergence=divergence, stationary=point.wanted
    )


def fit_free(
    reference: Reference,
    theta: Array | None,
    monitor: Monitor,
    stationary: Callable[[Kernel, Array], Array],
) -> Solution:
    """Find the walk of greatest entropy rate. ``stationary`` solves for its p, from a guess."""
    logs, log_totals = reference.free_logs()
    problem = Problem.by_node(reference, logs)
    blocks = problem.blocks
    with blocks.threads():
        start = np.zeros(blocks.n) if theta is None else theta
        theta, softmaxes, log_mu = perron(problem, log_totals, start, monitor)
    kernel = problem.kernel(softmaxes)
    p = stationary(kernel, np.exp(theta))
    mass = blocks.deliver(softmaxes, blocks.padded(p))[0]
    with np.errstate(over="ignore"):
        mu = float(np.exp(log_mu))
    divergence = problem.divergence(softmaxes, mass)
    return Solution(kernel=kernel, theta=theta, divergence=divergence, stationary=p, eigenvalue=mu)
