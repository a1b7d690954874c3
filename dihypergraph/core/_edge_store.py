"""Growable storage for nodes and hyperedges. Its callers have validated their input."""

from __future__ import annotations

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import compress, islice
from typing import Any, TypeAlias, TypeVar

import numpy as np

from dihypergraph._errors import missing_key, missing_node
from dihypergraph._types import Array, Attrs, Node, Shape
from dihypergraph.core._edge_keys import extend_packed, packed
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interrupts import finish, insist
from dihypergraph.core._parse import WeightedSide
from dihypergraph.numerics._grouping import by_shape
from dihypergraph.numerics._ragged import Ragged, invert

_T = TypeVar("_T")

_LEAST_WASTE = 64  # dead rows and slots, below which rebuilding the arrays is not worth it

TAIL, HEAD = 0, 1
DIRECTIONS = ("tail", "head")
# A node's place in a hyperedge: side, node, and how often it already came on that side.
Place: TypeAlias = tuple[int, Node, int]


class Store:
    """Hyperedges as rows of flat arrays, whose members are node slots.

    Removal only marks a row or a slot, and the arrays are rebuilt once half is dead, so that an
    edit is amortised O(size). A table shares the arrays; the next edit copies them first.

    An incidence's attribute "weight" may sit in an array beside its member. If the incidence has a
    dict, that dict holds all its attributes, and the array does not count.
    """

    def __init__(self, table: Table | None = None) -> None:
        self.node_attrs: dict[Node, Attrs] = {}
        self.edge_attrs: dict[Hashable, Attrs] = {}
        self.incidence_attrs: dict[Hashable, dict[Place, Attrs]] = {}
        self.unweighted: set[Hashable] = set()  # keys whose weight of 1 only stands in for none
        self.cache: dict[Any, Any] = {}  # derived results; emptied by every edit
        table = Table.of(()) if table is None else table
        self.labels: list[Node] = list(table.nodes)  # None marks a removed node
        self.slots: dict[Node, int] = dict(zip(table.nodes, range(table.n), strict=True))
        self.ptrs = [packed("q", side.ptr) for side in (table.tails, table.heads)]
        self.items = [packed("i", side.items) for side in (table.tails, table.heads)]
        self.values = [
            None if side.values is None else packed("d", side.values)
            for side in (table.tails, table.heads)
        ]
        self.weights: array[float] = packed("d", table.weights)
        self.keys = table.keys.copy()
        self.alive = bytearray(b"\x01") * len(table)
        self.size = len(table)
        self._waste = 0
        self._shrunk = False  # whether live rows may hold removed nodes
        self._table: Table | None = None
        self._indexes: list[SideIndex] = []
        self._shapes: Counter[Shape] | None = None

    # Reading

    def slot(self, node: object) -> int:
        """The slot of a node that must exist."""
        try:
            return self.slots[node]
        except (KeyError, TypeError):
            raise missing_node(node) from None

    def has_node(self, node: object) -> bool:
        """Whether ``node`` is a node; false for anything unhashable."""
        try:
            return node in self.slots
        except TypeError:
            return False

    def has_key(self, key: object) -> bool:
        """Whether a hyperedge has this key."""
        row = self.keys.find(key)
        return row >= 0 and self.alive[row] == 1

    def row(self, key: object) -> int:
        """The row of a hyperedge that must exist."""
        row = self.keys.find(key)
        if row < 0 or not self.alive[row]:
            raise missing_key(key)
        return row

    def iter_keys(self) -> Iterator[Hashable]:
        """The keys, oldest first."""
        alive, rows, size = self.alive, len(self.alive), self.size
        for key in compress(self.keys, alive):
            yield key
            if self.size != size or len(self.alive) != rows:
                raise RuntimeError("Hyperedges changed during iteration: loop over list(H.edges).")

    def members(self, side: int, row: int) -> Sequence[int]:
        """The node slots on one side of a row."""
        ptr = self.ptrs[side]
        slots = self.items[side][ptr[row] : ptr[row + 1]]
        return [s for s in slots if self.labels[s] is not None] if self._shrunk else slots

    def side(self, side: int, row: int) -> tuple[Node, ...]:
        """The nodes on one side of a row."""
        return tuple(map(self.labels.__getitem__, self.members(side, row)))

    def member_weights(self, side: int, row: int) -> list[float]:
        """What the array holds for each of the `members`: NaN if nothing."""
        values, span = self.values[side], slice(*self.ptrs[side][row : row + 2])
        slots = self.items[side][span]
        weights = [math.nan] * len(slots) if values is None else values[span]
        return [w for w, slot in zip(weights, slots, strict=True) if self.labels[slot] is not None]

    def index(self, side: int) -> SideIndex:
        """The rows in which each node is on that side."""
        if not self._indexes:
            slots = len(self.labels)
            self._indexes = [SideIndex(self._ragged(s), self.alive, slots) for s in (TAIL, HEAD)]
        return self._indexes[side]

    def matches(self, tail: Sequence[Node], head: Sequence[Node]) -> Iterator[int]:
        """The rows with exactly these members, newest first."""
        if not all(map(self.has_node, [*tail, *head])):
            return
        wanted = [sorted(map(self.slots.__getitem__, side)) for side in (tail, head)]
        places = [(self.index(s).degree(v), s, v) for s in (TAIL, HEAD) for v in wanted[s]]
        if places:
            _, side, slot = min(places)
            rows = self.index(side).rows(slot)
        else:
            rows = list(compress(range(len(self.alive)), self.alive)) if self.shapes()[0, 0] else []
        for row in reversed(rows):
            if (
                sorted(self.members(HEAD, row)) == wanted[HEAD]
                and sorted(self.members(TAIL, row)) == wanted[TAIL]
            ):
                yield row

    def shapes(self) -> Counter[Shape]:
        """How many hyperedges have each shape."""
        if self._shapes is None:
            table = self._snapshot()
            layers = by_shape(table.tails.sizes, table.heads.sizes)
            self._shapes = Counter({shape: len(rows) for shape, rows in layers})
        return self._shapes

    def table(self) -> Table:
        """The present state, frozen."""
        if self._table is None:
            self._table = self._snapshot()
        return self._table

    def _snapshot(self) -> Table:
        sides = self._ragged(TAIL), self._ragged(HEAD)
        table = Table(tuple(self.labels), *sides, _frozen(self.weights), self.keys)
        if self.size < len(self.alive):
            table = table.take(np.flatnonzero(np.frombuffer(self.alive, bool)))
        if len(self.slots) < len(self.labels):
            table = table.keep_nodes(np.array([label is not None for label in self.labels]))
        return table

    def _ragged(self, side: int) -> Ragged:
        values = self.values[side]
        arrays = _frozen(self.ptrs[side]), _frozen(self.items[side])
        return Ragged(*arrays, None if values is None else _frozen(values))

    def _shape(self, row: int) -> Shape:
        return len(self.members(TAIL, row)), len(self.members(HEAD, row))

    # Editing

    def touch(self) -> None:
        """Call this before every edit. It drops cached results, and copies any shared arrays."""
        if self._table is not None:
            self.cache = {}
            self.ptrs = [ptr[:] for ptr in self.ptrs]
            self.items = [items[:] for items in self.items]
            self.values = [None if values is None else values[:] for values in self.values]
            self.weights, self.keys = self.weights[:], self.keys.copy()
            self._table = None  # last, so that an interrupt leaves this to be done again

    def grow(self, edit: Callable[..., _T], *arguments: Any) -> _T:
        """Run an edit that only adds. If anything stops it, take back what it added."""
        rows, slots, serial = len(self.alive), len(self.labels), self.keys.next
        try:
            return edit(*arguments)
        except BaseException as error:
            insist(lambda: self._cut_back(rows, slots, serial))
            if not isinstance(error, BufferError):
                raise
        return self.grow(edit, *arguments)  # the traceback of an interrupted query held the arrays

    def _cut_back(self, rows: int, slots: int, serial: int) -> None:
        """Keep the first rows and slots, in new arrays."""
        self.touch()
        for key in islice(self.keys, rows, None):
            self.edge_attrs.pop(key, None)
            self.incidence_attrs.pop(key, None)
            self.unweighted.discard(key)
        for node in self.labels[slots:]:
            self.slots.pop(node, None)
        del self.labels[slots:]
        self.ptrs = [ptr[: rows + 1] for ptr in self.ptrs]
        self.items = [items[: ptr[-1]] for items, ptr in zip(self.items, self.ptrs, strict=True)]
        self.values = [
            None if values is None else values[: len(items)]
            for values, items in zip(self.values, self.items, strict=True)
        ]
        self.weights, self.alive = self.weights[:rows], self.alive[:rows]
        self.keys = self.keys.first(rows, serial)
        self._recount()

    def _recount(self) -> None:
        """Drop the counts and indexes, which an interrupt may have left out of date."""
        self._indexes, self._shapes, self.size = [], None, self.alive.count(1)

    def add_nodes(self, nodes: Iterable[Node]) -> None:
        """Add those of the nodes that are new."""
        slots, labels = self.slots, self.labels
        for node in nodes:
            if node not in slots:
                self.touch()
                labels.append(node)
                slots[node] = len(labels) - 1

    def add(
        self, tail: Sequence[Node], head: Sequence[Node], key: Hashable, w: float, attrs: Attrs
    ) -> Hashable:
        """Add one hyperedge, and the nodes in it that are new."""
        if self._table is not None:
            self.touch()
        slots, row = self.slots, len(self.alive)
        for side, nodes in ((TAIL, tail), (HEAD, head)):
            items = self.items[side]
            for node in nodes:
                slot = slots.get(node)
                if slot is None:
                    self.labels.append(node)
                    slots[node] = slot = len(self.labels) - 1
                items.append(slot)
            self.ptrs[side].append(len(items))
            if self.values[side] is not None or type(nodes) is WeightedSide:
                self._extend_values(side, len(nodes), getattr(nodes, "weights", None))
        self.weights.append(w)
        self.alive.append(1)
        self.size += 1
        if self._indexes or self._shapes is not None:
            self._register(row)
        key = self.keys.append(key)
        if attrs:
            self.edge_attrs[key] = attrs
        return key

    def extend(
        self, tails: Ragged, heads: Ragged, weights: Array, keys: Sequence[Hashable] | None = None
    ) -> Sequence[Hashable]:
        """Add many hyperedges, whose members are slots."""
        self.touch()
        first, number = len(self.alive), len(weights)
        for side, new in enumerate((tails, heads)):
            extend_packed(self.ptrs[side], new.ptr[1:] + len(self.items[side]))
            extend_packed(self.items[side], new.items)
            if self.values[side] is not None or new.values is not None:
                self._extend_values(side, len(new.items), new.values)
        extend_packed(self.weights, weights)
        self.alive.extend(b"\x01" * number)
        self.size += number
        if number > first // 8:  # rebuilding on demand is then cheaper than updating
            self._indexes, self._shapes = [], None
        elif self._indexes or self._shapes is not None:
            for row in range(first, first + number):
                self._register(row)
        return self.keys.extend(number, keys)

    def _extend_values(self, side: int, number: int, new: Array | None) -> None:
        """Give weights, or none, to the last ``number`` members of a side."""
        values = self.values[side]
        if values is None:
            values = self.values[side] = array("d", [math.nan]) * (len(self.items[side]) - number)
        extend_packed(values, np.full(number, np.nan) if new is None else new)

    def _register(self, row: int) -> None:
        for side, index in enumerate(self._indexes):
            index.add(row, self.members(side, row))
        if self._shapes is not None:
            self._shapes[self._shape(row)] += 1

    def remove(self, rows: Collection[int], nodes: Collection[Node] = ()) -> None:
        """Remove hyperedges, and nodes from those that remain. An interrupt waits for the end."""
        slots = [self.slots[node] for node in nodes]

        def edit() -> None:
            self.touch()
            for row in rows:
                self._remove_row(row)
            for node, slot in zip(nodes, slots, strict=True):
                self._remove_node(node, slot)

        finish(edit, self._recount)
        if self._waste > self.size + len(self.slots) + _LEAST_WASTE:
            fresh = Store(self._snapshot())
            kept = "node_attrs", "edge_attrs", "incidence_attrs", "unweighted"
            vars(self).update(vars(fresh) | {name: getattr(self, name) for name in kept})  # at once

    def clear(self, keeps_nodes: bool) -> None:
        """Remove all hyperedges at once, so that views stay live."""
        fresh = Store(Table.of(self.slots if keeps_nodes else ()))
        fresh.node_attrs = self.node_attrs if keeps_nodes else {}
        vars(self).update(vars(fresh))

    def rows_of(self, slot: int) -> set[int]:
        """The rows that hold a node, on either side."""
        return {*self.index(TAIL).rows(slot), *self.index(HEAD).rows(slot)}

    def _remove_row(self, row: int) -> None:
        if not self.alive[row]:
            return
        for side, index in enumerate(self._indexes):
            index.remove(row, self.members(side, row))
        if self._shapes is not None:
            self._shapes[self._shape(row)] -= 1
        key = self.keys[row]
        self.keys.rows.pop(key, None)
        self.edge_attrs.pop(key, None)
        self.incidence_attrs.pop(key, None)
        self.unweighted.discard(key)
        self._waste += 1
        self.size -= 1
        self.alive[row] = 0

    def _remove_node(self, node: Node, slot: int) -> None:
        rows = self.rows_of(slot)
        if self._shapes is not None:
            self._shapes.subtract(map(self._shape, rows))
        self._shrunk |= bool(rows)
        self.labels[slot] = None
        self.slots.pop(node, None)
        self.node_attrs.pop(node, None)
        self._waste += 1
        if self._shapes is not None:
            self._shapes.update(map(self._shape, rows))
        for row in rows:
            places = self.incidence_attrs.get(self.keys[row], {})
            for place in [place for place in places if place[1] == node]:
                del places[place]


def places(tail: Iterable[Node], head: Iterable[Node]) -> Iterator[tuple[int, Node, int]]:
    """The place of each member of a hyperedge: side, node, and its earlier repeats on that side."""
    for side, nodes in enumerate((tail, head)):
        seen: Counter[Node] = Counter()
        for node in nodes:
            yield side, node, seen[node]
            seen[node] += 1


def _frozen(values: array[Any]) -> Array:
    view = np.frombuffer(values, values.typecode)
    view.flags.writeable = False
    return view


class SideIndex:
    """The rows whose tail (or head) holds each node: built on demand, then updated edit by edit.

    Rows from before the index was built sit in flat arrays, where removed ones are filtered out
    on reading. Later rows sit in small dicts.
    """

    def __init__(self, side: Ragged, alive: bytearray, slots: int) -> None:
        side = side.keep(side.spread(np.frombuffer(alive, bool)))
        rows = invert(side, slots)
        matrix = rows.matrix(len(side), np.ones(len(rows.items), bool))
        matrix.sum_duplicates()
        self._alive = alive
        self._old = Ragged(matrix.indptr, matrix.indices)
        self._new: defaultdict[int, dict[int, None]] = defaultdict(dict)
        self._first_new = len(side)
        self._old_degree: list[int] = self._old.sizes.tolist()

    def degree(self, slot: int) -> int:
        """How many rows hold the node."""
        old = self._old_degree[slot] if slot < len(self._old_degree) else 0
        return old + len(self._new.get(slot, ()))

    def rows(self, slot: int) -> list[int]:
        """The rows that hold the node, oldest first."""
        rows = []
        if slot < len(self._old_degree) and self._old_degree[slot]:
            rows = list(filter(self._alive.__getitem__, self._old[slot].tolist()))
        rows.extend(self._new.get(slot, ()))
        return rows

    def add(self, row: int, members: Iterable[int]) -> None:
        """Record a new row."""
        for slot in members:
            self._new[slot][row] = None

    def remove(self, row: int, members: Iterable[int]) -> None:
        """Forget a row."""
        for slot in set(members):
            if row < self._first_new:
                self._old_degree[slot] -= 1
            else:
                del self._new[slot][row]
