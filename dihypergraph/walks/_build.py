"""From a hypergraph and the user's options to a walk: labels outside, positions inside."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dihypergraph._errors import ConvergenceError, DiHypergraphError, count, show
from dihypergraph._types import Array
from dihypergraph.core._edge_store import HEAD
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import member_values, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.core._vectors import as_distribution, as_positive_distribution
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._kernel import Kernel
from dihypergraph.model._layers import Layers
from dihypergraph.model._reference import Reference
from dihypergraph.model.dangling._registry import make_rule
from dihypergraph.numerics._ragged import has_unequal_values
from dihypergraph.solver._fit import Fit
from dihypergraph.solver._monitor import Monitor, StalledError
from dihypergraph.walks._classes import CLASSES, Walk
from dihypergraph.walks._options import FitOptions, Options
from dihypergraph.walks._refusals import refuse_dangling
from dihypergraph.walks._state import WalkState
from dihypergraph.walks._weighing import moves_of
from dihypergraph.walks.fits._registry import kind_of_fit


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
    return CLASSES[layers.kind](_state(H, options, kernel, given))


def fitted_walk(H: Readable, options: FitOptions) -> Any:
    """The maximum-entropy walk that ``options`` describe."""
    kind = kind_of_fit(options)
    layers = Layers.of(moves_of(H, options, options.kind))
    table = layers.moves.table
    theta = _warm_potentials(table, options.warm_start)
    kind.read(H, table)
    landing = np.full(table.n, 1 / table.n) if kind.target is None else kind.target
    if options.personalization is not None:
        landing = as_positive_distribution(table, "personalization", options.personalization)
    contexts, given = layers.contexts(options.weights, by_size=options.kind != "any")
    if not options.teleport:
        kind.check_structure(contexts)

    record = partial(Fit, method=options.method, objective=kind.objective, relax=options.relax)
    with Monitor(options.tol, options.max_iter, options.progress) as monitor:
        try:
            solution = kind.solve(_reference(contexts, landing, options), theta, monitor)
        except StalledError as stall:
            fit = record(history=np.array(monitor.history), divergence=None, potentials=stall.theta)
            raise ConvergenceError(
                f"The fit stopped after {count(fit.iterations, 'iteration')} because {stall}: the "
                f"residual is {fit.residual:.2g}, and tol is {options.tol:g}. "
                f"{options.solver.advice}{kind.advice()}",
                fit,
            ) from None
    fit = record(
        history=np.array(monitor.history),
        divergence=solution.divergence,
        potentials=solution.theta,
        eigenvalue=solution.eigenvalue,
    )
    state = replace(
        _state(H, options, solution.kernel, given),
        fit=fit,
        fit_kind=kind.name,
        target=kind.target,
        source=kind.source,
        groups=kind.groups,
        known_p=solution.stationary,
    )
    return CLASSES[options.kind](kind.finish(state))


def _state(H: Readable, options: Options, kernel: Kernel, layer_weights: Any) -> WalkState:
    unused = options.member_weight is None and has_unequal_values(
        table_of(H).heads.with_values(member_values(H, HEAD, "weight"))
    )
    return WalkState(
        kernel=kernel,
        layer_weights=layer_weights,
        dangling=options.dangling,
        teleport=options.teleport,
        unused_member_weights=unused,
    )


def _reference(contexts: Contexts, landing: Array, options: Options) -> Reference:
    return Reference(
        rule=make_rule(options.rule, contexts),
        by_layer=options.weights is not None,
        teleport=options.teleport,
        landing=landing,
    )


def _warm_potentials(table: Table, walk: object) -> Array | None:
    """An earlier walk's θ, matched by label. New nodes get its mean."""
    if walk is None:
        return None
    if not isinstance(walk, Walk) or walk.fit is None:
        what = "a random_walk" if isinstance(walk, Walk) else show(walk)
        raise DiHypergraphError(f"warm_start must be an earlier fitted walk, not {what}.")
    theta = walk.fit.potentials
    if walk.nodes == table.nodes:
        return theta.copy()
    known, mean = walk.as_dict(theta), theta.mean()
    return np.array([known.get(node, mean) for node in table.nodes])
