"""Reading tables of text: CSV and TSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Array
from dihypergraph.convert._labels import Labels
from dihypergraph.convert._list_cells import listed_cells
from dihypergraph.convert._sheet import ABSENT, Layout, Sheet, field_name
from dihypergraph.convert._splitting import detect_separator, split_cells
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.readwrite._cells import TOTAL, read_numbers, read_text_cell
from dihypergraph.readwrite._text_rows import DECLARED, NOTE, Rows, warn_of_title

MAX_LINES_ABOVE_HEADER = 100


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """What a user said of how a table is spelled. The rest is detected."""

    delimiter: str | None
    separator: str | None
    decimal: str | None
    columns: list[Any] | None  # the names, if there is no header


class TextSheet(Sheet):
    """A table whose cells are all text."""

    forgiving = True

    def __init__(
        self, text: str, dialect: Dialect, layout: Layout, advance: Callable[[float], object]
    ) -> None:
        stream, self._dialect = io.StringIO(text, newline=""), dialect
        if dialect.columns is None:
            skipped, self._delimiter, header = _find_header(stream, dialect.delimiter, layout)
            names = list(map(read_text_cell, header))
        else:
            names = ["" if name is None else name for name in dialect.columns]
            skipped, declared = (1, mark[1]) if (mark := DECLARED.match(text)) else (0, None)
            self._delimiter = dialect.delimiter or declared or _find_delimiter(stream, len(names))
            header = list(map(str, names))
            list(islice(stream, skipped))
        self.names = [name for name in names if name != ""]
        needed = _needed_columns(names, layout, skipped * (dialect.columns is None))
        rows = Rows(
            stream, self._delimiter, header, max(needed) + 1, max(map(names.index, self.names)) + 1
        )
        limit = csv.field_size_limit(2**31 - 1)
        try:
            self._lines, cells = rows.read(skipped + 1, lambda size: advance(size / len(text)))
        finally:
            csv.field_size_limit(limit)
        if dialect.columns and len(self._lines) > 1 and not any(each[0] for each in cells[1:]):
            warn_of_title(cells[0][0], self.where(0))
        last = [column[-1] for column in cells if column]
        if last and _is_total(last, needed):
            warn(
                f"Line {self._lines[-1]}, {show(self._delimiter.join(last))}, is a total, and is "
                "left out."
            )
            self._lines, cells = self._lines[:-1], [column[:-1] for column in cells]
        self._cells = dict(zip(names, cells, strict=False))

    def where(self, row: int) -> str:
        """Name a row in a message."""
        return f"Line {self._lines[row]}"

    def values(self, name: Any) -> list[Any]:
        """The cells of a column, with `ABSENT` for an empty one."""
        return [
            (read_text_cell(cell) if cell[0] == "[" else cell) if cell else ABSENT
            for cell in self._cells[name]
        ]

    def numbers(self, name: Any) -> Array:
        """A column of weights."""
        return read_numbers(self._cells[name], self._lines, self._delimiter, self._dialect.decimal)

    def attribute(self, name: Any, is_weight: bool) -> list[Any]:
        """Text, unless the column holds weights."""
        if not is_weight:
            return self.values(name)
        return [
            w if cell else ABSENT
            for w, cell in zip(self.numbers(name).tolist(), self._cells[name], strict=True)
        ]

    def sides(self, tails: list[Any], heads: list[Any]) -> tuple[list[Any], list[Ragged]]:
        """Labels, and the members in each of these columns as positions among them."""
        columns = [self._cells[name] for name in tails + heads]
        lists, separator, labels = (
            list(map(listed_cells, columns)),
            self._dialect.separator,
            Labels(),
        )
        columns = [
            ["" if row in given else cell for row, cell in enumerate(cells)] if given else cells
            for cells, given in zip(columns, lists, strict=True)
        ]
        if separator is None:
            separator = detect_separator(columns, self.where)
        for cells in columns if "\t" not in (self._delimiter, separator) else ():
            if "\t" in "".join(cells):
                row = next(row for row, cell in enumerate(cells) if "\t" in cell)
                raise DiHypergraphError(
                    f"{self.where(row)} has a tab inside {show(cells[row])}, but the columns are "
                    f"parted by {self._delimiter!r}. Use one delimiter in the header and the rows, "
                    "or give separator='\\t' if tabs part the members."
                )
        parts = [
            split_cells(cells, separator, given, labels)
            for cells, given in zip(columns, lists, strict=True)
        ]
        return list(labels.numbers), parts


def _needed_columns(names: list[Any], layout: Layout, line: int) -> list[int]:
    """The positions of the columns that every row must have."""
    own = {"tail", "head", "key", "weight"}
    typed = [field_name(name) if field_name(name) in own else name for name in names]
    for at, name in enumerate(typed):
        if name != "" and name in typed[:at]:
            where = f"Line {line}" if line else "columns"
            raise DiHypergraphError(f"{where} names the column {show(name)} twice. Drop one.")
    if (found := _positions(names, layout)) is None:
        raise DiHypergraphError(
            f"columns must name {_wanted(layout)}, but has {show_some(names, 12)}."
        )
    return found


def _positions(names: list[Any], layout: Layout) -> list[int] | None:
    typed = list(map(field_name, names))
    for wanted in (list(map(field_name, layout.needed(kind))) for kind in layout.kinds()):
        if all(name in typed for name in wanted):
            return list(map(typed.index, wanted))
    return None


def _wanted(layout: Layout) -> str:
    return ", or ".join(" and ".join(map(str, layout.needed(kind))) for kind in layout.kinds())


def _is_total(row: list[str], needed: list[int]) -> bool:
    """Whether a row has no members but the word that opens a spreadsheet's sum."""
    filled = [row[at] for at in needed if row[at]]
    return len(filled) < 2 and bool(TOTAL.fullmatch((filled or row)[0]))


def _cells_of(line: str, delimiter: str) -> list[str]:
    cells = next(
        csv.reader([line[:100_000].strip("\r\n")], delimiter=delimiter, skipinitialspace=True), []
    )
    return [cell.strip() for cell in cells]


def _find_header(
    stream: io.StringIO, delimiter: str | None, layout: Layout
) -> tuple[int, str, list[str]]:
    """Read up to the header. Return its line number, the delimiter and its cells."""
    first = ""
    for number, line in enumerate(islice(stream, MAX_LINES_ABOVE_HEADER + 1), 1):
        first = first or line.strip()
        for mark in delimiter or ",\t;|":
            if _positions(cells := _cells_of(line, mark), layout) is not None:
                return number, mark, cells
    found = f"It starts with {show(first)}" if first else "The file is empty"
    raise DiHypergraphError(
        f"No header with the columns {_wanted(layout)} is on line 1, or the "
        f"{MAX_LINES_ABOVE_HEADER} after it. {found}. Name its columns with tail= and head=, or "
        "give columns=['tail', 'head'] if it has no header. For undirected groups, use read_groups."
    )


def _find_delimiter(stream: io.StringIO, width: int) -> str:
    """The mark that cuts the first lines into as many cells as there are names."""
    lines = list(islice((line for line in stream if line.strip() and not NOTE.match(line)), 100))
    stream.seek(0)
    rows = {mark: [_cells_of(line, mark) for line in lines] for mark in "\t,;| "}
    if lines and sum("\t" in line for line in lines) >= len(lines) / 2:
        return "\t"
    widths = {m: [len(r) >= width and not any(r[width:]) for r in rows[m]] for m in rows}
    fits = [mark for mark, found in widths.items() if sum(found) >= 0.8 * len(found)]
    if len(set(fits) - {" "}) > 1 and lines:
        raise DiHypergraphError(
            f"Both {fits[0]!r} and {fits[1]!r} cut the lines into {width} cells. Say which parts "
            "the columns, with delimiter=."
        )
    return fits[0] if fits else max(widths, key=lambda mark: sum(widths[mark]))
