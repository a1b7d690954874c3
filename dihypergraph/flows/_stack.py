"""Several periods as one problem: their live hyperedges and reached counts, laid end to end."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.flows._counts import Counts
from dihypergraph.flows._dual import FlowDual
from dihypergraph.numerics._grouping import group_equal
from dihypergraph.numerics._linalg import dot
from dihypergraph.numerics._ragged import Ragged, offsets

MOST_DENSE = 500  # counts in a period, up to which a dense factor beats conjugate gradients
_ENTRIES = 200_000  # of A in a stack: enough to hide Python's own time, and few enough to cache
_UNSORTED = 50_000  # hyperedges, up to which their order makes no difference to the cache
_CELLS = 4_000_000  # periods times hyperedges or rows, in the tables that find what is live


def plan(counts: Counts) -> list[Array]:
    """The periods of each stack. A large period is alone, as it gains nothing from company."""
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
    """The problem of some periods, less those in which no count is reached."""

    periods: Array  # (periods,) positions in the `Counts` that it was made of
    edges: Ragged  # each period's live hyperedges, as rows of the table
    entries: Ragged  # each period's reached counts, as positions in `Counts.b`
    unreached: Array  # the positions there of the positive counts that have no live hyperedge
    members: sp.csr_array  # (edges, counts) Aᵀ, which is block diagonal
    b: Array  # (counts,) in its period's unit
    log_a: Array  # (edges,) log(s w), in its period's unit
    units: Array  # (periods,) Σ b as it was given

    @classmethod
    def of(cls, counts: Counts, weights: Array) -> Stack:
        """Find what is live and what is reached in every period of ``counts``."""
        values, width = counts.values, counts.members.shape[1]
        owners, positions = values.owners(), np.arange(len(values.items), dtype=np.int32)
        period, edges = np.nonzero(_live(counts, weights))
        rows = counts.members
        if len(values) == 1 and len(edges) > _UNSORTED and rows.nnz:
            # In the order of their first counts, the hyperedges make each product a third quicker.
            firsts = rows.indices[np.minimum(rows.indptr[edges], rows.nnz - 1)]
            edges = edges[group_equal(firsts).items]
        if len(values) > 1 or len(edges) != len(weights) or len(edges) > _UNSORTED:
            rows = rows[edges]
        # Each entry of a live hyperedge turns from a row of A into a position in b, or drops out.
        position = np.full(len(values) * width, -1, np.int32)
        position[owners * width + values.items] = positions
        members = Ragged(rows.indptr, rows.indices, rows.data)
        cells = members.items + members.spread(period * width) if len(values) > 1 else members.items
        members = Ragged(members.ptr, position[cells], members.values)
        if members.items.min(initial=0) < 0:
            members = members.keep(members.items >= 0)
        reached = np.zeros(len(positions), bool)
        reached[members.items] = True
        if not reached.all():
            members = members.relabel(offsets(reached))
        sizes = values.count(reached)
        if not (kept := sizes[period] > 0).all():
            members, period, edges = members.take(np.flatnonzero(kept)), period[kept], edges[kept]
        periods = np.flatnonzero(sizes)
        entries = Ragged.from_sizes(sizes[periods], positions[reached])
        live = Ragged(np.searchsorted(period, np.append(periods, len(values))), edges)
        matrix = members.matrix(len(entries.items), members.values)
        b, own = counts.b[reached], weights[edges]
        own /= live.spread(np.maximum.reduceat(own, live.ptr[:-1]))  # so that sums cannot overflow
        units, delivered = entries.sum(b), entries.sum(matrix.T @ own)
        with np.errstate(divide="ignore"):
            log_a = np.log(own) - live.spread(np.log(delivered))
        return cls(
            periods=periods,
            edges=live,
            entries=entries,
            unreached=np.flatnonzero(~reached & (counts.b > 0)),
            members=matrix,
            b=b / entries.spread(units),
            log_a=log_a,
            units=units,
        )

    def dual(self, relax: float | None, tol: float) -> FlowDual:
        """What Newton's method minimises."""
        return FlowDual(
            members=self.members,
            log_a=self.log_a,
            b=self.b,
            edges=Ragged(self.edges.ptr, np.arange(len(self.log_a))),
            counts=Ragged(self.entries.ptr, np.arange(len(self.b))),
            epsilon=relax or 0.0,
            tol=tol,
        )

    def flows(self, potentials: Array) -> tuple[Array, float]:
        """The flow on each of `edges`, and D(f ‖ s w), from a θ for each entry of `Counts.b`."""
        tilts, units = self.members @ potentials[self.entries.items], self.edges.spread(self.units)
        flows = np.exp(self.log_a + tilts) * units
        divergence = dot(flows, tilts - 1) + dot(np.exp(self.log_a), units)
        return flows, max(divergence, 0.0)


def _live(counts: Counts, weights: Array) -> Array:
    """Mark (periods, edges) the hyperedges that have a positive weight and no count of 0."""
    values = counts.values
    is_zero = np.repeat(counts.zero_if_absent[:, None].astype(float), len(values), axis=1)
    is_zero[values.items, values.owners()] = counts.b == 0
    return ((counts.members @ is_zero == 0) & (weights > 0)[:, None]).T
