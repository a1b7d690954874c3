"""Lists of integer lists in two flat arrays, and the grouping that is done on them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

Array: TypeAlias = np.ndarray[Any, Any]


@dataclass(frozen=True, eq=False)
class Ragged:
    """Row ``i`` is ``items[ptr[i]:ptr[i + 1]]``."""

    ptr: Array
    items: Array

    @classmethod
    def from_sizes(cls, sizes: Array, items: Array) -> Ragged:
        """Cut ``items`` into rows of the given sizes."""
        return cls(offsets(sizes), items)

    @classmethod
    def from_rows(cls, rows: Array) -> Ragged:
        """One row for each row of a matrix."""
        ptr = np.arange(len(rows) + 1)
        ptr *= rows.shape[1]
        ragged = cls(ptr, rows.ravel())
        if len(rows):
            vars(ragged)["width"] = rows.shape[1]
        return ragged

    @classmethod
    def concatenate(cls, parts: Sequence[Ragged]) -> Ragged:
        """The rows of all parts, in order."""
        if len(parts) == 1:
            return parts[0]
        sizes = np.concatenate([part.sizes for part in parts])
        return cls.from_sizes(sizes, np.concatenate([part.items for part in parts]))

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
    def firsts(self) -> Array:
        """The first item of each row. No row may be empty."""
        return self.items[self.ptr[:-1]]

    def spread(self, values: Array) -> Array:
        """Repeat each row's value for each of its items."""
        return np.repeat(values, self.width or self.sizes)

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
        if self.width:
            return Ragged.from_rows(self.rectangle(rows, self.width))
        starts = self.ptr[rows]
        sizes = self.ptr[1:][rows] - starts
        return Ragged.from_sizes(sizes, self.items[ranges(starts, sizes)])

    def rectangle(self, rows: Array, size: int) -> Array:
        """The given rows, all of one size, as a matrix."""
        if self.width == size > 0:
            return self.items.reshape(-1, size).take(rows, axis=0)
        return self.items[self.ptr[rows][:, None] + np.arange(size)]

    def keep(self, mask: Array) -> Ragged:
        """The same rows, with the marked items alone."""
        return Ragged(offsets(mask)[self.ptr], self.items[mask])

    def relabel(self, new: Array) -> Ragged:
        """Replace each item ``i`` by ``new[i]``."""
        return Ragged(self.ptr, new[self.items].astype(np.int32, copy=False))

    def by_size(self) -> Iterator[tuple[int, Array]]:
        """Each row size, ascending, with the rows that have it."""
        if self.width is not None:
            yield self.width, np.arange(len(self))
        elif len(self):
            yield from groups(self.sizes)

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


def csr(data: Array, indices: Array, ptr: Array, columns: int) -> sp.csr_array:
    """A CSR matrix on the given arrays, with 32-bit indices where they fit."""
    kind = np.int32 if max(len(indices), columns) < 2**31 else np.int64
    parts = data, indices.astype(kind, copy=False), ptr.astype(kind, copy=False)
    return sp.csr_array(parts, shape=(len(ptr) - 1, columns))


def canonical(matrix: sp.sparray) -> sp.csr_array:
    """A CSR copy with sorted indices, repeats summed and no stored zero."""
    matrix = sp.csr_array(matrix, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def scale_rows(matrix: sp.csr_array, factors: Array) -> sp.csr_array:
    """Multiply each row by its factor."""
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return csr(data, matrix.indices, matrix.indptr, matrix.shape[1])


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


def group_equal(keys: Array) -> Ragged:
    """The positions of each distinct key: groups in ascending key order, each ascending."""
    if not len(keys):
        return Ragged(np.zeros(1, np.int64), np.zeros(0, np.int32))
    if keys.dtype.kind == "i" and (bound := int(keys.max()) + 1) <= 8 * len(keys) + 1024:
        buckets = invert(Ragged.from_rows(keys[:, None]), bound)
        filled = np.flatnonzero(buckets.ptr[1:] != buckets.ptr[:-1])
        return Ragged(np.append(buckets.ptr[filled], len(keys)), buckets.items)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    return Ragged(np.flatnonzero(np.r_[True, keys[1:] != keys[:-1], True]), order)


def groups(keys: Array) -> Iterator[tuple[int, Array]]:
    """Each distinct non-negative integer, ascending, with its positions."""
    grouped = group_equal(keys)
    for row in range(len(grouped)):
        yield int(keys[grouped[row][0]]), grouped[row]


def by_shape(tail_sizes: Array, head_sizes: Array) -> Iterator[tuple[tuple[int, int], Array]]:
    """Each shape, ascending, with the rows that have it."""
    base = int(head_sizes.max(initial=0)) + 1
    for code, rows in groups(tail_sizes * base + head_sizes):
        yield divmod(code, base), rows


def multiset_keys(rows: Array, n: int) -> Array:
    """A sortable key for each row of values below ``n``, equal only for equal multisets."""
    size = rows.shape[1]
    if size == 1:
        return rows[:, 0]
    if size == 2:
        return np.minimum(*rows.T).astype(np.int64) * n + np.maximum(*rows.T)
    rows = np.sort(rows, axis=1)
    if n**size < 2**63:
        return rows @ n ** np.arange(size - 1, -1, -1, dtype=np.int64)
    return np.ascontiguousarray(rows, dtype=">i4").view(f"V{4 * size}").ravel()


def group_multisets(rows: Ragged, n: int) -> Ragged:
    """The rows that hold each distinct multiset, ordered by size and then by members."""
    if rows.width:
        return group_equal(multiset_keys(rows.items.reshape(-1, rows.width), n))
    parts = [group_equal(np.zeros(0, int))]
    for size, members in rows.by_size():
        parts.append(group_equal(multiset_keys(rows.rectangle(members, size), n)).relabel(members))
    return Ragged.concatenate(parts)


def group_numbers(grouped: Ragged) -> Array:
    """For each position that was grouped, the number of its group."""
    numbers = np.empty(len(grouped.items), np.int64)
    numbers[grouped.items] = grouped.owners()
    return numbers


def group_parallel(tails: Ragged, heads: Ragged, n: int) -> Ragged:
    """The rows that have each distinct pair of multisets, ordered by tail and then by head."""
    first, second = (group_numbers(group_multisets(side, n)) for side in (tails, heads))
    return group_equal(first * len(tails) + second)


def locate(sorted_keys: Array, keys: Array) -> Array:
    """The position of each key among ``sorted_keys``, or -1."""
    if not len(sorted_keys):
        return np.full(len(keys), -1)
    at = np.minimum(np.searchsorted(sorted_keys, keys), len(sorted_keys) - 1)
    return np.where(sorted_keys[at] == keys, at, -1)


def repeats(rows: Ragged) -> Array:
    """For rows that are sorted: how many equal items precede each item in its row."""
    position = np.arange(len(rows.items))
    fresh = np.ones(len(position), bool)
    fresh[1:] = rows.items[1:] != rows.items[:-1]
    fresh[rows.ptr[:-1]] = True
    return position - np.maximum.accumulate(np.where(fresh, position, 0))


def log_orderings(rows: Ragged) -> Array:
    """For rows that are sorted: the logarithm of each row's number of distinct orderings."""
    if rows.width == 1:
        return np.zeros(len(rows))
    rank = np.arange(len(rows.items)) - rows.spread(rows.ptr[:-1])
    return rows.sum(np.log((rank + 1) / (repeats(rows) + 1)))


def sort_rows(rows: Ragged, n: int) -> Ragged:
    """The same rows, each in ascending order."""
    if rows.width == 1:
        return rows
    matrix = rows.matrix(n, np.ones(len(rows.items), bool)).sorted_indices()
    return Ragged(rows.ptr, matrix.indices)
