"""The entries of one layer, as a tensor view reads them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, check_integer, show_some
from dihypergraph._types import Array, Shape
from dihypergraph.core._edge_table import Table
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._grouping import group_numbers, group_parallel, log_orderings, sort_rows
from dihypergraph.numerics._ragged import Ragged


@dataclass(frozen=True, eq=False)
class Layer:
    """Hyperedges with a value each, 0 unless of this shape, and what fills the dangling rows."""

    table: Table
    shape: Shape
    contexts: Contexts
    values: Array
    kernel: Kernel | None = None  # of a walk whose steps without a hyperedge are entries too
    factor: float = 1.0  # Λ_r / λ_rs, by which those steps are scaled

    @cached_property
    def cells(self) -> tuple[Array, Ragged, Array]:
        """The context, sorted head and total value of each distinct non-zero hyperedge."""
        contexts = self.contexts
        owners = contexts.edges.owners()
        parallel = group_parallel(Ragged.from_rows(owners[:, None]), contexts.heads, contexts.n)
        totals = np.bincount(group_numbers(parallel), self.values)
        first = parallel.firsts[totals > 0]
        return owners[first], sort_rows(contexts.heads.take(first), contexts.n), totals[totals > 0]

    def apply(self, v: Array) -> Array:
        """Contract every tail mode with ``v``, and sum out all head modes but one."""
        contexts, r = self.contexts, self.shape[0]
        signs = 1 - 2 * (contexts.tails.count(v[contexts.tails.items] < 0) % 2)
        mass = signs * np.exp(log_orderings(contexts.tails) + contexts.log_omega(np.abs(v)))
        result = contexts.laws(self.values).T @ mass
        if self.kernel is not None:
            masses = np.zeros(len(self.kernel.contexts))
            masses[self.kernel.contexts.spans[r]] = mass
            result += self.factor * self.kernel.rule.resolve(v * v.sum() ** (r - 1), masses)
        return result

    def filling(self, tails: Array) -> Array:
        """What steps without a hyperedge put in the row of each of these tails."""
        rows = np.zeros((len(tails), self.table.n))
        if self.kernel is not None:
            dangling = self.contexts.find(tails) < 0
            rows[dangling] = self.factor * self.kernel.rule.laws(tails[dangling]).dense()
        return rows


def pick_layer(shapes: Collection[Shape], tail_size: Any, head_size: Any) -> Shape:
    """The one layer that has the given sizes, either of which may be ``None``."""
    for name, size in (("tail_size", tail_size), ("head_size", head_size)):
        if size is not None:
            check_integer(name, size, 1)
    found = [(r, s) for r, s in shapes if tail_size in (None, r) and head_size in (None, s)]
    if len(found) != 1:
        raise DiHypergraphError(
            f"{'Several layers' if found else 'No layers'} match tail_size={tail_size}, "
            f"head_size={head_size}. Give the sizes of one of: {show_some(shapes, 12) or 'none'}."
        )
    return found[0]


def layer_rows(table: Table, shape: Shape) -> Array:
    """Mark the hyperedges of one shape."""
    return (table.tails.sizes == shape[0]) & (table.heads.sizes == shape[1])


def transition_layer(table: Table, kernel: Kernel, shape: Shape) -> Layer:
    """The layer that holds x_e Λ_r / λ_rs."""
    contexts, (r, s) = kernel.contexts, shape
    factor = contexts.size_weights[r] / contexts.layers[shape]
    # All tails of size r take part, so that one served by another layer is not called dangling.
    span = slice(*contexts.edges.ptr[[contexts.spans[r].start, contexts.spans[r].stop]])
    rows = contexts.edges.items[span]
    values = kernel.x[span] * layer_rows(table, shape)[rows] * factor
    fills = s == 1 and r in contexts.dangling_counts
    own = Contexts.of(table, rows, {shape: 1.0})
    return Layer(table, shape, own, values, kernel if fills else None, factor)
