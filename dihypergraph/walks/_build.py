"""From a table and the user's options to a walk: labels outside, positions inside."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, check_choice
from dihypergraph.core._contexts import Contexts
from dihypergraph.core._linalg import dot
from dihypergraph.core._ragged import Array
from dihypergraph.core._table import Table
from dihypergraph.core._vectors import as_positive_distribution
from dihypergraph.fitting._certificate import ProofError
from dihypergraph.fitting._monitor import Monitor, StalledError
from dihypergraph.fitting._problem import demand
from dihypergraph.fitting._solve import Solution, fit_exact, fit_free, fit_relaxed
from dihypergraph.walks._chain import Chain
from dihypergraph.walks._diagnosis import (
    infeasible,
    refuse_dangling,
    require_strongly_connected,
    unconverged,
)
from dihypergraph.walks._kernel import Kernel
from dihypergraph.walks._layers import Layers
from dihypergraph.walks._options import DANGLING_RULES, Options
from dihypergraph.walks._results import Fit
from dihypergraph.walks._walk import BroadcastWalk, ManyToManyWalk, MergeWalk, Walk

_CLASSES = {"broadcast": BroadcastWalk, "merge": MergeWalk, "any": ManyToManyWalk}


def reference_walk(table: Table, weights: Any, dangling: str) -> Walk:
    """The walk with x_e = a_e."""
    if dangling == "target":
        raise DiHypergraphError("random_walk has no target. Use dangling='restart' or 'stay'.")
    check_choice("dangling", dangling, DANGLING_RULES)
    layers = Layers.of(table, "any")
    tail_sizes, head_sizes = zip(*layers.rows, strict=True)
    kind = "broadcast" if max(tail_sizes) == 1 else "merge" if max(head_sizes) == 1 else "any"
    contexts, given = layers.contexts(weights, by_size=kind != "any")
    if dangling == "error":
        refuse_dangling(table, contexts)
    x = np.exp(contexts.log_reference(table.weights, given is not None))
    restarts = dangling == "restart" and contexts.dangling_counts
    jump = np.full(table.n, 1 / table.n) if restarts else None
    return _CLASSES[kind](table, Kernel(contexts, x, jump), dangling, given)


def fitted_walk(table: Table, options: Options) -> Any:
    """The maximum-entropy walk that ``options`` describe."""
    layers = Layers.of(table, options.kind)
    p = None if options.p is None else as_positive_distribution(table, "p", options.p)
    source = options.source
    if source is not None:
        source = as_positive_distribution(table, "source", source)
    contexts, given = layers.contexts(options.weights, by_size=options.kind != "any")
    _check_structure(table, contexts, options)

    theta, eigenvalue = _warm_potentials(table, options), None
    with Monitor(options.tol, options.max_iter, options.progress) as monitor:
        try:
            if p is None:
                solution, eigenvalue = _free(table, contexts, theta, monitor, given is not None)
            else:
                solution = _aimed(table, contexts, p, source, theta, monitor, options)
        except StalledError as stall:
            raise unconverged(stall, monitor.history, options) from None

    jump = p if options.dangling == "target" and contexts.dangling_counts else solution.rho
    history = np.array(monitor.history)
    fit = Fit(
        options.method,
        options.objective,
        history,
        solution.divergence,
        solution.theta,
        options.relax,
        eigenvalue,
    )
    known_p = p if options.relax is None and source is None else None
    kernel = Kernel(contexts, solution.x, jump)
    walk = _CLASSES[options.kind](table, kernel, options.dangling, given, p, source, fit, known_p)
    if solution.stationary is not None:
        return replace(walk, _known_p=solution.stationary)
    if options.relax is not None:  # solved for now, so that a failure belongs to this call
        return replace(walk, _known_p=walk.p)
    return walk


def _check_structure(table: Table, contexts: Contexts, options: Options) -> None:
    if options.p is None:
        refuse_dangling(table, contexts, "p=None needs a strongly connected hypergraph: give p")
        require_strongly_connected(table, contexts, "p=None")
    elif options.method == "algorithm1":
        remedy = "method='algorithm1' has no dangling rule: take another method and give dangling="
        refuse_dangling(table, contexts, remedy)
    elif options.dangling == "error":
        refuse_dangling(table, contexts)
    if options.relax is not None and contexts.is_linear and not contexts.dangling_counts:
        require_strongly_connected(table, contexts, "relax")


def _warm_potentials(table: Table, options: Options) -> Array | None:
    """An earlier walk's θ, matched by label. New nodes get its mean."""
    walk = options.warm_start
    if walk is None or walk.fit is None:
        return None
    theta = walk.fit.potentials
    if walk.nodes == table.nodes:
        return theta.copy()
    known, mean = walk.as_dict(theta), theta.mean()
    return np.array([known.get(node, mean) for node in table.nodes])


def _aimed(
    table: Table,
    contexts: Contexts,
    p: Array,
    source: Array | None,
    theta: Array | None,
    monitor: Monitor,
    options: Options,
) -> Solution:
    q = p if source is None else source
    log_a = contexts.log_reference(table.weights, options.weights is not None)
    need = demand(contexts, p, q, options.dangling)
    if options.relax is not None:
        return fit_relaxed(contexts, log_a, need, p, options.relax, theta, monitor)
    log_omega = contexts.log_omega(q) if options.objective == "kernel" else None
    try:
        return fit_exact(contexts, log_a, need, p, log_omega, options.method, theta, monitor)
    except ProofError as proof:
        raise infeasible(table, proof, need, p, options, bool(contexts.dangling_counts)) from None


def _free(
    table: Table, contexts: Contexts, theta: Array | None, monitor: Monitor, by_layer: bool
) -> tuple[Solution, float]:
    log_weights = contexts.log_weights(table.weights, by_layer)
    x, theta, divergences, log_mu = fit_free(contexts, log_weights, theta, monitor)
    p = Chain(Kernel(contexts, x, None)).limit(np.exp(theta), guess=np.exp(theta))
    with np.errstate(over="ignore"):
        return Solution(x, theta, dot(p, divergences), stationary=p), float(np.exp(log_mu))
