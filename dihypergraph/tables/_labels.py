"""Numbering the labels of a table's members, in bulk."""

from __future__ import annotations

import gc
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np

from dihypergraph._types import Array, Node
from dihypergraph.core._bulk import number_nodes
from dihypergraph.core._parse import check_nodes
from dihypergraph.numerics._laws import batches
from dihypergraph.numerics._ragged import Ragged, ranges

_ROWS = 50_000  # that are interleaved at once, which bounds the memory


@contextmanager
def in_bulk() -> Iterator[None]:
    """Pause the garbage collector, which would scan millions of new rows over and over."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class Labels:
    """Gives each distinct label a number."""

    def __init__(self) -> None:
        self.numbers: defaultdict[Any, int] = defaultdict(itertools.count().__next__)

    def number(self, labels: Iterable[Any], total: int) -> Array:
        """The number of each of ``total`` labels."""
        return np.fromiter(map(self.numbers.__getitem__, labels), np.int32, total)

    def rows(self, groups: Sequence[Sequence[Any]]) -> Ragged:
        """A row of numbers for each group."""
        sizes = np.fromiter(map(len, groups), np.int64, len(groups))
        try:
            return Ragged.from_sizes(sizes, self.number(chain.from_iterable(groups), sizes.sum()))
        except TypeError:
            check_nodes(chain.from_iterable(groups))
            raise


def side_by_side(parts: Sequence[Ragged]) -> Ragged:
    """Each row of the first part, followed by that row of the others."""
    if len(parts) == 1:
        return parts[0]
    ptr = np.sum([part.ptr for part in parts], axis=0)
    before = ptr[:-1].copy()
    items = np.empty(ptr[-1], np.int32)
    values = None if all(part.values is None for part in parts) else np.empty(ptr[-1])
    for part in parts:
        items[places := ranges(before, part.sizes)] = part.items
        if values is not None:
            values[places] = part.all_values
        before += part.sizes
    return Ragged(ptr, items, values)


def by_appearance(
    labels: Sequence[Any], sides: Sequence[Ragged]
) -> tuple[list[Node], list[Ragged]]:
    """The distinct ``labels`` in the order that rows show them, and the sides by that order."""
    unseen, seen = np.iinfo(np.int64).max, 0
    first = np.full(len(labels), unseen)
    for rows in batches(len(sides[0]), _ROWS):
        spans = (side.ptr[rows.start : rows.stop + 1] for side in sides)
        parts = [
            Ragged(ptr - ptr[0], side.items[ptr[0] : ptr[-1]])
            for side, ptr in zip(sides, spans, strict=True)
        ]
        items = side_by_side(parts).items
        np.minimum.at(first, items, np.arange(seen, seen + len(items)))
        seen += len(items)
    order = np.argsort(first, kind="stable")[: np.count_nonzero(first < unseen)]
    nodes, numbers = number_nodes([[labels[at] for at in order.tolist()]], len(order))
    new = np.zeros(len(labels), np.int32)
    new[order] = numbers
    return nodes, [side.relabel(new) for side in sides]
