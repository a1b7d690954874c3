"""The stored fields of a `Flows`, and the values that are derived from them."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._types import Array
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import table_of
from dihypergraph.core._parse import unambiguous
from dihypergraph.flows.counts._counts import Counts, Names, Relax
from dihypergraph.flows.solving._solve import FlowSolution, entries_of
from dihypergraph.flows.solving._stack import Stack, plan
from dihypergraph.solver._fit import Fit

MET = 1e-6  # a count that is missed by a smaller share is met


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowState:
    """An immutable snapshot. A period's flows are made again from its potentials when asked for."""

    hypergraph: Any  # a copy, which is never handed out
    member_weight: Hashable
    given_weights: Array
    learned_weights: Array | None
    prior: float | None
    relax: Relax
    is_rounded: bool = False
    names: Names
    counts: Counts
    solution: FlowSolution

    @property
    def table(self) -> Table:
        """The hyperedges."""
        return table_of(self.hypergraph)

    @property
    def weights(self) -> Array:
        """The reference that the flows were fitted under."""
        return self.given_weights if self.learned_weights is None else self.learned_weights

    @cached_property
    def positions(self) -> dict[Hashable, int]:
        """The position of each period."""
        return {unambiguous(period): at for at, period in enumerate(self.names.periods or ())}

    @cached_property
    def misses(self) -> Array:
        """|A f − b|, for each entry of `Counts.b`."""
        return np.abs(self.solution.achieved - self.counts.b)

    @property
    def missed(self) -> float:
        """Σ |A f − b| / Σ b."""
        return float(self.misses.sum() / (self.counts.b.sum() or 1))

    @cached_property
    def fit(self) -> Fit:
        """The record of the fit, with the potentials written out."""
        counts, solution = self.counts, self.solution
        periods, rows = len(counts.values), len(counts.zero_if_absent)
        check_size(8 * periods * rows, "The potentials of all periods", "Use period(label).fit")
        theta = np.tile(np.where(counts.zero_if_absent, -np.inf, 0), (periods, 1))
        logs = np.where(counts.b > 0, solution.potentials, -np.inf)
        theta[counts.values.owners(), counts.values.items] = logs
        theta = theta[0] if self.names.periods is None else theta
        return Fit("newton", "rate", solution.history, solution.divergence, theta, self.relax)

    def describe(self, entry: int) -> str:
        """Name an entry of `Counts.b` in a message."""
        values = self.counts.values
        period = int(np.searchsorted(values.ptr, entry, "right")) - 1
        return self.names.describe(values.items[entry]) + self.names.where(period)

    def stacked(self, periods: Array) -> tuple[Stack, Array]:
        """The problem of some periods, and the flow on each of its live hyperedges."""
        stack, listed = Stack.of(self.counts.take(periods), self.weights), self.solution.listed
        kept = {at: listed[t] for at, t in enumerate(periods.tolist()) if t in listed}
        return stack, stack.flows(self.solution.potentials[entries_of(self.counts, periods)], kept)

    def period(self, at: int) -> FlowState:
        """The state of one period alone."""
        counts, entries = self.counts.take(np.array([at])), entries_of(self.counts, np.array([at]))
        stack, flows = self.stacked(np.array([at]))
        solution = FlowSolution(
            flows=stack.summed(flows, len(self.weights)).astype(float),
            potentials=self.solution.potentials[entries],
            achieved=self.solution.achieved[entries],
            divergence=stack.divergence(flows),
            history=self.solution.history,
            listed={0: flows} if at in self.solution.listed else {},
        )
        names = replace(self.names, periods=None)
        return replace(self, names=names, counts=counts, solution=solution)

    def by_period(self, chosen: Array | None = None) -> tuple[Array, Array, Array]:
        """The period, row and value of each positive flow: of the ``chosen`` rows, or of all."""
        parts, size = [], 0
        for periods in plan(self.counts):
            stack, flows = self.stacked(periods)
            kept = (flows > 0) & (chosen is None or np.isin(stack.edges.items, chosen))
            edge_periods = stack.edges.spread(periods[stack.periods])
            parts.append((edge_periods[kept], stack.edges.items[kept], flows[kept]))
            size += int(kept.sum())
            check_size(100 * size, "The flows of all periods", "Take one at a time, by period()")
        period, rows, flows = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(period, kind="stable")
        return period[order], rows[order], flows[order]
