"""Lists of integer lists in two flat arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._sparse import csr


@dataclass(frozen=True, eq=False)
class Ragged:
    """Row ``i`` is ``items[ptr[i]:ptr[i + 1]]``."""

    ptr: Array
    items: Array
    values: Array | None = None  # a number that goes with each item, or NaN

    @classmethod
    def from_sizes(cls, sizes: Array, items: Array, values: Array | None = None) -> Ragged:
        """Cut ``items`` into rows of the given sizes."""
        return cls(offsets(sizes), items, values)

    @classmethod
    def from_rows(cls, rows: Array) -> Ragged:
        """One row for each row of a matrix."""
        return _Even(rows) if rows.size else Ragged(np.zeros(len(rows) + 1, int), rows.ravel())

    @classmethod
    def concatenate(cls, parts: Sequence[Ragged]) -> Ragged:
        """The rows of all parts, in order."""
        if len(parts) == 1:
            return parts[0]
        sizes = np.concatenate([part.sizes for part in parts])
        values = None
        if any(part.values is not None for part in parts):
            values = np.concatenate([part.all_values for part in parts])
        return cls.from_sizes(sizes, np.concatenate([part.items for part in parts]), values)

    def __len__(self) -> int:
        return len(self.ptr) - 1

    def __getitem__(self, row: int) -> Array:
        return self.items[self.ptr[row] : self.ptr[row + 1]]

    @property
    def sizes(self) -> Array:
        """The length of each row."""
        return np.diff(self.ptr)

    @cached_property
    def width(self) -> int | None:
        """The length that all rows share, if they share one."""
        sizes = self.sizes
        return int(sizes[0]) if len(sizes) and (sizes == sizes[0]).all() else None

    @property
    def all_values(self) -> Array:
        """``values``, all NaN if there are none."""
        return np.full(len(self.items), np.nan) if self.values is None else self.values

    def with_values(self, values: Array | None) -> Ragged:
        """The same rows, with other values."""
        return self if values is self.values else Ragged(self.ptr, self.items, values)

    @property
    def firsts(self) -> Array:
        """The first item of each row. No row may be empty."""
        return self.items[self.ptr[:-1]]

    def starts(self, rows: Any) -> Array:
        """``ptr`` at the given rows."""
        return self.ptr[rows]

    def spread(self, values: Array) -> Array:
        """Repeat each row's value for each of its items."""
        return np.repeat(values, self.width or self.sizes)

    def broadcast(self, values: Array) -> Array:
        """Like `spread`, for arithmetic with the items: a single row's value is not repeated."""
        return values if len(self) == 1 else self.spread(values)

    def owners(self) -> Array:
        """The row of each item."""
        return self.spread(np.arange(len(self)))

    def sum(self, values: Array) -> Array:
        """Add up per-item values in each row. No row may be empty."""
        return np.add.reduceat(values, self.ptr[:-1])

    def count(self, mask: Array) -> Array:
        """How many items of each row are marked."""
        return np.diff(offsets(mask)[self.ptr])

    def take(self, rows: Array) -> Ragged:
        """The given rows, in the given order."""
        if self.width and self.values is None:
            return Ragged.from_rows(self.rectangle(rows, self.width))
        starts = self.ptr[rows]
        sizes = self.ptr[1:][rows] - starts
        return self.pick(offsets(sizes), ranges(starts, sizes))

    def pick(self, ptr: Array, which: Array) -> Ragged:
        """New rows, of the items at the given positions."""
        return Ragged(ptr, self.items[which], None if self.values is None else self.values[which])

    def rectangle(self, rows: Array, size: int) -> Array:
        """The given rows, all of one size, as a matrix."""
        if self.width == size > 0:
            return self.items.reshape(-1, size).take(rows, axis=0)
        return self.items[self.ptr[rows][:, None] + np.arange(size)]

    def keep(self, mask: Array) -> Ragged:
        """The same rows, with the marked items alone."""
        return self.pick(offsets(mask)[self.ptr], mask)

    def deal(self, hands: int) -> list[Ragged]:
        """Deal the rows out in turn."""
        sizes = self.sizes
        turns = np.repeat((np.arange(len(self)) % hands).astype(np.int8), sizes)
        dealt = (self.pick(offsets(sizes[hand::hands]), turns == hand) for hand in range(hands))
        return [
            r if r.values is None or not np.isnan(r.values).all() else r.with_values(None)
            for r in dealt
        ]

    def relabel(self, new: Array) -> Ragged:
        """Replace each item ``i`` by ``new[i]``."""
        return Ragged(self.ptr, new[self.items].astype(np.int32, copy=False), self.values)

    def by_size(self) -> Iterator[tuple[int, Array]]:
        """Each row size, ascending, with the rows that have it."""
        if self.width is not None:
            yield self.width, np.arange(len(self))
        elif len(self):
            by_size = invert(Ragged.from_rows(self.sizes[:, None]), int(self.sizes.max()) + 1)
            for size in np.flatnonzero(by_size.sizes).tolist():
                yield size, by_size[size]

    def lists(self, labels: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
        """Each row as a tuple of labels."""
        flat = tuple(map(labels.__getitem__, self.items.tolist()))
        return (flat[start:stop] for start, stop in pairwise(self.ptr.tolist()))

    def matrix(self, columns: int, data: Array | None = None) -> sp.csr_array:
        """A sparse matrix with an entry per item, 1 by default. Repeats are left unsummed."""
        data = np.ones(len(self.items)) if data is None else data
        return csr(data, self.items, self.ptr, columns)

    def shares(self, columns: int) -> sp.csr_array:
        """Each row as a distribution over its items: the model's h_e or t_c."""
        if self.width:
            return self.matrix(columns, np.full(len(self.items), 1 / self.width))
        return self.matrix(columns, self.spread(1 / np.maximum(self.sizes, 1)))


class _Even(Ragged):
    """Rows of one size, whose pointers are only made if something asks for them."""

    def __init__(self, rows: Array) -> None:
        vars(self).update(items=rows.ravel(), values=None, width=rows.shape[1])

    @cached_property
    def ptr(self) -> Array:
        return np.arange(0, len(self.items) + 1, self.width)

    def __len__(self) -> int:
        return len(self.items) // (self.width or 1)

    @property
    def sizes(self) -> Array:
        return np.full(len(self), self.width)

    def starts(self, rows: Any) -> Array:
        return np.asarray(rows, np.int64) * (self.width or 1)


def offsets(sizes: Array) -> Array:
    """0, then the running total of ``sizes``."""
    ptr = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=ptr[1:])
    return ptr


def ranges(starts: Array, sizes: Array) -> Array:
    """The concatenation of ``range(start, start + size)``."""
    ptr = offsets(sizes)
    return np.repeat(starts - ptr[:-1], sizes) + np.arange(ptr[-1])


def invert(rows: Ragged, columns: int) -> Ragged:
    """For each of ``columns`` values, the rows that hold it, ascending. A counting sort."""
    transposed = rows.matrix(columns, np.ones(len(rows.items), bool)).tocsc()
    return Ragged(transposed.indptr, transposed.indices)


def has_unequal_values(rows: Ragged) -> bool:
    """Whether the values differ within some row. NaN counts as 1."""
    if rows.values is None:
        return False
    values = np.nan_to_num(rows.values, nan=1)
    return bool((values != values[rows.spread(rows.ptr[:-1])]).any())
