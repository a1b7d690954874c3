"""Tables whose cells have types of their own, as in pandas and Parquet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from dihypergraph._errors import DiHypergraphError, count, show, warn
from dihypergraph.convert._labels import Labels
from dihypergraph.convert._list_cells import listed_cells
from dihypergraph.convert._sheet import Sheet
from dihypergraph.convert._splitting import SEPARATORS, check_separator, split_cells
from dihypergraph.core._parse import as_side, is_missing
from dihypergraph.numerics._ragged import Ragged

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")
_MARKS = re.compile(f"[{SEPARATORS}]")


class ObjectSheet(Sheet):
    """A side's cell is a node, a collection of nodes, or text that lists some."""

    def __init__(self, names: list[Any], separator: str | None) -> None:
        check_separator(separator)
        self.names, self._separator = names, separator
        self._split = self._numeric = self._text = False  # what the sides turned out to hold

    def check_used(self) -> None:
        """Warn of a separator that had no side to split."""
        if self._separator and not self._split:
            warn("separator is not used, as each row is one incidence. Split such cells first.")

    def sides(self, tails: list[Any], heads: list[Any]) -> tuple[list[Any], list[Ragged]]:
        """Labels, and the members in each of these columns as positions among them."""
        labels, self._split = Labels(), True
        parts = [
            self.members(name, labels, gaps=len(names) > 1 or bool(self._separator))
            for names in (tails, heads)
            for name in names
        ]
        found = list(labels.numbers)
        if not set(map(type, found)) <= {int, str}:
            for at in (at for at, label in enumerate(found) if is_missing(label)):
                for name, part in zip(tails + heads, parts, strict=True):
                    self.refuse_gaps(name, part.owners()[part.items == at].tolist())
        if self._text and self._separator is None:
            _warn_of_lists(found)
        return self._of_one_kind(found) if self._numeric and self._text else found, parts

    def members(self, name: Any, labels: Labels, gaps: bool) -> Ragged:
        """The members in each cell of one column."""
        cells = self.ids(name)
        kinds = set(map(type, cells))
        if type(None) in kinds and not gaps:
            self.refuse_gaps(name, [cells.index(None)])
        self._numeric |= bool(kinds) and kinds - {type(None)} <= {int, float}
        self._text |= str in kinds
        if kinds <= {list, tuple}:
            return labels.rows(cells)
        given: dict[int, Sequence[Any]] = {}
        if kinds != {str}:
            others = ((row, cell) for row, cell in enumerate(cells) if not isinstance(cell, str))
            given = {
                row: () if cell is None else as_side(cell, lambda _: False) for row, cell in others
            }
            cells = [cell if isinstance(cell, str) else "" for cell in cells]
        if self._separator != "":
            given |= listed_cells(cells, typed=True)
        if self._separator:
            return split_cells(cells, self._separator, given, labels)
        if given:
            return labels.rows([given.get(row, (cell,)) for row, cell in enumerate(cells)])
        return Ragged.from_rows(labels.number(cells, len(cells))[:, None])

    def refuse_gaps(self, name: Any, rows: list[int]) -> None:
        """Raise for the first of these rows, if there is any."""
        if rows:
            raise DiHypergraphError(
                f"{self.where(rows[0])} has a missing value in column {show(name)}. "
                "Drop the row, or give [] for an empty side."
            )

    def _of_one_kind(self, labels: list[Any]) -> list[Any]:
        """A table's reader guesses each column's type apart, so one id can be 1 and "1"."""
        texts = [label for label in labels if isinstance(label, str)]
        if self._separator:
            if all(map(_WHOLE.fullmatch, texts)):
                return [int(label) if isinstance(label, str) else label for label in labels]
            return [str(label) if type(label) in (int, float) else label for label in labels]
        if twins := set(texts).intersection(str(v) for v in labels if not isinstance(v, str)):
            warn(
                f"{show(min(twins))} is a number in one column and text in another, and so is two "
                "nodes. Give the columns one type, as dtype=str does when a table is read."
            )
        return labels


def _warn_of_lists(labels: list[Any]) -> None:
    """Warn if labels look like lists of each other."""
    lists = [label for label in labels if isinstance(label, str) and _MARKS.search(label)]
    pieces = {piece.strip() for label in lists for piece in _MARKS.split(label)}
    if lists and (len(pieces) < len(lists) or not pieces.isdisjoint(labels)):
        warn(
            f"{count(len(lists), 'label')}, such as {show(lists[0])}, may list several nodes. Give "
            f"separator={_MARKS.findall(lists[0])[0]!r} to split them, or separator='' if they are "
            "whole."
        )
