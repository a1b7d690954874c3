"""The node-to-hyperedge index, built on demand and then kept up to date edit by edit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from dihypergraph.numerics._ragged import Ragged, invert


class SideIndex:
    """The rows whose tail (or head) holds each node.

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
