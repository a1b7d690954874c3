"""Moves: what a walk chooses between."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._types import Array, Shape
from dihypergraph.core._edge_table import Table
from dihypergraph.model._heads import Heads
from dihypergraph.numerics._grouping import by_shape, find_entries
from dihypergraph.numerics._ragged import Ragged, offsets
from dihypergraph.numerics._sparse import canonical


@dataclass(frozen=True, eq=False)
class Moves:
    """The hyperedges of a table or, by ``member``, a move for each member of each tail.

    The values of the table's heads are their member weights.
    """

    table: Table
    by_member: bool = False
    self_loops: bool = True  # if not, tails are single or moves are by member

    def __len__(self) -> int:
        return len(self.tails)

    @cached_property
    def tails(self) -> Ragged:
        """The tail of each move."""
        tails = self.table.tails
        return Ragged.from_rows(tails.items[:, None]) if self._are_pairs else tails

    @property
    def _are_pairs(self) -> bool:
        return self.by_member or not self.self_loops

    @cached_property
    def _rows(self) -> Array:
        return self.table.tails.owners()

    def rows(self, moves: Array) -> Array:
        """The table row of each of the given moves."""
        return self._rows[moves] if self._are_pairs else moves

    @cached_property
    def weights(self) -> Array:
        """w_e for each move."""
        return self.table.weights[self._rows] if self._are_pairs else self.table.weights

    @cached_property
    def head_sizes(self) -> Array:
        """The number of members that each move leads to; 0 if none of them has any weight."""
        heads, n = self.table.heads, self.table.n
        sizes = heads.sizes[self._rows] if self._are_pairs else heads.sizes
        if self.self_loops:
            return sizes

        def others(members: Ragged) -> Array:
            counts = canonical(members.matrix(n))
            entry = find_entries(counts, self._rows, self.tails.items)
            return members.sizes[self._rows] - np.append(counts.data, 0)[entry].astype(int)

        if heads.values is None:
            return others(heads)
        return others(heads) * (others(heads.keep(heads.values > 0)) > 0)

    def by_shape(self) -> Iterator[tuple[Shape, Array | None]]:
        """Each shape with its moves of positive weight, or with ``None`` if that is all of them."""
        r, s = self.tails.width, self.table.heads.width
        if r and s and self.self_loops and self.weights.min() > 0:
            yield (r, s), None
            return
        for shape, moves in by_shape(self.tails.sizes, self.head_sizes):
            if all(shape) and len(moves := moves[self.weights[moves] > 0]):
                yield shape, moves

    def heads(self, moves: Array) -> Heads:
        """h_e for the given moves."""
        if not self._are_pairs:
            return Heads.weighted(self.table.heads.take(moves))
        used = np.zeros(len(self.table), bool)
        used[self._rows[moves]] = True
        heads = Heads.weighted(self.table.heads.take(np.flatnonzero(used)))
        which = offsets(used)[self._rows[moves]]
        if self.self_loops:
            return heads.shared_by(which)
        return heads.without(which, self.tails.items[moves], self.table.n)

    def written_out(self, moves: Array) -> Table:
        """A table with a hyperedge for each of the given moves."""
        table, rows = self.table, self.rows(moves)
        check_size(24 * table.heads.sizes[rows].sum(), "This layer", "Use projected_operator()")
        tails, heads = self.tails.take(moves), table.heads.take(rows)
        if not self.self_loops:
            heads = heads.keep(heads.items != heads.spread(tails.items))
        return Table.of(table.nodes, tails, heads)
