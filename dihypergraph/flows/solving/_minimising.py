"""Minimising the dual of one stack: a start, Newton's method, and a fallback if that is slow."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from dihypergraph._types import Array
from dihypergraph.flows.solving._dual import FlowDual, FlowPoint
from dihypergraph.flows.solving._interior import dependencies, interior_point, is_affordable
from dihypergraph.flows.solving._line_search import search_by_period
from dihypergraph.flows.solving._pairs import PairDual
from dihypergraph.flows.solving._peeling import peeled_start
from dihypergraph.flows.solving._stack import MOST_DENSE, Stack
from dihypergraph.solver._dual import Point
from dihypergraph.solver._fit import Monitor, StalledError
from dihypergraph.solver._linear_solvers import BlockCholesky, PreconditionedCG
from dihypergraph.solver._newton import Newton

_FIRST_PROOF = 3  # iterations before slowness is taken as a sign that there is no solution
# The most multiplications for building a stack's dense Hessians. Large hyperedges exceed it.
_MOST_PRODUCTS = 5e6
# After this many Newton steps the interior-point method takes over. Nearly all fits end sooner.
_CRAWL = 50
_COSTLY_CRAWL = 15  # the same for a large period, where slow steps cost more
_PAIR_STEPS = 30  # after which the general dual takes over, as it treats vanishing flows better
_SAFE_THETA = 100.0  # beyond which a weight that underflows in the matrix could matter
_WIDEST_THETA = 300.0  # beyond which exp(θ) of a row times that of a column may overflow


@dataclass(eq=False)
class PeriodError(Exception):
    """A period has no fit. ``theta`` and ``proof`` go by that period's reached counts."""

    period: int
    reason: str = ""  # why the solver stopped, if it did so without a proof
    proof: Array | None = None
    theta: Array | None = None
    history: Array | None = None


def minimise(stack: Stack, start: Array | None, monitor: Monitor) -> tuple[Point, Array, list[int]]:
    """The solution, its flows, and the periods whose flows cannot be made again from θ."""
    # The general dual is built on first use, since a matrix of pairs is often solved without it.
    pairs, general = PairDual.of(stack), cache(partial(stack.dual, monitor.tol))
    if start is None and not (stack.epsilon.any() or (pairs and pairs.is_dense)):
        with suppress(PeriodError, StalledError):  # the whole period will show the same fault
            if _is_large(general()):
                start = peeled_start(general(), partial(_core_start, monitor))
    if pairs:
        with suppress(StalledError), np.errstate(all="ignore"):
            scaling = Newton(pairs, pairs.start(start), monitor)
            scaling.on_slow = lambda *guesses: _try_proofs(general(), monitor, *guesses)
            found = scaling.run(_PAIR_STEPS)
            width = np.abs(found.theta).max()
            if width < _SAFE_THETA and found.error <= monitor.tol * min(found.wanted.sum(), 1):
                return found, pairs.flows(found), []
            start = found.theta if width < _WIDEST_THETA else start
    newton = _newton(dual := general(), start, monitor)
    try:
        if newton.run(_pause(dual)).error > dual.tol and is_affordable(dual):
            if _is_large(dual) and not dual.epsilon.any():
                _try_proofs(dual, monitor, *dependencies(dual))
            if rescued := _rescue(dual, newton.point, monitor):
                return rescued
        return newton.run(), newton.point.flows, []
    except StalledError as stall:
        at = int(newton.point.errors.argmax())
        theta, history = newton.point.theta[dual.counts[at]], np.array(monitor.history)
        raise PeriodError(at, reason=str(stall), theta=theta, history=history) from None


def _is_large(dual: FlowDual) -> bool:
    """Whether a period has too many counts for a dense factor at every step."""
    return bool(dual.counts.sizes.max() > MOST_DENSE)


def _pause(dual: FlowDual) -> int:
    """How many Newton steps to try before the interior-point method."""
    return _COSTLY_CRAWL if _is_large(dual) else _CRAWL


def _core_start(monitor: Monitor, core: FlowDual) -> Array:
    """Starting potentials for the counts that remain after peeling."""
    newton = _newton(core, None, monitor)
    is_done = newton.run(_pause(core)).error <= core.tol or is_affordable(core)
    return (newton.point if is_done else newton.run()).theta


def _newton(dual: FlowDual, start: Array | None, monitor: Monitor) -> Newton[FlowPoint]:
    is_dense = not _is_large(dual) and dual.hessian_entries() <= _MOST_PRODUCTS
    solver = BlockCholesky(dual.counts) if is_dense else PreconditionedCG(is_definite=True)
    return Newton(
        dual,
        dual.start(start),
        monitor,
        on_slow=partial(_try_proofs, dual, monitor),
        linear_solver=solver,
        line_search=search_by_period,
    )


def _try_proofs(dual: FlowDual, monitor: Monitor, *guesses: Array) -> None:
    """Raise if one of the guesses shows that some period's exact counts cannot be met."""
    is_exact = dual.epsilon == 0
    for guess in guesses[::-1] if len(monitor.history) > _FIRST_PROOF and is_exact.any() else ():
        if len(refuted := np.flatnonzero(dual.refuted(u := guess * is_exact))):
            at = int(refuted[0])
            raise PeriodError(at, proof=u[dual.counts[at]])


def _rescue(
    dual: FlowDual, point: FlowPoint, monitor: Monitor
) -> tuple[Point, Array, list[int]] | None:
    """Solve each period that is still unsolved by the interior-point method."""
    theta, log_flows = point.theta.copy(), point.log_flows.copy()
    unsolved, before = np.flatnonzero(point.errors > dual.tol).tolist(), monitor.history[:]
    for at in unsolved:
        period_dual = dual.period(at)
        monitor.history = before[:]  # each period has a max_iter of its own
        try:
            found = interior_point(period_dual, monitor, partial(_try_proofs, period_dual, monitor))
        except PeriodError as error:
            error.period = at
            raise
        if found is None:
            return None
        theta[dual.counts[at]], log_flows[dual.edges[at]] = found.theta, found.log_flows
    point = dual.point(theta, log_flows)
    return point, point.flows, unsolved
