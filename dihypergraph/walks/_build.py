"""From a hypergraph and the user's options to a walk: labels outside, positions inside."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError
from dihypergraph._types import Array
from dihypergraph.analysis._chain import Chain
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import table_of
from dihypergraph.core._queries import Readable
from dihypergraph.core._vectors import as_positive_distribution
from dihypergraph.fitting._certificate import ProofError
from dihypergraph.fitting._monitor import Monitor, StalledError
from dihypergraph.fitting._problem import Goal
from dihypergraph.fitting._solve import Solution, fit_exact, fit_free, fit_relaxed
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._kernel import Kernel
from dihypergraph.model._layers import Layers
from dihypergraph.model.dangling._choice import RULES, make_rule
from dihypergraph.model.dangling._rule import Rule
from dihypergraph.numerics._linalg import dot
from dihypergraph.walks._classes import CLASSES, Walk
from dihypergraph.walks._diagnosis import (
    infeasible,
    refuse_dangling,
    require_strongly_connected,
    unconverged,
)
from dihypergraph.walks._options import FitOptions, Options
from dihypergraph.walks._outputs import Fit
from dihypergraph.walks._state import WalkState


def reference_walk(H: Readable, options: Options) -> Walk:
    """The walk with x_e = a_e."""
    if RULES[options.dangling].needs_target:
        raise DiHypergraphError("random_walk has no target. Use dangling='restart' or 'stay'.")
    table = table_of(H, options.weight)
    layers = Layers.of(table, "any")
    contexts, given = layers.contexts(options.weights, by_size=layers.kind != "any")
    if options.dangling == "error":
        refuse_dangling(table, contexts)
    x = np.exp(contexts.log_reference(table.weights, given is not None))
    rule = make_rule(options.dangling, contexts).settled(None, np.full(table.n, 1 / table.n))
    kernel = Kernel(contexts, x, rule)
    state = WalkState(table=table, kernel=kernel, dangling=options.dangling, layer_weights=given)
    return CLASSES[layers.kind](state)


def fitted_walk(H: Readable, options: FitOptions) -> Any:
    """The maximum-entropy walk that ``options`` describe."""
    table = table_of(H, options.weight)
    layers = Layers.of(table, options.kind)
    p = None if options.p is None else as_positive_distribution(table, "p", options.p)
    source = options.source
    if source is not None:
        source = as_positive_distribution(table, "source", source)
    contexts, given = layers.contexts(options.weights, by_size=options.kind != "any")
    _check_structure(table, contexts, options)

    rule, theta = make_rule(options.dangling, contexts), _warm_potentials(table, options)
    with Monitor(options.tol, options.max_iter, options.progress) as monitor:
        try:
            if p is None:
                solution = _fit_without_target(table, rule, theta, monitor, options)
            else:
                goal = _goal(table, rule, p, p if source is None else source, options)
                solution = _fit_to_target(table, goal, theta, monitor, options)
        except StalledError as stall:
            raise unconverged(stall, monitor.history, options) from None

    fit = Fit(
        method=options.method,
        objective=options.objective,
        history=np.array(monitor.history),
        divergence=solution.divergence,
        potentials=solution.theta,
        relax=options.relax,
        eigenvalue=solution.eigenvalue,
    )
    met = options.relax is None and source is None and p is not None
    state = WalkState(
        table=table,
        kernel=Kernel(contexts, solution.x, rule.settled(p, solution.rho)),
        dangling=options.dangling,
        layer_weights=given,
        target=p,
        source=source,
        fit=fit,
        known_p=p if met else solution.stationary,
    )
    if options.relax is not None:  # solved for now, so that a failure belongs to this call
        state = replace(state, known_p=state.p)
    return CLASSES[options.kind](state)


def _check_structure(table: Table, contexts: Contexts, options: FitOptions) -> None:
    if options.p is None:
        refuse_dangling(table, contexts, "p=None needs a strongly connected hypergraph: give p")
        require_strongly_connected(table, contexts, "p=None")
    elif not options.solver.allows_dangling:
        remedy = f"method={options.method!r} has no dangling rule: take another and give dangling="
        refuse_dangling(table, contexts, remedy)
    elif options.dangling == "error":
        refuse_dangling(table, contexts)
    if options.relax is not None and contexts.is_linear and not contexts.dangling_counts:
        require_strongly_connected(table, contexts, "relax")


def _warm_potentials(table: Table, options: FitOptions) -> Array | None:
    """An earlier walk's θ, matched by label. New nodes get its mean."""
    walk = options.warm_start
    if walk is None or walk.fit is None:
        return None
    theta = walk.fit.potentials
    if walk.nodes == table.nodes:
        return theta.copy()
    known, mean = walk.as_dict(theta), theta.mean()
    return np.array([known.get(node, mean) for node in table.nodes])


def _goal(table: Table, rule: Rule, p: Array, q: Array, options: FitOptions) -> Goal:
    """Ask that one step takes q to p."""
    return Goal(
        contexts=rule.contexts,
        log_a=rule.contexts.log_reference(table.weights, options.weights is not None),
        demand=rule.demand(p, q),
        p=p,
        log_omega=rule.contexts.log_omega(q) if options.objective == "kernel" else None,
    )


def _fit_to_target(
    table: Table, goal: Goal, theta: Array | None, monitor: Monitor, options: FitOptions
) -> Solution:
    if options.relax is not None:
        return fit_relaxed(goal, options.relax, theta, monitor)
    try:
        return fit_exact(goal, options.solver, theta, monitor)
    except ProofError as proof:
        raise infeasible(table, proof, goal, options) from None


def _fit_without_target(
    table: Table, rule: Rule, theta: Array | None, monitor: Monitor, options: FitOptions
) -> Solution:
    log_weights = rule.contexts.log_weights(table.weights, options.weights is not None)
    x, theta, divergences, log_mu = fit_free(rule.contexts, log_weights, theta, monitor)
    p = Chain(Kernel(rule.contexts, x, rule)).limit(np.exp(theta), guess=np.exp(theta))
    with np.errstate(over="ignore"):
        mu = float(np.exp(log_mu))
    return Solution(x=x, theta=theta, divergence=dot(p, divergences), stationary=p, eigenvalue=mu)
