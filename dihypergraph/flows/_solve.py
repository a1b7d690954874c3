"""Solving every period: each stack by Newton's method, in batches, here or on an executor."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from dihypergraph._types import Array
from dihypergraph.flows._counts import Counts
from dihypergraph.flows._dual import FlowDual, FlowPoint
from dihypergraph.flows._line_search import search_by_period
from dihypergraph.flows._peeling import peeled_start
from dihypergraph.flows._stack import MOST_DENSE, Stack, plan
from dihypergraph.numerics._ragged import ranges
from dihypergraph.solver._fit import Monitor, StalledError
from dihypergraph.solver._linear_solvers import BlockCholesky
from dihypergraph.solver._newton import Newton

_FIRST_PROOF = 3  # iterations before slowness is taken as a sign that there is no solution
_MOST_PRODUCTS = 5e6  # that may go into a stack's dense Hessians; large hyperedges need more
# The hypergraph travels with each batch, so few batches are cheap, and many keep workers busy.
_FEW_BATCHES, _MOST_BATCHES = 16, 256
_STACKS = 4  # in a batch, between those two numbers of batches


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options that every period is solved with."""

    relax: float | None
    tol: float
    max_iter: int
    shows_iterations: bool  # as a progress bar


@dataclass(eq=False, kw_only=True)
class Solution:
    """The fit of all periods of a `Counts`. Of the flows it holds only the sum."""

    flows: Array  # (edges,)
    potentials: Array  # θ, for each entry of `Counts.b`; 0 where that is 0 or is not reached
    achieved: Array  # A f, for each of them
    divergence: float
    history: Array  # the worst period's residual after each iteration

    @classmethod
    def blank(cls, counts: Counts) -> Solution:
        """No flow at all."""
        flows, (theta, achieved) = np.zeros(counts.members.shape[0]), np.zeros((2, len(counts.b)))
        return cls(
            flows=flows, potentials=theta, achieved=achieved, divergence=0.0, history=np.zeros(1)
        )

    def add(self, part: Solution, entries: Array) -> None:
        """Take in the fit of some periods, whose counts are at ``entries``."""
        self.flows += part.flows
        self.potentials[entries], self.achieved[entries] = part.potentials, part.achieved
        self.divergence += part.divergence
        length = max(len(self.history), len(part.history))
        self.history = np.maximum(
            *(np.pad(own, (0, length - len(own)), "edge") for own in (self.history, part.history))
        )


@dataclass(eq=False)
class PeriodError(Exception):
    """A period has no fit. ``theta`` and ``proof`` go by that period's reached counts."""

    period: int
    reason: str = ""  # why the solver stopped, if it did so without a proof
    proof: Array | None = None
    theta: Array | None = None
    history: Array | None = None


def entries_of(counts: Counts, periods: Array) -> Array:
    """The positions in `Counts.b` of these periods' counts."""
    ptr = counts.values.ptr
    return ranges(ptr[periods], ptr[periods + 1] - ptr[periods])


def solve_stack(
    counts: Counts, weights: Array, start: Array | None, settings: Settings
) -> Solution:
    stack, found = Stack.of(counts, weights), Solution.blank(counts)
    if len(stack.unreached) and not settings.relax:
        raise PeriodError(int(counts.values.owners()[stack.unreached[0]]))
    if len(stack.periods):
        entries = stack.entries.items
        point, found.history = _minimise(stack, None if start is None else start[entries], settings)
        found.potentials[entries] = point.theta
        found.achieved[entries] = point.received * stack.entries.spread(stack.units)
        flows, found.divergence = stack.flows(found.potentials)
        found.flows = np.bincount(stack.edges.items, flows, len(weights))
    return found


def _minimise(stack: Stack, start: Array | None, settings: Settings) -> tuple[FlowPoint, Array]:
    """Run Newton's method, and give its last point and its history."""
    dual = stack.dual(settings.relax, settings.tol)
    with Monitor(settings.tol, settings.max_iter, settings.shows_iterations) as monitor:
        if start is None and not settings.relax and dual.counts.sizes.max() > MOST_DENSE:
            with suppress(PeriodError):  # the whole period will show the same fault
                start = peeled_start(dual, lambda core: _newton(core, None, monitor).theta)
        try:
            point = _newton(dual, start, monitor)
        except PeriodError as error:
            error.period = int(stack.periods[error.period])
            raise
        monitor.history[-1] = point.error  # of the whole period, if the core took the last step
        return point, np.array(monitor.history)


def _newton(dual: FlowDual, start: Array | None, monitor: Monitor) -> FlowPoint:
    def try_proofs(theta: Array, step: Array) -> None:
        for u in (step, theta) if len(monitor.history) > _FIRST_PROOF else ():
            for at in np.flatnonzero(dual.refuted(u))[:1].tolist():
                raise PeriodError(at, proof=u[dual.counts[at]])

    on_slow = None if dual.epsilon else try_proofs
    newton = Newton(dual, dual.start(start), monitor, on_slow=on_slow, line_search=search_by_period)
    if dual.counts.sizes.max() <= MOST_DENSE and dual.hessian_entries() <= _MOST_PRODUCTS:
        newton.linear_solver = BlockCholesky(dual.counts)
    try:
        return newton.run()
    except StalledError as stall:
        at = int(newton.point.errors.argmax())
        theta, history = stall.theta[dual.counts[at]], np.array(monitor.history)
        raise PeriodError(at, reason=str(stall), theta=theta, history=history) from None


class _Batch:
    """Some periods with all that it takes to solve them. Calling it does that, on any worker."""

    def __init__(
        self,
        counts: Counts,
        stacks: list[Array],
        weights: Array,
        start: Array | None,
        settings: Settings,
    ) -> None:
        self._periods, self._sizes = np.concatenate(stacks), list(map(len, stacks))
        self._counts, self._weights, self._settings = counts.take(self._periods), weights, settings
        self._start = None if start is None else start[entries_of(counts, self._periods)]

    def __call__(self, advance: Callable[[int], object] = lambda done: None) -> Solution:
        counts, total = self._counts, Solution.blank(self._counts)
        for periods in np.split(np.arange(len(self._periods)), np.cumsum(self._sizes)[:-1]):
            entries = entries_of(counts, periods)
            start = None if self._start is None else self._start[entries]
            try:
                found = solve_stack(counts.take(periods), self._weights, start, self._settings)
            except PeriodError as error:
                error.period = int(self._periods[periods[error.period]])
                raise
            total.add(found, entries)
            advance(len(periods))
        return total


def solve(
    counts: Counts,
    weights: Array,
    start: Array | None,
    settings: Settings,
    executor: Executor | None,
    advance: Callable[[int], object],
) -> Solution:
    """Fit all periods, from the potentials ``start`` if there are any. ``advance`` counts them.

    The batches, and the order in which they are added up, do not depend on the executor.
    """
    stacks, total = plan(counts), Solution.blank(counts)
    size = min(_STACKS, math.ceil(len(stacks) / _FEW_BATCHES))
    size = max(size, math.ceil(len(stacks) / _MOST_BATCHES))
    groups = [stacks[at : at + size] for at in range(0, len(stacks), size)]
    batches = (_Batch(counts, own, weights, start, settings) for own in groups)
    futures: deque[Any] = deque()
    try:
        if executor is not None:
            futures.extend(executor.submit(_infer_flows, batch) for batch in batches)
        for periods in map(np.concatenate, groups):
            if executor is None:
                found = next(batches)(advance)
            else:
                found = futures[0].result()
                futures.popleft()
                advance(len(periods))
            total.add(found, entries_of(counts, periods))
    finally:
        for future in futures:  # after an error or Ctrl-C, the workers should not go on
            future.cancel()
    return total


def _infer_flows(batch: _Batch) -> Solution:
    """A plain function, by which a cluster's dashboard can name the tasks."""
    return batch()
