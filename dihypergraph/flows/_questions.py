"""What takes a programme for each period to answer: the bounds of flows, and whole flows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from dihypergraph._errors import DiHypergraphError, InfeasibleError, warn
from dihypergraph._types import Array
from dihypergraph.flows._contradictions import amount
from dihypergraph.flows._programmes import Deadline, flow_bounds, whole_flows
from dihypergraph.flows._solve import Solution, entries_of
from dihypergraph.flows._stack import Stack
from dihypergraph.flows._state import MET, FlowState


def bounds(state: FlowState, rows: list[int], seconds: float) -> tuple[float, float]:
    """The least and the most that these hyperedges can carry together, over all periods."""
    deadline = Deadline(seconds, "ask of fewer periods or of a smaller hypergraph")
    chosen, found = np.zeros(len(state.table), bool), np.zeros(3)
    chosen[rows] = True
    for at in range(len(state.counts.values)):
        own = state.period(at) if len(state.counts.values) > 1 else state
        stack, counts = Stack.of(own.counts, own.given_weights), own.counts
        if not len(stack.periods):  # no count is reached, but a hyperedge in none is free still
            counted = counts.zero_if_absent.copy()
            counted[counts.values.items] = True
            is_free = (counts.members[rows] @ counted == 0) & (own.given_weights[rows] > 0)
            found[1] += np.inf if is_free.any() else 0
            continue
        flows, live = own.solution.flows[stack.edges.items], stack.edges.items
        b = np.where(stack.epsilon > 0, stack.members.T @ flows, counts.b[stack.entries.items])
        found += flow_bounds(stack.members, flows, b, chosen[live], deadline)
    low, high, doubt = found.tolist()
    if doubt:
        warn(
            f"These bounds are proved to hold, but may be up to {amount(doubt, 2)} too far apart: "
            "they depend on the last digits of much larger counts."
        )
    now = float(state.solution.flows[rows].sum())
    return min(low, now), max(high, now)


def rounded(state: FlowState, seconds: float) -> FlowState:
    """The state with whole flows that meet every count but the sums."""
    counts, names = state.counts, state.names
    instead = "round one period at a time" if len(counts.values) > 1 else "keep the fractions"
    deadline = Deadline(seconds, instead)
    is_sum = names.marks(counts.values.items).get("sums", np.zeros(len(counts.b))) > 0
    _refuse_unfit_counts(state, is_sum)
    solution = replace(Solution.blank(counts), potentials=state.solution.potentials)
    solution.history = state.solution.history
    for at in range(len(counts.values)):
        stack, flows = state.stacked(np.array([at]))
        if not len(flows):
            continue
        entries = entries_of(counts, np.array([at]))[stack.entries.items]
        kept = np.flatnonzero(~is_sum[entries])
        whole = whole_flows(stack.members[:, kept], flows, counts.b[entries[kept]], deadline)
        if whole is None:
            error = InfeasibleError(
                f"No whole numbers meet the counts{names.where(at)}, though fractions do. Use the "
                "flows as they are, or draw whole numbers with them as means."
            )
            error.period = names.periods and names.periods[at]
            raise error
        solution.flows[stack.edges.items] += whole
        solution.achieved[entries], solution.listed[at] = stack.members.T @ whole, whole
        solution.divergence += stack.divergence(whole)
    return replace(state, solution=solution, is_rounded=True)


def _refuse_unfit_counts(state: FlowState, is_sum: Array) -> None:
    counts = state.counts
    is_relaxed = counts.epsilon[counts.values.items] > 0
    for entry in np.flatnonzero(~is_sum & (counts.b % 1 != 0))[:1].tolist():
        raise DiHypergraphError(
            f"Whole flows need whole counts, but {state.describe(entry)} is "
            f"{amount(counts.b[entry], 12)}. Round the counts, and infer the flows again."
        )
    for entry in np.flatnonzero(~is_sum & is_relaxed & (state.misses > MET * counts.b))[
        :1
    ].tolist():
        raise DiHypergraphError(
            f"Whole flows need counts that were met, but under relax {state.describe(entry)} gets "
            f"{amount(state.solution.achieved[entry])} for {amount(counts.b[entry])}. Correct the "
            "counts or leave the doubtful ones out, and infer the flows without relax."
        )
