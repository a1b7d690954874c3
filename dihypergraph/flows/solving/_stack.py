"""Several periods as one problem: their live hyperedges and reached counts, laid end to end."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.flows.counts._counts import Counts
from dihypergraph.flows.solving._dual import FlowDual
from dihypergraph.numerics._floats import TINY
from dihypergraph.numerics._grouping import group_equal
from dihypergraph.numerics._linalg import dot
from dihypergraph.numerics._ragged import Ragged, offsets

MOST_DENSE = 500  # counts in a period, up to which a dense factor beats conjugate gradients
# Entries of A in one stack: enough to hide Python's overhead, and few enough to fit the cache.
_ENTRIES = 200_000
_UNSORTED = 10_000  # rows of A, up to which the hyperedges' order makes no difference to the cache
# One entry of A in this many is looked at first. That usually shows that every count has a
# hyperedge.
_SAMPLE = 97
_CELLS = 4_000_000  # periods times hyperedges or rows, in the tables that find what is live


def plan(counts: Counts) -> list[Array]:
    """Group the periods into stacks. A large period gets a stack of its own."""
    values, members = counts.values, counts.members
    if len(values) == 1:
        return [np.zeros(1, int)]
    degrees = np.bincount(members.indices, minlength=members.shape[1])[values.items]
    work = np.bincount(values.owners(), degrees * (counts.b > 0), len(values))
    work = np.maximum(work, _ENTRIES * max(members.shape) / _CELLS)
    is_large = values.count(counts.b > 0) > MOST_DENSE
    small = np.flatnonzero(~is_large)
    stacks = np.split(small, np.flatnonzero(np.diff(np.cumsum(work[small]) // _ENTRIES)) + 1)
    stacks = [*filter(len, stacks), *np.flatnonzero(is_large)[:, None]]
    return sorted(stacks, key=lambda periods: periods[0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Stack:
    """Several periods as one problem, without those in which no hyperedge enters any count."""

    periods: Array  # (periods,) positions in the `Counts` that it was made of
    edges: Ragged  # each period's live hyperedges, as rows of the table
    entries: Ragged  # each period's reached counts, as positions in `Counts.b`
    unreached: Array  # the positions there of the positive counts that have no live hyperedge
    members: sp.csr_array  # (edges, counts) Aᵀ, which is block diagonal
    b: Array  # (counts,) in its period's unit
    log_a: Array  # (edges,) log(s w), in its period's unit
    reference_sums: Array  # (periods,) Σ s w, in that unit too
    units: Array  # (periods,) Σ b as it was given
    epsilon: Array  # (counts,)

    @classmethod
    def of(cls, counts: Counts, weights: Array) -> Stack:
        """Find the hyperedges that can fire (live), and the counts that they enter (reached)."""
        period, edges = _live_edges(counts, weights)
        members, reached = _reached_counts(counts, period, edges)
        sizes = counts.values.count(reached)
        if not sizes.all():  # a period with no count to meet has no flow
            kept = sizes[period] > 0
            members, period, edges = members.take(np.flatnonzero(kept)), period[kept], edges[kept]
        periods = np.flatnonzero(sizes)
        entries = Ragged.from_sizes(sizes[periods], np.flatnonzero(reached))
        live = Ragged(np.searchsorted(period, np.append(periods, len(sizes))), edges)
        matrix, b = members.matrix(len(entries.items), members.values), counts.b[reached]
        units = entries.sum(b)
        log_a, reference_sums = _reference(weights[edges], matrix, live, entries)
        return cls(
            periods=periods,
            edges=live,
            entries=entries,
            unreached=np.flatnonzero(~reached & (counts.b > 0)),
            members=matrix,
            b=b / entries.spread(units),
            log_a=log_a,
            reference_sums=reference_sums,
            units=units,
            epsilon=counts.epsilon[counts.values.items[reached]],
        )

    def dual(self, tol: float) -> FlowDual:
        """What Newton's method minimises."""
        return FlowDual(
            members=self.members,
            log_a=self.log_a,
            b=self.b,
            edges=Ragged(self.edges.ptr, np.arange(len(self.log_a))),
            counts=Ragged(self.entries.ptr, np.arange(len(self.b))),
            epsilon=self.epsilon,
            tol=tol,
        )

    def flows(self, potentials: Array, listed: Mapping[int, Array]) -> Array:
        """The flow on each of `edges`, from a θ for each entry of `Counts.b`.

        The periods that are ``listed`` have the flows of their live hyperedges there instead.
        """
        with np.errstate(over="ignore"):
            flows = np.exp(self.log_a + self.members @ potentials[self.entries.items])
            flows *= self.edges.broadcast(self.units)
        for at, period in enumerate(self.periods.tolist() if listed else ()):
            if period in listed:
                flows[slice(*self.edges.ptr[at : at + 2])] = listed[period]
        return flows

    def summed(self, flows: Array, rows: int) -> Array:
        """From a flow for each of `edges` to the sum for each of the table's ``rows``."""
        items = self.edges.items
        is_same = len(self.periods) == 1 and _is_range(items, rows)
        return flows if is_same else np.bincount(items, flows, rows)

    def divergence(self, flows: Array, gain: float | None = None) -> float:
        """D(f ‖ s w). ``gain`` is its term Σ f log(f / s w), which saves time if it is known."""
        if gain is None:
            logs = np.log(np.maximum(flows / self.edges.broadcast(self.units), TINY))
            gain = dot(flows, logs) - dot(flows, self.log_a)
        return max(gain - flows.sum() + dot(self.units, self.reference_sums), 0.0)


def _is_range(edges: Array, rows: int) -> bool:
    """Whether these are all rows of the table, in order."""
    return len(edges) == rows and bool((edges[1:] > edges[:-1]).all())


def _live_edges(counts: Counts, weights: Array) -> tuple[Array, Array]:
    """The period and the row of each hyperedge that has a positive weight and no count of 0."""
    values, members = counts.values, counts.members
    is_zero = np.repeat(counts.zero_if_absent[:, None].astype(float), len(values), axis=1)
    is_zero[values.items, values.owners()] = counts.b == 0
    if len(values) > 1:
        return np.nonzero(((members @ is_zero == 0) & (weights > 0)[:, None]).T)  # type: ignore[return-value]
    edges = np.flatnonzero((weights > 0) & (not is_zero.any() or members @ is_zero[:, 0] == 0))
    if members.shape[1] > _UNSORTED and len(edges) > 5 * _UNSORTED and members.nnz:
        # In the order of their first counts, the hyperedges make each product a third quicker.
        firsts = members.indices[np.minimum(members.indptr[edges], members.nnz - 1)]
        edges = edges[group_equal(firsts).items]
    return np.zeros(len(edges), int), edges


def _reached_counts(counts: Counts, period: Array, edges: Array) -> tuple[Ragged, Array]:
    """The counts that each live hyperedge enters, renumbered, and a mask of the counts entered."""
    values, (total, width) = counts.values, counts.members.shape
    is_all = len(values) == 1 and _is_range(edges, total)
    rows = counts.members if is_all else counts.members[edges]
    # Each entry turns from a row of A into a position in b, or drops out if it was not counted.
    position = np.full(len(values) * width, -1, np.int32)
    position[values.owners() * width + values.items] = np.arange(len(values.items))
    places = rows.indices
    if len(values) > 1:
        places = places + np.repeat(period * width, np.diff(rows.indptr))
    is_same = len(values) == 1 and len(values.items) == width
    members = Ragged(rows.indptr, places if is_same else position[places], rows.data)
    if members.items.min(initial=0) < 0:
        members = members.keep(members.items >= 0)
    reached = np.zeros(len(values.items), bool)
    reached[members.items[::_SAMPLE]] = True
    if not reached.all():
        reached[members.items] = True
    return members if reached.all() else members.relabel(offsets(reached)), reached


def _reference(
    weights: Array, members: sp.csr_array, live: Ragged, entries: Ragged
) -> tuple[Array, Array]:
    """log(s w), and each period's Σ s w. At s, the weights deliver one unit to its counts."""
    weights /= live.broadcast(np.maximum.reduceat(weights, live.ptr[:-1]))  # so no sum overflows
    delivered = entries.sum(members.T @ weights)
    with np.errstate(divide="ignore"):
        sums = live.sum(weights) / delivered
        np.log(weights, out=weights)
        weights -= live.broadcast(np.log(delivered))
    return weights, sums
