"""Solving every period: in batches of stacks, here or on an executor."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from dihypergraph._types import Array
from dihypergraph.flows._counts import Counts
from dihypergraph.flows._solve import PeriodError, Settings, Solution, entries_of, solve_stack
from dihypergraph.flows._stack import plan

# The hypergraph travels with each batch, so few batches are cheap, and many keep workers busy.
_FEW_BATCHES, _MOST_BATCHES = 16, 256
_STACKS = 4  # in a batch, between those two numbers of batches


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
