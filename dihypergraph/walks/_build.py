"""From a hypergraph and the user's options to a walk: labels outside, positions inside."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, warn
from dihypergraph._types import Array
from dihypergraph.analysis._chain import Chain
from dihypergraph.analysis._mixing import orbit
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import member_values, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.core._storage import HEAD
from dihypergraph.core._vectors import as_distribution, as_positive_distribution
from dihypergraph.fitting._certificate import ProofError
from dihypergraph.fitting._monitor import Monitor, StalledError
from dihypergraph.fitting._problem import Goal
from dihypergraph.fitting._solve import Solution, fit_exact, fit_free, fit_relaxed, fit_shares
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._kernel import Kernel
from dihypergraph.model._layers import Layers
from dihypergraph.model._reference import Reference
from dihypergraph.model.dangling._registry import make_rule
from dihypergraph.numerics._ragged import has_unequal_values
from dihypergraph.walks._classes import CLASSES, Walk
from dihypergraph.walks._diagnosis import check_structure, infeasible, refuse_dangling, unconverged
from dihypergraph.walks._fit import Fit
from dihypergraph.walks._options import FitOptions, Options
from dihypergraph.walks._shares import as_shares
from dihypergraph.walks._state import WalkState
from dihypergraph.walks._weighing import moves_of
from dihypergraph.walks._words import is_far, relaxed_fault

_GUESS_STEPS = 10  # of the unfitted walk: enough to put each node's share on the right scale


def reference_walk(H: Readable, options: Options) -> Walk:
    """The walk with x_e = a_e."""
    if options.rule.needs_target:
        raise DiHypergraphError("random_walk has no target. Use dangling='restart' or 'stay'.")
    layers = Layers.of(moves_of(H, options, "any"))
    table = layers.moves.table
    contexts, given = layers.contexts(options.weights, by_size=layers.kind != "any")
    if options.rule.refuses and not options.teleport:
        refuse_dangling(contexts)
    landing = as_distribution(table, "personalization", options.personalization)
    kernel = _reference(contexts, landing, options).kernel()
    return CLASSES[layers.kind](_state(H, options, kernel=kernel, layer_weights=given))


def fitted_walk(H: Readable, options: FitOptions) -> Any:
    """The maximum-entropy walk that ``options`` describe."""
    layers = Layers.of(moves_of(H, options, options.kind))
    table = layers.moves.table
    groups = None if options.groups is None else as_shares(H, table, options.groups, options.p)
    p, source, landing = (
        None if value is None else as_positive_distribution(table, name, value)
        for name, value in (
            ("p", None if groups else options.p),
            ("source", options.source),
            ("personalization", options.personalization),
        )
    )
    contexts, given = layers.contexts(options.weights, by_size=options.kind != "any")
    check_structure(contexts, options)
    landing = next(v for v in (landing, p, np.full(table.n, 1 / table.n)) if v is not None)
    reference, theta = _reference(contexts, landing, options), _warm_potentials(table, options)

    with Monitor(options.tol, options.max_iter, options.progress) as monitor:
        try:
            if groups is not None:
                solution = fit_shares(reference, groups, theta, _guess(reference, options), monitor)
            elif p is None:
                solution = fit_free(reference, theta, monitor, _stationary)
            else:
                goal = _goal(reference, p, p if source is None else source, options)
                solution = _fit_to_target(goal, theta, monitor, options)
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
    state = _state(
        H,
        options,
        kernel=solution.kernel,
        layer_weights=given,
        target=p,
        source=source,
        fit=fit,
        known_p=p if met else solution.stationary,
        groups=groups and len(groups.shares),
    )
    if options.relax is not None:  # solved for now, so that a failure belongs to this call
        state = replace(state, known_p=state.p)
        if is_far(state):  # then the call has not done what it was for
            warn(str(relaxed_fault(state)))
    return CLASSES[options.kind](state)


def _state(H: Readable, options: Options, **fields: Any) -> WalkState:
    unused = options.member_weight is None and has_unequal_values(
        table_of(H).heads.with_values(member_values(H, HEAD, "weight"))
    )
    return WalkState(
        dangling=options.dangling, teleport=options.teleport, unused_member_weights=unused, **fields
    )


def _reference(contexts: Contexts, landing: Array, options: Options) -> Reference:
    return Reference(
        rule=make_rule(options.rule, contexts),
        by_layer=options.weights is not None,
        teleport=options.teleport,
        landing=landing,
    )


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


def _guess(reference: Reference, options: FitOptions) -> Array:
    """A start for a π that is left free: an earlier walk's, or roughly the reference's own."""
    walk = options.warm_start
    if (
        walk is not None
        and walk.nodes == reference.rule.contexts.moves.table.nodes
        and walk.p.all()
    ):
        return walk.p
    return next(islice(orbit(reference.kernel(), reference.landing), _GUESS_STEPS, None))


def _stationary(kernel: Kernel, guess: Array) -> Array:
    return Chain(kernel).limit(guess, guess=guess)


def _goal(reference: Reference, p: Array, q: Array, options: FitOptions) -> Goal:
    """Ask that one step takes q to p."""
    rule = reference.rule
    log_omega = rule.contexts.log_omega(q) if options.objective == "kernel" else None
    return Goal(reference=reference, demand=rule.demand(p, q), p=p, log_omega=log_omega)


def _fit_to_target(
    goal: Goal, theta: Array | None, monitor: Monitor, options: FitOptions
) -> Solution:
    if options.relax is not None:
        return fit_relaxed(goal, options.relax, theta, monitor)
    try:
        return fit_exact(goal, options.solver, theta, monitor)
    except ProofError as proof:
        raise infeasible(proof, goal, options) from None
