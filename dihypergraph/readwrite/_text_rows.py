"""The rows of a table of text, as columns."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph._types import Array
from dihypergraph.numerics._ragged import offsets

NOTE = re.compile(r"#[#\s]|#$")  # how a note opens; "#tag" is a label
DECLARED = re.compile(r"sep=([^\r\n])[\r\n]")  # as Excel marks its delimiter, in the first line
LINE_BREAK = re.compile(r"\r\n|\r|\n")
_CHUNK = 50_000  # rows that are held as lists at once


@dataclass
class Rows:
    """The rows below a header that hold anything, as trimmed columns."""

    stream: io.StringIO
    delimiter: str
    header: list[str]
    least: int  # cells that a row must have
    width: int  # cells that may hold something
    _warned: bool = False

    def read(self, line: int, advance: Callable[[int], object]) -> tuple[Array, list[list[str]]]:
        """Each row's line, and the columns. ``advance`` is told how many characters were read."""
        reader = csv.reader(
            self.stream, delimiter=self.delimiter, skipinitialspace=True, strict=True
        )
        columns: list[list[str]] = [[] for _ in range(self.width)]
        lines = [np.zeros(0, int)]
        while True:
            rows: list[list[str]] = []
            read, start = reader.line_num, self.stream.tell()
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
            taken = reader.line_num - read
            numbers = line + (np.arange(taken) if taken == len(rows) else _starts(rows)[:-1])
            kept = self._tidy(rows, numbers)
            for column, cells in zip(
                columns, zip(*compress(rows, kept.tolist()), strict=True), strict=False
            ):
                column.extend(map(str.strip, cells))
            lines.append(numbers[kept])
            line += taken
            advance(self.stream.tell() - start)

    def _tidy(self, rows: list[list[str]], lines: Array) -> Array:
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
            filled = list(filter(None, cells))
            if not filled or NOTE.match(cells[0]) or (len(cells) == 1 and cells[0][0] == "#"):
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
                if cells[0][:1] == "#" and " " in cells[0] and not self._warned:
                    self._warned = True
                    warn(
                        f"Line {lines[at]} is read as a hyperedge. A note has a space after its "
                        "'#'."
                    )
                rows[at] = (cells + [""] * self.width)[: self.width]
                continue
            raise DiHypergraphError(
                f"Line {lines[at]}, {show(self.delimiter.join(row))}, has {fault}."
            )
        return kept


def _starts(rows: list[list[str]]) -> Array:
    """The lines before each row, and before the next, where cells may hold line breaks."""
    return offsets(np.array([1 + len(LINE_BREAK.findall("\0".join(row))) for row in rows], int))


def warn_of_title(label: str, where: str) -> None:
    """Without a header, a title can only be guessed: a label that is alone, and reads as one."""
    if " " in label or label.startswith("```"):
        warn(f"{where}, {show(label)}, is read as a node. If it is a title, start it with '# '.")
