"""Grouping equal integers, and rows that are equal as multisets."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._ragged import Ragged, invert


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


def find_entries(matrix: sp.csr_array, rows: Array, columns: Array) -> Array:
    """The position of each (row, column) among the entries of a canonical matrix, or -1."""
    width = np.int64(matrix.shape[1])
    stored = Ragged(matrix.indptr, matrix.indices)
    return locate(stored.owners() * width + stored.items, rows * width + columns)


def earlier_repeats(rows: Ragged) -> Array:
    """For rows in any order: how many equal items precede each item in its row."""
    same = group_equal(rows.owners() * (int(rows.items.max(initial=0)) + 1) + rows.items)
    result = np.empty(len(rows.items), np.int64)
    result[same.items] = np.arange(len(result)) - same.spread(same.ptr[:-1])
    return result
