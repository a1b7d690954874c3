"""Numbering the labels of a table's members, in bulk."""

from __future__ import annotations

import gc
import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph._types import Array, Node
from dihypergraph.core._bulk import number_nodes
from dihypergraph.core._parse import check_nodes
from dihypergraph.numerics._laws import batches
from dihypergraph.numerics._ragged import Ragged, ranges

_ROWS = 50_000  # rows handled at once, to bound the memory
_AS_FLOAT = re.compile(r"\0(-?\d+)\.0(?=\0)")
_ROUNDED = re.compile(r"\0(-?\d\.\d+[eE]\+\d\d|-?\d{16,}\.0)(?=\0)")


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


def warn_of_floats(ids: list[Any], converted: list[Any], option: str) -> None:
    """Warn of whole-number ids that a table has turned into floats, and so split or rounded."""
    kinds = set(map(type, ids))
    rounded = [v for v in ids if type(v) is float and abs(v) >= 2**53] if float in kinds else []
    text = "\0".join(["", *(v for v in ids if type(v) is str), ""]) if str in kinds else ""
    warn_of_lookalikes(converted)
    if "." in text:
        rounded += _ROUNDED.findall(text)
        whole = _AS_FLOAT.findall(text)
        if whole and (twins := set(whole).intersection(converted)):
            warn(
                f"{min(twins)!r} and {min(twins) + '.0'!r} are read as two ids. If a gap made "
                f"their column one of floats, give {option}=int."
            )
    if rounded:
        warn_of_rounding(rounded[0])


def warn_of_lookalikes(ids: Iterable[Any]) -> None:
    """Warn of two ids that print alike, as where an accent is a character of its own in one."""
    accented = {label for label in ids if type(label) is str and not label.isascii()}
    for label in accented:
        if (usual := unicodedata.normalize("NFC", label)) != label and usual in accented:
            warn(
                f"{usual!a} and {label!a} look alike, but are read as two ids. To join such nodes, "
                "use H.relabel_nodes(lambda v: unicodedata.normalize('NFC', v))."
            )
            return


def warn_of_rounding(label: Any) -> None:
    """Warn of an id that is a float with too few digits to be whole."""
    warn(
        f"The id {show(label)} is a float that has lost its last digits, so several ids may have "
        "become one. Make the table with integers or text in that column."
    )


def convert_ids(
    option: str,
    function: Callable[[Any], Any] | None,
    ids: list[Any],
    sides: Sequence[Ragged] | None,
    where: Callable[[int], str],
) -> list[Any]:
    """Apply a user's function to ids, which go by row unless ``sides`` say where they are."""
    if not function:
        warn_of_floats(ids, ids, option)
        return ids
    given = ids
    result: list[Any] = []
    if function is int:  # a column of whole numbers with a gap is often written as floats
        ids = [label.removesuffix(".0") if type(label) is str else label for label in ids]
    try:
        result.extend(None if label is None else function(label) for label in ids)
    except (TypeError, ValueError, KeyError) as error:
        at = len(result)
        row = (
            at if sides is None else int(np.argmax(sum(s.count(s.items == at) for s in sides) > 0))
        )
        raise DiHypergraphError(
            f"{where(row)} has {show(ids[at])}, which {option} cannot convert ({error}). Correct "
            f"it, or leave {option} out."
        ) from None
    warn_of_floats(given, result, option)
    return result
