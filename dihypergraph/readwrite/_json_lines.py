"""Edge lists as JSON Lines."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph._types import Array, Attrs
from dihypergraph.core._parse import as_written_number
from dihypergraph.readwrite._edge_rows import EdgeRows
from dihypergraph.readwrite._json import Encoder, parse, read_id, refuse_other_formats
from dihypergraph.readwrite._text_rows import LINE_BREAK
from dihypergraph.tables._sheet import ABSENT, Layout, Sheet, field_name, several

_OPENS_AS_JSON = re.compile(r'\s*+(?:(?:#|//).*+\s*+)*+(?:\[\s*)?\{\s*["}]')


def opens_as_json(text: str) -> bool:
    """Whether a text starts with an object, perhaps after notes or inside an array."""
    return bool(_OPENS_AS_JSON.match(text))


class JsonSheet(Sheet):
    """A table with an object on each line, or in one array."""

    forgiving = True

    def __init__(self, text: str, layout: Layout, separator: str | None) -> None:
        self.separator = separator
        self._lines: list[int] = []
        self._items: list[Attrs] = []
        taken = {field_name(name) for names in vars(layout).values() for name in several(names)}
        taken -= {"edge", "node", "direction"} if layout.kinds()[0] is False else set()
        for line, item in _items(text):
            pairs = item.items() if type(item) is dict else ()
            fields = {field_name(n) if field_name(n) in taken else n: v for n, v in pairs}
            if not fields or len(fields) < len(item):
                raise self._fault(line, item)
            self._lines.append(line)
            self._items.append(fields)
        self.names = list(dict.fromkeys(chain.from_iterable(self._items))) or layout.needed(
            layout.kinds()[0]
        )
        if "incidences" in self.names and self.find("tail") is self.find("edge") is ABSENT:
            raise DiHypergraphError("This is a HIF file. Use read_hif.")

    def _fault(self, line: int, item: Any) -> DiHypergraphError:
        return DiHypergraphError(
            f"Line {line} must be an object with one tail and one head, not {show(item)}."
        )

    def where(self, row: int) -> str:
        """Name a row in a message."""
        return f"Line {self._lines[row]}"

    def values(self, name: Any) -> list[Any]:
        """The values of a field."""
        return [item.get(name, ABSENT) for item in self._items]

    def numbers(self, name: Any) -> Array:
        """A field of weights. Some tools write all values as text."""
        for item in self._items:
            if type(item.get(name)) is str:
                item[name] = as_written_number(item[name])
        return super().numbers(name)

    def ids(self, name: Any) -> list[Any]:
        """A field of labels."""
        return [
            cell if cell is None else self._id(cell, row)
            for row, cell in enumerate(super().ids(name))
        ]

    def _id(self, value: Any, row: int) -> str | int:
        if (label := read_id(value)) is None:
            raise DiHypergraphError(
                f"{self.where(row)} has an id that is neither a string nor an integer: "
                f"{show(self._items[row])}. Quote it, or give [] for an empty side."
            )
        return label

    def side_cells(self, name: Any) -> list[Any]:
        """A field of tails or heads, with its ids checked."""
        cells = self.values(name)
        # Spark omits null fields. But a field that is on no complete line is probably a typing
        # error.
        if ABSENT in cells:
            usual = set().union(*(item for item in self._items if name in item))
            for row in (row for row, cell in enumerate(cells) if cell is ABSENT):
                if not self._items[row].keys() <= usual:
                    raise self._fault(self._lines[row], self._items[row])
        members = chain.from_iterable(cell if type(cell) is list else (cell,) for cell in cells)
        if set(map(type, members)) <= {str, int}:
            return cells
        return [self._side(cell, row) for row, cell in enumerate(cells)]

    def _side(self, cell: Any, row: int) -> Any:
        if type(cell) is list:
            return [self._id(value, row) for value in cell]
        if cell is ABSENT or cell is None:
            return None
        return cell if type(cell) is dict else self._id(cell, row)


def warn_of_padding(nodes: Iterable[Any]) -> None:
    """Warn of ids with spaces around them, which JSON keeps and a CSV file would drop."""
    if padded := [node for node in nodes if type(node) is str and node != node.strip()]:
        warn(
            f"The node {show(padded[0])} keeps its outer spaces. To drop them, give "
            "nodetype=str.strip; to keep them without this warning, nodetype=str."
        )


def _items(text: str) -> Iterator[tuple[int, Any]]:
    """The value on each line. The items of one JSON array count as lines too."""
    if text.lstrip().startswith("["):
        refuse_other_formats(whole := parse(text))
        yield from enumerate(whole, 1)
        return
    first = True
    for number, line in enumerate(LINE_BREAK.split(text), 1):
        if (line := line.lstrip("\ufeff").strip()) and not line.startswith(("#", "//")):
            if first and not line.endswith("}") and text.rstrip().endswith("}"):
                with suppress(json.JSONDecodeError, RecursionError):  # one object on many lines
                    refuse_other_formats(whole := json.loads(text))
                    yield number, whole
                    return
            item = parse(line, number)
            if first:
                refuse_other_formats(item)
            first = False
            yield number, item


def write_json_lines(rows: EdgeRows) -> str:
    """The text of the file."""
    encoder, lines, table = Encoder(), [], rows.table
    sides = table.tails.lists(rows.nodes), table.heads.lists(rows.nodes)
    for row, (tail, head, weight) in enumerate(zip(*sides, table.weights.tolist(), strict=True)):
        item: dict[str, Any] = {"tail": tail, "head": head}
        item |= {"key": rows.keys[row]} if rows.keys else {}
        item |= {"weight": weight} if weight != 1 else {}
        lines.append(json.dumps(item | encoder.attrs(rows.attrs.get(row, {}))) + "\n")
    encoder.report()
    return "".join(lines)
