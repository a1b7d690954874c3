"""The rows of a table of text, as columns."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import compress, islice, takewhile, tee
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph._types import Array
from dihypergraph.numerics._ragged import offsets

NOTE = re.compile(r"#[#\s]|#$")  # the start of a comment; "#tag" is a label
DECLARED = re.compile(r"sep=([^\r\n])[\r\n]")  # as Excel marks its delimiter, in the first line
LINE_BREAK = re.compile(r"\r\n|\r|\n")
_BLOCK = 2**18  # characters that are cut into lines at once
_CHUNK = 50_000  # rows that are held as lists at once


@dataclass
class Rows:
    """The rows below a header that hold anything, as trimmed columns."""

    delimiter: str
    header: list[str]
    least: int  # cells that a row must have
    width: int  # cells that may hold something
    _warned: set[str] = field(default_factory=set)

    def read(
        self, text: str, start: int, line: int, advance: Callable[[int], object]
    ) -> tuple[Array, list[Any]]:
        """Each row's line and the columns, from the character ``start``, which is on ``line``.

        ``advance`` is told how many characters were read.
        """
        limit = csv.field_size_limit(2**31 - 1)
        try:
            return self._read(lines_of(text, start), line, advance)
        finally:
            csv.field_size_limit(limit)

    def _read(
        self, source: Iterator[str], line: int, advance: Callable[[int], object]
    ) -> tuple[Array, list[Any]]:
        source, copy = tee(source)
        reader = csv.reader(source, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        columns: list[list[str]] = [[] for _ in range(self.width)]
        lines = [np.zeros(0, int)]
        while True:
            rows: list[list[str]] = []
            read = reader.line_num
            try:
                rows.extend(islice(reader, _CHUNK))
            except csv.Error as error:
                raise DiHypergraphError(
                    f"Line {line + _starts(rows)[-1]} has a quote that is not closed where its "
                    f"cell ends ({error}). The file is truncated, or a quote inside a cell must "
                    "be doubled."
                ) from None
            if not rows:
                return np.concatenate(lines), columns
            raw = list(islice(copy, reader.line_num - read))
            starts = np.arange(len(raw)) if len(raw) == len(rows) else _starts(rows)[:-1]
            kept = self._tidy(rows, raw, starts, line)
            for column, cells in zip(
                columns, zip(*compress(rows, kept.tolist()), strict=True), strict=False
            ):
                column.extend(map(str.strip, cells))
            lines.append(line + starts[kept])
            line += len(raw)
            advance(sum(map(len, raw)))

    def _warn_once(self, line: int, words: str) -> None:
        if words not in self._warned:
            self._warned.add(words)
            warn(f"Line {line} {words}")

    def _is_note(self, cells: list[str], raw: str, line: int) -> bool:
        """A quoted first cell is a label, unless it is alone, as a spreadsheet saves a note."""
        if not NOTE.match(cells[0]):
            return len(cells) == 1 and cells[0][0] == "#"
        if not any(cells[1:]):
            return True
        if raw.lstrip().startswith('"'):
            return False
        has_shape = len(cells) == len(self.header) and self.delimiter != " "
        if has_shape and f"{self.delimiter} " not in raw and cells[0] != "#":
            self._warn_once(
                line,
                "has the shape of a row, but is skipped as a note. To read it, quote its first "
                "cell.",
            )
        return True

    def _tidy(self, rows: list[list[str]], raw: list[str], starts: Array, line: int) -> Array:
        """Bring the rows to one width, and mark those that are neither blank nor notes."""
        kept, opening = np.ones(len(rows), bool), ("#", "\ufeff", *filter(None, self.header[:1]))
        for at, row in enumerate(rows):
            if (
                len(row) == self.width
                and (first := row[0].strip())
                and not first.startswith(opening)
            ):
                continue
            cells = [cell.strip() for cell in row]
            number, text = line + starts[at], raw[starts[at]]
            if not any(cells) or self._is_note(cells, text, number):
                kept[at] = False
                continue
            if len(cells) < self.least and "\t" in cells[0]:
                fault = f"tabs between its cells, not {self.delimiter!r}. Use one mark throughout"
            elif len(cells) < self.least:
                fault = "too few cells: it is cut short, or is a note. Complete or remove it"
            elif any(cells[self.width :]):
                fault = (
                    "more cells than there are columns. Quote any cell that holds "
                    f"{self.delimiter!r}"
                )
            elif [cell.lstrip("\ufeff") for cell in cells] == self.header:
                fault = "the header again. Remove it, or leave columns= out if it is the first"
            else:
                if text.lstrip()[:1] == "#" and " " in cells[0]:
                    self._warn_once(
                        number, "is read as a hyperedge. A note has a space after its '#'."
                    )
                rows[at] = (cells + [""] * self.width)[: self.width]
                continue
            raise DiHypergraphError(
                f"Line {number}, {show(self.delimiter.join(row))}, has {fault}."
            )
        return kept


def lines_of(text: str, start: int = 0) -> Iterator[str]:
    """The lines from the character ``start``, with their ends. Only a few are copied at a time."""
    while start < len(text):
        stop = cut.end() if (cut := LINE_BREAK.search(text, start + _BLOCK)) else len(text)
        yield from io.StringIO(text[start:stop], newline="")
        start = stop


def opening_notes(lines: list[str]) -> int:
    """How many of the first lines of a file without a header are blank or notes.

    KONECT opens them with %, and SNAP with a # that no space follows. Those may open labels too,
    so they count only if no later line has them, and if no id follows.
    """
    number = sum(1 for _ in takewhile(lambda line: line.strip()[:1] in "#%", lines))
    later = [line.strip() for line in lines[number:] if not NOTE.match(line.lstrip())]
    labelling = {line[:1] for line in later} if any(later) else {"#", "%"}
    is_numeric = bool(later) and later[0][:1].isdecimal()
    for at, line in enumerate(map(str.strip, lines[:number])):
        if line and not (NOTE.match(line) or re.match(r"%[%\s]|%$", line)):
            if line[0] in labelling or re.search(r"[\t,;| ]\d+$", line):
                return at
            if not is_numeric:
                warn(
                    f"Line {at + 1}, {show(line)}, is skipped as a note. To read it, quote its "
                    f"first cell."
                )
    return number


def _starts(rows: list[list[str]]) -> Array:
    """The lines before each row, and before the next, where cells may hold line breaks."""
    return offsets(np.array([1 + len(LINE_BREAK.findall("\0".join(row))) for row in rows], int))


def warn_of_title(label: str, where: str) -> None:
    """Warn if the first line of a file without a header looks like a title."""
    if " " in label or label.startswith("```"):
        warn(f"{where}, {show(label)}, is read as a node. If it is a title, start it with '# '.")
