"""What every writer of edge lists starts from, and the one for CSV and TSV."""

from __future__ import annotations

import csv
import io
import json
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, cast

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Array, Attrs
from dihypergraph.core._edge_table import Table, used_nodes
from dihypergraph.core._interface import attributes_of, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.readwrite._cells import is_plain_member, write_number, write_text_cell
from dihypergraph.readwrite._json import write_id
from dihypergraph.tables._sheet import field_name


@dataclass(frozen=True)
class EdgeRows:
    """A hypergraph whose ids can be written."""

    table: Table
    nodes: list[Any]  # ``None`` for one that is in no hyperedge
    keys: list[str | int] | None  # unless they count from 0
    attrs: dict[int, Attrs]  # by row

    @classmethod
    def of(cls, H: Readable) -> EdgeRows:
        """Check the ids and the names of the attributes."""
        table = table_of(H)
        used = used_nodes(table).tolist()
        nodes = [
            write_id("node", v) if is_used else None
            for v, is_used in zip(table.nodes, used, strict=True)
        ]
        keys = list(table.keys)
        keys = [write_id("key", key) for key in keys] if table.keys.names else keys
        attrs = {table.row(key): data for key, data in attributes_of(H).edges.items() if data}
        rows = cls(
            table,
            nodes,
            None if keys == list(range(len(keys))) else cast(Any, keys),
            dict(sorted(attrs.items())),
        )
        for name in rows.names:
            if field_name(str(name)) in ("tail", "head", "key", "weight", ""):
                raise DiHypergraphError(
                    f"The attribute {show(name)} clashes with an edge list's own fields. Rename it."
                )
        return rows

    @cached_property
    def names(self) -> list[Any]:
        """The names of the attributes."""
        return list(dict.fromkeys(chain.from_iterable(self.attrs.values())))

    def column(self, name: Any, cell: Callable[[Any], Any], gap: Any) -> list[Any]:
        """One attribute's cells."""
        cells = [gap] * len(self.table)
        for row, edge_attrs in self.attrs.items():
            if name in edge_attrs:
                cells[row] = cell(edge_attrs[name])
        return cells


def write_delimited(rows: EdgeRows, delimiter: str, separator: str) -> str:
    """The text of a table."""
    table = rows.table
    _check_distinct("nodes", [node for node in rows.nodes if node is not None])
    _check_distinct("keys", rows.keys or [])
    _check_distinct("attribute names", rows.names)
    labels = list(map(str, rows.nodes))
    special = ~np.fromiter(map(is_plain_member, labels), bool, len(labels))
    columns = {
        name: _members(side, labels, special, separator)
        for name, side in (("tail", table.tails), ("head", table.heads))
    }
    for row in np.flatnonzero(table.tails.sizes + table.heads.sizes == 0).tolist():
        columns["tail"][row] = columns["head"][row] = "[]"  # or it would be a blank row
    if rows.keys:
        columns["key"] = [write_text_cell(str(key)) for key in rows.keys]
    if (table.weights != 1).any():
        weights, which = np.unique(table.weights, return_inverse=True)
        columns["weight"] = np.array(list(map(write_number, weights.tolist())), object)[
            which
        ].tolist()
    for name in rows.names:
        columns[write_text_cell(str(name))] = rows.column(name, _attribute, "")
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    items = (item for attrs in rows.attrs.values() for item in attrs.items())
    if changed := dict.fromkeys(n for n, v in items if {type(n), type(v)} != {str}):
        warn(f"The attributes {show_some(changed)} will read back as text. JSON Lines keeps types.")
    return stream.getvalue()


def _members(side: Ragged, labels: list[str], special: Array, separator: str) -> list[str]:
    """Each row as one cell: joined where that reads back for certain, and a JSON list elsewhere."""
    cells = list(map(separator.join, side.lists(labels)))
    rows = np.flatnonzero(side.count(special[side.items]))
    for row, members in zip(rows.tolist(), side.take(rows).lists(labels), strict=True):
        cells[row] = json.dumps(members, ensure_ascii=False)
    return cells


def _attribute(value: Any) -> str:
    return str(value) if isinstance(value, numbers.Real) else write_text_cell(str(value))


def _check_distinct(kind: str, labels: Sequence[Any]) -> None:
    seen: dict[str, Any] = {}
    for label in labels if len(set(map(type, labels))) > 1 else ():
        if (other := seen.setdefault(str(label), label)) is not label:
            raise DiHypergraphError(
                f"The {kind} {show(other)} and {show(label)} would be one in a table of text. "
                "Write JSON Lines or HIF, or rename one."
            )
