"""Bounds and integer rounding of flows, by linear programming."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dihypergraph._errors import ConvergenceError, DiHypergraphError, InfeasibleError, warn
from dihypergraph._types import Array
from dihypergraph.flows.counts._counts import Counts
from dihypergraph.flows.result._state import MET, FlowState
from dihypergraph.flows.solving._contradictions import amount
from dihypergraph.flows.solving._programmes import (
    Deadline,
    flow_bounds,
    have_fractions,
    whole_flows,
)
from dihypergraph.flows.solving._solve import FlowSolution, entries_of
from dihypergraph.flows.solving._stack import Stack
from dihypergraph.numerics._sparse import canonical

_PATIENCE = 0.1  # the share of the time limit that one period may spend on finding the nearest


def bounds(state: FlowState, rows: list[int], seconds: float) -> tuple[float, float]:
    """The least and the most that these hyperedges can carry together, over all periods."""
    deadline = Deadline(seconds, "ask of fewer periods or of a smaller hypergraph")
    chosen, found = np.zeros(len(state.table), bool), np.zeros(3)
    chosen[rows] = True
    sums = state.names.marks(np.arange(len(state.counts.epsilon))).get("sums", 0) > 0
    # Whole flows may miss the sums, so the bounds then start from the fractions that meet them.
    if misses_sums := state.is_rounded and np.any(sums & (state.counts.epsilon == 0)):
        state = replace(state, solution=replace(state.solution, listed={}))
    for at in _periods_of(state.counts, rows)[:, None]:
        counts, (stack, flows) = state.counts.take(at), state.stacked(at)
        if state.learned_weights is not None:  # a learned weight of 0 does not rule out a flow
            by_row, stack = stack.summed(flows, len(chosen)), Stack.of(counts, state.given_weights)
            flows = by_row[stack.edges.items]
        # No hyperedge enters any count here. A hyperedge that no count covers is still unbounded.
        if not len(stack.periods):
            counted = counts.zero_if_absent.copy()
            counted[counts.values.items] = True
            is_free = (counts.members[rows] @ counted == 0) & (state.given_weights[rows] > 0)
            found[1] += np.inf if is_free.any() else 0
            continue
        b = np.where(stack.epsilon > 0, stack.members.T @ flows, counts.b[stack.entries.items])
        found += flow_bounds(stack.members, flows, b, chosen[stack.edges.items], deadline)
    low, high, doubt = found.tolist()
    if doubt:
        warn(
            f"These bounds are proved to hold, but may be up to {amount(doubt, 2)} too far apart: "
            "they depend on the last digits of much larger counts."
        )
    now = float(state.solution.flows[rows].sum())  # rounding error must not leave it outside
    return (low, high) if misses_sums else (min(low, now), max(high, now))


def _periods_of(counts: Counts, rows: list[int]) -> Array:
    """The periods in which any of these hyperedges can fire, as none of its counts is 0."""
    needs = canonical(counts.members[rows].sign().multiply(counts.zero_if_absent))
    needed = needs.sum(axis=1)
    if not needed.all():
        return np.arange(len(counts.values))
    given = (counts.values.matrix(needs.shape[1], 1.0 * (counts.b > 0)) @ needs.T).tocoo()
    return np.unique(given.row[given.data == needed[given.col]])


def rounded(state: FlowState, seconds: float) -> FlowState:
    """The state with whole flows that meet every count but the sums."""
    counts, names = state.counts, state.names
    instead = "round one period at a time" if len(counts.values) > 1 else "keep the fractions"
    deadline = Deadline(seconds, instead)
    is_sum = names.marks(counts.values.items).get("sums", np.zeros(len(counts.b))) > 0
    _refuse_unfit_counts(state, is_sum)
    solution = replace(FlowSolution.blank(counts), potentials=state.solution.potentials)
    solution.history = state.solution.history

    def attempt(at: int, patience: float) -> tuple[Array, bool]:
        stack, flows = state.stacked(np.array([at]))
        if not len(flows):
            return flows, True
        entries = entries_of(counts, np.array([at]))[stack.entries.items]
        kept = np.flatnonzero(~is_sum[entries])
        members, b = stack.members[:, kept], counts.b[entries[kept]]
        if found := whole_flows(members, flows, b, deadline, min(patience, _PATIENCE * seconds)):
            return found
        error = InfeasibleError(
            f"No whole numbers meet the counts{names.where(at)}, though fractions do. Use the "
            "flows as they are, or draw whole numbers with them as means."
            if have_fractions(members, b, deadline)
            else f"The counts{names.where(at)} disagree with each other, by less than the fit's "
            "tol allowed. Correct them: infer_flows with the default tol names those at fault."
        )
        error.period = names.periods and names.periods[at]
        raise error

    # Each period first gets its even part of the time. What is left goes to those that need more.
    periods = len(counts.values)
    found = [attempt(at, deadline.left / (periods - at + 1)) for at in range(periods)]
    hard = [at for at, (_, is_nearest) in enumerate(found) if not is_nearest]
    for done, at in enumerate(hard if 1 / (periods + 1) < _PATIENCE else []):
        with suppress(ConvergenceError):
            if (again := attempt(at, deadline.left / (len(hard) - done + 1)))[1]:
                found[at] = again
    for at, (whole, _) in enumerate(found):
        if len(whole):
            stack = Stack.of(counts.take(np.array([at])), state.weights)
            entries = entries_of(counts, np.array([at]))[stack.entries.items]
            solution.flows[stack.edges.items] += whole
            solution.achieved[entries], solution.listed[at] = stack.members.T @ whole, whole
            solution.divergence += stack.divergence(whole)
    if hard := [at for at in hard if not found[at][1]]:
        more = f" and {len(hard) - 1:,} more" if len(hard) > 1 else ""
        warn(
            f"These whole flows meet the counts, but may not be the nearest{names.where(hard[0])}"
            f"{more}. A larger time_limit lets the search go on for longer."
        )
    return replace(state, solution=solution, is_rounded=True)


def _refuse_unfit_counts(state: FlowState, is_sum: Array) -> None:
    counts = state.counts
    is_relaxed = counts.epsilon[counts.values.items] > 0
    if len(fractional := np.flatnonzero(~is_sum & (counts.b % 1 != 0))):
        entry = int(fractional[0])
        raise DiHypergraphError(
            f"Whole flows need whole counts, but {state.describe(entry)} is "
            f"{amount(counts.b[entry], 12)}. Round the counts, and infer the flows again."
        )
    if len(missed := np.flatnonzero(~is_sum & is_relaxed & (state.misses > MET * counts.b))):
        entry = int(missed[0])
        raise DiHypergraphError(
            f"Whole flows need counts that were met, but under relax {state.describe(entry)} gets "
            f"{amount(state.solution.achieved[entry])} for {amount(counts.b[entry])}. Correct the "
            "counts or leave the doubtful ones out, and infer the flows without relax."
        )
