"""What a cell of a tail or a head means. Every kind of table asks here.

=========================================  ==================================================
a gap, or empty text                       an empty side
a list, tuple, set or array                its members
a dict, or a map                           its members, with their weights
text that spells a list (`_list_cells`)    the same
other text                                 the members between its separators, or else one node
anything else                              one node
=========================================  ==================================================
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, count, show, show_some, warn
from dihypergraph.core._parse import WeightedSide, as_new_side, is_missing
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.tables import _arrow
from dihypergraph.tables._labels import Labels
from dihypergraph.tables._list_cells import listed_cells
from dihypergraph.tables._splitting import SEPARATORS, detect_separator, split_cells

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")
# A character that is in at most one line in this many may not be a separator.
_RARE = 10
_MARKS = re.compile(f"[{SEPARATORS}]")


@dataclass(kw_only=True)
class SideCells:
    """Reads the columns of the sides. A column is a list with ``None`` for a gap, or Arrow's."""

    where: Callable[[int], str]
    separator: str | None
    delimiter: str | None = None  # of a table of text, whose ids stay text and are split by default

    _labels: Labels = field(default_factory=Labels)
    _has_numbers: bool = False  # whether some column holds nothing else
    _detected: str = ""  # the separator, if the user gave none
    _whole_texts: list[Ragged] = field(default_factory=list)  # the cells that were not split

    def read(self, names: list[Any], columns: list[Any]) -> tuple[list[Any], list[Ragged]]:
        """Labels, and the members in each column as positions among them."""
        parts = self._by_arrow(columns) or self._by_python(
            [column if isinstance(column, list) else _arrow.as_python(column) for column in columns]
        )
        labels = list(self._labels.numbers)
        if not set(map(type, labels)) <= {int, str}:
            self._refuse_gaps(names, parts, labels)
            if self.separator is None:
                _warn_of_pairs(labels)
        if self.separator is None and self._whole_texts:
            used = np.unique(np.concatenate([part.items for part in self._whole_texts]))
            _warn_of_lists([labels[at] for at in used.tolist()], labels)
        if self._detected in (",", ";"):
            self._warn_of_a_stray_mark(parts, labels)
        has_text = self._has_numbers and bool(self._whole_texts or self.separator)
        return self._of_one_kind(labels) if has_text else labels, parts

    def _by_arrow(self, columns: list[Any]) -> list[Ragged] | None:
        """Read the columns with Arrow's fast kernels, if no cell needs special handling."""
        if any(isinstance(column, list) for column in columns):
            return None
        marks = _arrow.plain_marks(columns, SEPARATORS + "\t")
        separator = self.separator
        if marks is None or (self.delimiter and "\t" in marks):
            return None
        if self.delimiter and separator is None:
            if len(marks) > 1:
                return None
            separator = self._detected = marks
        splits = bool(self.delimiter or separator)
        coded = [
            _arrow.numbered_members(column, separator if splits else None) for column in columns
        ]
        if None in coded:
            return None
        parts = []
        for kind, distinct, rows in filter(None, coded):
            self._has_numbers |= kind == "number"
            if kind == "text":
                distinct = list(map(str.strip, distinct)) if splits else distinct
                if not all(filled := list(map(bool, map(str.strip, distinct)))):
                    rows = rows.keep(np.array(filled)[rows.items])
            parts.append(rows.relabel(self._labels.number(distinct, len(distinct))))
            self._whole_texts += parts[-1:] * (kind == "text" and not splits)
        return parts

    def _by_python(self, columns: list[list[Any]]) -> list[Ragged]:
        texts, given = zip(*map(self._sorted_out, columns), strict=True)
        if self.delimiter or self.separator != "":
            for given_lists, lists in zip(
                given, listed_cells(texts, not self.delimiter, self.separator), strict=True
            ):
                given_lists |= {row: self._members(row, cell) for row, cell in lists.items()}
        separator = self.separator
        if self.delimiter:
            separator = self._separator_of_text(texts, given)
        parts = []
        for cells, given_lists, column in zip(texts, given, columns, strict=True):
            if not cells:
                rows = self._labels.rows(list(given_lists.values()) or column)
            elif separator or self.delimiter:
                rows = split_cells(cells, separator or "", given_lists, self._labels)
            else:
                rows = self._unsplit(cells, given_lists)
            parts.append(_with_weights(rows, given_lists))
        return parts

    def _sorted_out(self, cells: list[Any]) -> tuple[list[str], dict[int, Sequence[Any]]]:
        """The cells as text, if any is; and the members of the others, unless all are lists."""
        kinds = set(map(type, cells))
        self._has_numbers |= bool(kinds & {int, float}) and kinds <= {int, float, type(None)}
        if kinds <= {list, tuple}:
            return [], {}
        if kinds == {str}:
            return cells, {}
        others = {
            row: self._members(row, cell)
            for row, cell in enumerate(cells)
            if not isinstance(cell, str)
        }
        if len(others) == len(cells):
            return [], others
        return [cell if isinstance(cell, str) else "" for cell in cells], others

    def _members(self, row: int, cell: Any) -> Sequence[Any]:
        if isinstance(cell, dict):  # a struct has every field in every row
            cell = {member: weight for member, weight in cell.items() if weight is not None}
        try:
            return () if cell is None else as_new_side(cell, lambda _: False)
        except DiHypergraphError as error:
            raise DiHypergraphError(f"{self.where(row)}: {error}") from None

    def _unsplit(self, cells: list[str], given: dict[int, Sequence[Any]]) -> Ragged:
        if not given and all(map(str.strip, cells)):
            rows = Ragged.from_rows(self._labels.number(cells, len(cells))[:, None])
            self._whole_texts.append(rows)
            return rows
        rows = self._labels.rows(
            [given.get(row, (cell,) if cell.strip() else ()) for row, cell in enumerate(cells)]
        )
        self._whole_texts.append(rows.take(np.setdiff1d(np.arange(len(cells)), list(given))))
        return rows

    def _separator_of_text(self, texts: Sequence[list[str]], given: Sequence[Any]) -> str:
        plain = [
            ["" if row in lists else cell for row, cell in enumerate(cells)] if lists else cells
            for cells, lists in zip(texts, given, strict=True)
        ]
        separator = self.separator
        if separator is None:
            separator = self._detected = detect_separator(plain, self.where)
        for cells in plain if "\t" not in (self.delimiter, separator) else ():
            if "\t" in "".join(cells):
                row = next(row for row, cell in enumerate(cells) if "\t" in cell)
                raise DiHypergraphError(
                    f"{self.where(row)} has a tab inside {show(cells[row])}, but the columns are "
                    f"split at {self.delimiter!r}. Use one delimiter in the header and the rows, "
                    "or give separator='\\t' if tabs separate the members."
                )
        return separator

    def _warn_of_a_stray_mark(self, parts: list[Ragged], labels: list[Any]) -> None:
        """Warn if the separator rests on a rare line, which may only hold a name with a comma."""
        is_split = np.any([part.sizes > 1 for part in parts], axis=0)
        if not 0 < _RARE * is_split.sum() <= len(is_split):
            return
        whole, pieces = (
            np.concatenate([part.items[part.spread(test(part.sizes, 1))] for part in parts])
            for test in (np.equal, np.greater)
        )
        if not np.isin(pieces, whole).any():
            warn(
                f"{self.where(int(is_split.argmax()))} is split at {self._detected!r}, into "
                f"{show_some([labels[at] for at in pieces[:2]])}, but few lines have that mark. "
                f"Give separator={self._detected!r} if it joins members, or separator='' if not."
            )

    def _refuse_gaps(self, names: list[Any], parts: list[Ragged], labels: list[Any]) -> None:
        gaps = np.fromiter(map(is_missing, labels), bool, len(labels))
        for name, part in zip(names, parts, strict=True):
            if len(incomplete := np.flatnonzero(part.count(gaps[part.items]))):
                row = int(incomplete[0])
                raise DiHypergraphError(
                    f"{self.where(row)} has a missing value inside its list in column "
                    f"{show(name)}. Take it out of the list, or drop the row."
                )

    def _of_one_kind(self, labels: list[Any]) -> list[Any]:
        """Give ids one type in all columns, since a reader may have made the same id 1 and "1"."""
        texts = [label for label in labels if isinstance(label, str) and label]
        if self.separator:
            if all(map(_WHOLE.fullmatch, texts)):
                return [
                    int(label) if label and isinstance(label, str) else label for label in labels
                ]
            return [str(label) if type(label) in (int, float) else label for label in labels]
        if twins := set(texts).intersection(str(v) for v in labels if not isinstance(v, str)):
            warn(
                f"{show(min(twins))} is a number in one column and text in another, and so is two "
                "nodes. Give the columns one type, as dtype=str does when a table is read."
            )
        return labels


def _with_weights(rows: Ragged, given: dict[int, Sequence[Any]]) -> Ragged:
    weighted = {row: side.weights for row, side in given.items() if isinstance(side, WeightedSide)}
    if not weighted:
        return rows
    values = np.full(len(rows.items), np.nan)
    for row, weights in weighted.items():
        values[rows.ptr[row] : rows.ptr[row + 1]] = weights
    return rows.with_values(values)


def _warn_of_lists(texts: list[str], labels: list[Any]) -> None:
    """Warn if ``texts`` look like lists of each other."""
    lists = list(filter(_MARKS.search, texts))
    pieces = {piece.strip() for label in lists for piece in _MARKS.split(label)}
    # Commas are common in names. The other marks are seldom anything but separators.
    has_lists = any(re.fullmatch(r"\S+[|;]\S+", label) for label in lists)
    if lists and (has_lists or len(pieces) < len(lists) or not pieces.isdisjoint(labels)):
        warn(
            f"{count(len(lists), 'label')}, such as {show(lists[0])}, may list several nodes. Give "
            f"separator={_MARKS.findall(lists[0])[0]!r} to split them, or separator='' if they are "
            "whole."
        )


def _warn_of_pairs(labels: list[Any]) -> None:
    """Warn if the labels look like the entries of maps, which pandas reads as lists of pairs."""
    pairs = [label for label in labels if type(label) is tuple and len(label) == 2]
    if (
        pairs
        and all(type(member) is str and type(v) in (int, float) for member, v in pairs)
        and (len(pairs) < len(labels) or any(type(v) is float for _, v in pairs))
    ):
        warn(
            f"{show(pairs[0])} is read as one node. If it is a member with its weight, turn each "
            "cell into a dict. If it is a node, give separator=''."
        )
