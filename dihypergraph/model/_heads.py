"""h_e: where each move leads, in space linear in the incidences."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._draws import AliasTables
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._grouping import find_entries, locate
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import canonical

_MOST_OWN = 0.5  # a pivot's share that can be subtracted from its head without losing digits
_MOST_COPIES = 2  # heads are written out for each move if that takes this many times the space


@dataclass(frozen=True, eq=False)
class Heads:
    """A distribution over the nodes for each move.

    Moves of one hyperedge may share a list of members. Each then takes its own pivot's share out
    of that list, and scales up the rest.
    """

    lists: Ragged  # with each member's share as its value, unless shares are equal
    which: Array | None = None  # each move's list, if they have not one each
    pivots: Array | None = None
    own: Array | None = None

    @classmethod
    def weighted(cls, sides: Ragged) -> Heads:
        """A head for each row, in proportion to any values. Members of weight 0 are left out."""
        if sides.values is None:
            return cls(sides)
        sides = sides.keep(sides.values > 0)
        if sides.width == 1:
            return cls(sides.with_values(None))
        owners, top = sides.owners(), np.zeros(len(sides))
        np.maximum.at(top, owners, sides.all_values)
        values = sides.all_values / top[owners]  # first, so that the sum cannot overflow
        return cls(sides.with_values(values / np.bincount(owners, values)[owners]))

    def __len__(self) -> int:
        return len(self.lists if self.which is None else self.which)

    @property
    def width(self) -> int | None:
        """The size of all heads, if each is an equal split over that many members."""
        return self.lists.width if self.which is None and self.lists.values is None else None

    def take(self, moves: Array) -> Heads:
        """The heads of the given moves, which may repeat."""
        if self.own is not None and self.pivots is not None and self.which is not None:
            return Heads(self.lists, self.which[moves], self.pivots[moves], self.own[moves])
        if self.which is not None:
            return Heads(self.lists, self.which[moves])
        return Heads(self.lists.take(moves))

    def shared_by(self, which: Array) -> Heads:
        """The heads of moves that each take the list that ``which`` names."""
        if self.lists.sizes[which].sum() <= _MOST_COPIES * (len(self.lists.items) + len(which)):
            return self.take(which)
        return Heads(self.lists, which)

    def without(self, which: Array, pivots: Array, n: int) -> Heads:
        """As `shared_by`, but with each move's pivot taken out. Something must be left."""
        matrix = canonical(self._list_matrix(n))
        lists = Ragged(matrix.indptr, matrix.indices, matrix.data)
        entry = find_entries(matrix, which, pivots)
        used = np.zeros(matrix.nnz, bool)
        used[entry[entry >= 0]] = True
        # A list of its own where subtraction would lose digits, and where the walk may have a
        # period that the loop through a shared list would hide. That is two a list at most.
        needy = lists.spread((lists.count(used) == 1) | (lists.sizes <= 2))
        apart = np.flatnonzero(used & (needy | (matrix.data > _MOST_OWN)))
        copies = lists.take(lists.owners()[apart])
        copies = Heads.weighted(
            copies.keep(copies.items != copies.spread(lists.items[apart]))
        ).lists
        if copies.values is None:
            copies = copies.with_values(np.ones(len(copies.items)))
        copy = np.where(entry >= 0, locate(apart, entry), -1)
        own = np.where((entry >= 0) & (copy < 0), matrix.data[entry], 0)
        lists, which = (
            Ragged.concatenate([lists, copies]),
            np.where(copy < 0, which, len(lists) + copy),
        )
        return Heads(lists, which, pivots, own) if own.any() else Heads(lists).shared_by(which)

    def with_hub(self, ptr: Array, hub: int) -> Heads:
        """Add a move to the node ``hub`` after the moves of each span of ``ptr``."""
        lists, ends = self.lists, ptr[1:]
        if width := self.width:
            return Heads(Ragged.from_rows(np.insert(lists.items.reshape(-1, width), ends, hub, 0)))
        one = Ragged(
            np.arange(2), np.array([hub], np.int32), None if lists.values is None else np.ones(1)
        )
        moves = np.arange(len(self)) if self.which is None else self.which
        lists, which = Ragged.concatenate([lists, one]), np.insert(moves, ends, len(lists))
        if self.which is None:
            return Heads(lists.take(which))
        if self.own is None or self.pivots is None:
            return Heads(lists, which)
        return Heads(lists, which, np.insert(self.pivots, ends, 0), np.insert(self.own, ends, 0))

    def _list_matrix(self, columns: int) -> sp.csr_array:
        lists = self.lists
        return (
            lists.shares(columns) if lists.values is None else lists.matrix(columns, lists.values)
        )

    def matrix(self, columns: int) -> Factored:
        """A row for each move. Repeated members are left unsummed."""
        lists = self._list_matrix(columns)
        if self.which is None:
            return Factored.of(lists)
        choose = Ragged.from_rows(self.which[:, None])
        if self.own is None or self.pivots is None:
            return Factored.of(choose.matrix(len(self.lists)), lists)
        scale = 1 / (1 - self.own)
        loops = Ragged.from_rows(self.pivots[:, None]).matrix(columns, self.own * scale)
        return Factored.of(choose.matrix(len(self.lists), scale), lists) - Factored.of(loops)

    @cached_property
    def _tables(self) -> AliasTables:
        return AliasTables(self.lists, self.lists.all_values)

    def draw(self, moves: Array, rng: np.random.Generator) -> Array:
        """A node from the head of each of the given moves."""
        nodes = self._draw_listed(moves if self.which is None else self.which[moves], rng)
        if self.which is not None and self.pivots is not None:
            again = np.flatnonzero(nodes == self.pivots[moves])
            while len(again):  # each round leaves at most half
                nodes[again] = self._draw_listed(self.which[moves[again]], rng)
                again = again[nodes[again] == self.pivots[moves[again]]]
        return nodes

    def _draw_listed(self, rows: Array, rng: np.random.Generator) -> Array:
        lists = self.lists
        if lists.values is not None:
            members = self._tables.draw(rows, rng.random(len(rows)))
        elif lists.width == 1:
            members = rows
        elif lists.width:
            members = rows * lists.width + (rng.random(len(rows)) * lists.width).astype(np.int64)
        else:
            members = rng.integers(lists.ptr[rows], lists.ptr[rows + 1])
        return lists.items.take(members)
