"""Hyperedge keys, which take no space while they are 0, 1, 2 and so on."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from dihypergraph._types import Array


def packed(code: str, values: Array) -> array[Any]:
    """Copy a NumPy array into a growable one."""
    result: array[Any] = array(code)
    extend_packed(result, values)
    return result


def extend_packed(target: array[Any], values: Array) -> None:
    """Append a NumPy array to a growable one."""
    target.frombytes(np.ascontiguousarray(values, target.typecode).view(np.uint8).data)


class Keys:
    """The key of each row.

    ``serials[row]`` is the automatic key that was next when the row was added. It is the row's key
    unless ``names`` holds another. Serials never fall, so bisection finds a key's row.
    """

    __slots__ = ("names", "next", "rows", "serials")

    def __init__(self) -> None:
        self.serials: array[int] | range = range(0)
        self.names: dict[int, Hashable] = {}
        self.rows: dict[Hashable, int] = {}
        self.next = 0

    def __len__(self) -> int:
        return len(self.serials)

    def __iter__(self) -> Iterator[Hashable]:
        if not self.names:
            return iter(self.serials)
        return map(self.names.get, range(len(self)), self.serials)

    def __getitem__(self, row: int) -> Hashable:
        return self.names.get(row, self.serials[row])

    def as_array(self) -> Array:
        """The serials."""
        return np.arange(len(self)) if type(self.serials) is range else np.asarray(self.serials)

    def _growable(self) -> array[int]:
        if isinstance(self.serials, range):
            self.serials = packed("q", self.as_array())
        return self.serials

    def find(self, key: object) -> int:
        """The row of ``key``, or -1."""
        try:
            serial = hash(key)  # 1, 1.0 and numpy.int64(1) are one key, as in a dict
        except TypeError:
            return -1
        if key in self.rows:
            return self.rows[key]
        if serial != key:
            return -1
        serials = self.serials
        row = serial
        if not (0 <= row < len(serials) and serials[row] == serial) or row in self.names:
            row = bisect_right(serials, serial) - 1
        return row if row >= 0 and serials[row] == serial and row not in self.names else -1

    def are_tuples(self) -> bool:
        """Whether the oldest or the newest key that was given is a tuple."""
        ends = next(iter(self.rows), None), next(reversed(self.rows), None)
        return any(isinstance(key, tuple) for key in ends)

    def append(self, key: Hashable) -> Hashable:
        """Give a new row an unused key, or the next automatic one for ``None``."""
        if key is None:
            while self.next in self.rows:
                self.next += 1
            key = self.next
        serials = self.serials if type(self.serials) is array else self._growable()
        if type(key) is int and key == self.next:
            serials.append(key)
            self.next += 1
        else:
            self.names[row := len(serials)] = key
            self.rows[key] = row
            serials.append(self.next)
        return key

    def extend(self, number: int, keys: Sequence[Hashable] | None = None) -> Sequence[Hashable]:
        """Key ``number`` new rows. Automatic keys steer clear of those given in the same call."""
        kinds = set(map(type, keys or ()))
        counting = kinds == {int} and keys == list(range(self.next, self.next + number))
        if kinds and not kinds & {int, type(None)}:
            rows = range(len(self), len(self) + number)
            self.names.update(zip(rows, keys or (), strict=True))
            self.rows.update(zip(keys or (), rows, strict=True))
            extend_packed(self._growable(), np.full(number, self.next))
            return keys or ()
        if (counting or kinds <= {type(None)}) and not self.rows:
            first, self.next = self.next, self.next + number
            if self.serials == range(first):
                self.serials = range(self.next)
            else:
                extend_packed(self._growable(), np.arange(first, self.next))
            return range(first, self.next)
        given = set(keys or ())
        result = []
        for key in keys or [None] * number:
            while key is None and (self.next in given or self.next in self.rows):
                self.next += 1
            result.append(self.append(key))
        return result

    def copy(self) -> Keys:
        """An independent copy."""
        new = Keys()
        new.serials, new.next = self.serials[:], self.next
        new.names, new.rows = self.names.copy(), self.rows.copy()
        return new

    def first(self, rows: int, serial: int) -> Keys:
        """The keys as they were at an earlier number of rows, and ``serial`` came next."""
        new = Keys()
        new.serials, new.next = self.serials[:rows], serial
        new.names = {row: key for row, key in self.names.items() if row < rows}
        new.rows = {key: row for key, row in self.rows.items() if row < rows}
        return new

    def take(self, rows: Array) -> Keys:
        """The keys of the given rows, which ascend."""
        new = Keys()
        new.serials, new.next = packed("q", self.as_array()[rows]), self.next
        if names := self.names:
            new.names = {at: names[row] for at, row in enumerate(rows.tolist()) if row in names}
            new.rows = {key: row for row, key in new.names.items()}
        return new
