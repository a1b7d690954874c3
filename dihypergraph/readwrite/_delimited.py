"""Edge lists as CSV and TSV."""

from __future__ import annotations

import csv
import io
import numbers
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Attrs
from dihypergraph.convert._records import Record
from dihypergraph.readwrite._cells import (
    TOTAL,
    read_members,
    read_numbers,
    read_text_cell,
    write_members,
    write_number,
    write_text_cell,
)

MAX_LINES_ABOVE_HEADER = 100
_FIELDS = {"tail": "tail", "tails": "tail", "head": "head", "heads": "head"}
_FIELDS |= {"key": "key", "weight": "weight", "weights": "weight"}


class Line(NamedTuple):
    """One hyperedge of an edge list, and where it stands."""

    number: int
    tail: list[Any]
    head: list[Any]
    key: Any
    attrs: Attrs


def field_name(name: str) -> str:
    """The format's own name for a column, however it is typed, or else the name as it is."""
    return _FIELDS.get(name.strip().casefold(), name)


def read_delimited(
    text: str, delimiter: str | None, separator: str | None, decimal: str | None
) -> Iterator[Line]:
    """The hyperedges of a table."""
    stream = io.StringIO(text, newline="")
    skipped, delimiter, header = _find_header(stream, delimiter)
    names = [field_name(read_text_cell(cell)) for cell in header]
    for at, name in enumerate(names):
        if name and name in names[:at]:
            raise DiHypergraphError(
                f"Line {skipped} names the column {show(name)} twice. Drop one."
            )
    limit = csv.field_size_limit(2**31 - 1)
    try:
        lines, rows = _read_rows(stream, delimiter, skipped, header, names)
    finally:
        csv.field_size_limit(limit)
    if rows and _is_total(rows[-1], names):
        warn(
            f"Line {lines.pop()}, {show(delimiter.join(rows.pop()))}, is a total, and is left out."
        )
    columns = {name: [row[at] for row in rows] for at, name in enumerate(names) if name}
    tails, heads = read_members([columns.pop("tail"), columns.pop("head")], lines, separator)
    weights = read_numbers(columns.pop("weight", [""] * len(rows)), lines, delimiter, decimal)
    for at, line in enumerate(lines):
        attrs: Attrs = {
            name: read_text_cell(cells[at]) for name, cells in columns.items() if cells[at]
        }
        attrs["weight"] = weights[at]
        yield Line(line, tails[at], heads[at], attrs.pop("key", None), attrs)


def _is_total(row: list[str], names: list[str]) -> bool:
    """Whether a row has no members but the word that opens a spreadsheet's sum."""
    tail, head = row[names.index("tail")], row[names.index("head")]
    return not (tail and head) and bool(TOTAL.fullmatch(tail or head or row[0]))


def _find_header(stream: io.StringIO, delimiter: str | None) -> tuple[int, str, list[str]]:
    """Read up to the header. Return its line number, the delimiter and its cells."""
    first = ""
    for number, line in enumerate(islice(stream, MAX_LINES_ABOVE_HEADER + 1), 1):
        first = first or line.strip()
        for mark in delimiter or ",\t;|":
            cells = next(csv.reader([line[:100_000]], delimiter=mark, skipinitialspace=True), [])
            cells = [cell.strip() for cell in cells]
            if {"tail", "head"} <= set(map(field_name, cells)):
                return number, mark, cells
    found = f"It starts with {show(first)}" if first else "The file is empty"
    raise DiHypergraphError(
        f"No header with the columns tail and head is on line 1, or the {MAX_LINES_ABOVE_HEADER} "
        f"after it. {found}. Add one, such as 'tail,head,weight'."
    )


def _read_rows(
    stream: io.StringIO, delimiter: str, skipped: int, header: list[str], names: list[str]
) -> tuple[list[int], list[list[str]]]:
    """The rows that hold anything, trimmed and as wide as the header, with their line numbers."""
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True)
    needed = max(names.index("tail"), names.index("head")) + 1
    width = max(at for at, name in enumerate(names) if name) + 1
    lines, rows, following = [], [], skipped + 1
    try:
        for raw in reader:
            line, following = following, skipped + reader.line_num + 1
            cells = [cell.strip() for cell in raw]
            if not any(cells) or (len(cells) == 1 and cells[0].startswith("#")):
                continue
            if len(cells) < needed:
                fault = "too few cells: it is cut short, or is a note. Complete or remove it"
            elif any(cells[width:]):
                fault = f"more cells than the header. Quote any cell that holds {delimiter!r}"
            elif [cell.lstrip("\ufeff") for cell in cells] == header:
                fault = "the header again. Remove it"
            else:
                lines.append(line)
                rows.append(cells + [""] * (width - len(cells)))
                continue
            raise DiHypergraphError(f"Line {line}, {show(delimiter.join(raw))}, has {fault}.")
    except csv.Error as error:
        raise DiHypergraphError(
            f"Line {following} has a quote that is not closed where its cell ends ({error}). "
            "The file is truncated, or a quote inside a cell must be doubled."
        ) from None
    return lines, rows


def write_delimited(edges: list[Record], keyed: bool, delimiter: str, separator: str) -> str:
    """The text of a table."""
    _check_distinct("nodes", {node for edge in edges for node in (*edge.tail, *edge.head)})
    _check_distinct("keys", {edge.key for edge in edges})
    extras = list(dict.fromkeys(name for edge in edges for name in edge.attrs))
    _check_distinct("attribute names", set(extras))
    weighted = any(edge.weight != 1 for edge in edges)
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    own = ["tail", "head", *["key"] * keyed, *["weight"] * weighted]
    writer.writerow(own + [write_text_cell(str(name)) for name in extras])
    for edge in edges:
        row = [write_members(list(map(str, side)), separator) for side in (edge.tail, edge.head)]
        row = row if any(row) else ["[]", "[]"]  # or it would be a blank row
        row += [write_text_cell(str(edge.key))] if keyed else []
        row += [write_number(edge.weight)] if weighted else []
        writer.writerow(row + [_attribute(edge.attrs, name) for name in extras])
    if changed := {n: 0 for e in edges for n, v in e.attrs.items() if {type(n), type(v)} != {str}}:
        warn(f"The attributes {show_some(changed)} will read back as text. JSON Lines keeps types.")
    return stream.getvalue()


def _attribute(attrs: Attrs, name: Any) -> str:
    if name not in attrs:
        return ""
    value = attrs[name]
    return str(value) if isinstance(value, numbers.Real) else write_text_cell(str(value))


def _check_distinct(kind: str, labels: set[Any]) -> None:
    seen: dict[str, Any] = {}
    for label in labels:
        if (other := seen.setdefault(str(label), label)) is not label:
            raise DiHypergraphError(
                f"The {kind} {show(other)} and {show(label)} would be one in a table of text. "
                "Write JSON Lines or HIF, or rename one."
            )
