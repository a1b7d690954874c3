"""Tables of any origin: which column is which, and how their cells are asked for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Array, Attrs
from dihypergraph.core._parse import as_number

ABSENT: Any = object()  # the value of a cell that has none
_PLURALS = {"tails": "tail", "heads": "head", "weights": "weight"}


def field_name(name: Any) -> Any:
    """A column's name without the differences that come from typing it."""
    if not isinstance(name, str):
        return name
    name = name.strip().casefold()
    return _PLURALS.get(name, name)


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The names of a table's columns. A side may have a list of them."""

    tail: Any = "tail"
    head: Any = "head"
    key: Any = "key"
    weight: Any = "weight"
    edge: Any = "edge"
    node: Any = "node"
    direction: Any = "direction"

    @property
    def named(self) -> dict[str, Any]:
        """The options that were given."""
        return {option: name for option, name in vars(self).items() if name not in (option, None)}

    def needed(self, by_incidence: bool) -> list[Any]:
        """The columns without which the table is not of that kind."""
        return (
            [self.edge, self.node] if by_incidence else [*several(self.tail), *several(self.head)]
        )

    def kinds(self) -> list[bool]:
        """Whether a row may be an incidence, in the order to try."""
        of_edges, of_incidences = (
            bool(self.named.keys() & set(k))
            for k in (("tail", "head"), ("edge", "node", "direction"))
        )
        return [False] if of_edges else [True] if of_incidences else [False, True]


def several(names: Any) -> list[Any]:
    """One column's name, or a list of them, as a list."""
    return names if isinstance(names, list) else [names]


class Sheet:
    """Named columns of one length. A subclass needs only ``names``, `where` and `values`."""

    names: list[Any]
    forgiving = False  # whether names match regardless of case and spacing
    separator: str | None = None  # of the members in a cell, as the user gave it
    delimiter: str | None = None  # of the cells, if they are all text

    def where(self, row: int) -> str:
        """Name a row in a message."""
        raise NotImplementedError

    def values(self, name: Any) -> list[Any]:
        """The cells of a column, with `ABSENT` for a gap."""
        raise NotImplementedError

    def side_cells(self, name: Any) -> Any:
        """A column of tails or heads, as `SideCells` takes it."""
        return self.ids(name)

    def ids(self, name: Any) -> list[Any]:
        """The cells of a column of labels, with ``None`` for a gap."""
        return [None if value is ABSENT else value for value in self.values(name)]

    def numbers(self, name: Any) -> Array:
        """A column of weights: 1 for a gap, and NaN for what is no number."""
        return np.array(
            [1.0 if v is ABSENT or v is None else as_number(v) for v in self.values(name)]
        )

    def attribute(self, name: Any, is_weight: bool) -> list[Any]:
        """The cells of a column of attributes."""
        return self.values(name)

    def find(self, name: Any) -> Any:
        """The column that a name stands for, or `ABSENT`."""
        if name is not None and name in self.names:
            return name
        alike = (column for column in self.names if field_name(column) == field_name(name))
        return next(alike, ABSENT) if self.forgiving else ABSENT


def check_distinct(names: list[Any]) -> None:
    """Refuse a column that comes twice."""
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise DiHypergraphError(f"The column {show(twice)} comes twice. Rename or drop one.")


def row_dicts(columns: Mapping[Any, Sequence[Any]]) -> dict[int, Attrs]:
    """The cells that are not `ABSENT`, as a dict for each row that has any."""
    rows: dict[int, Attrs] = {}
    for name, cells in columns.items():
        for row, cell in enumerate(cells):
            if cell is not ABSENT:
                rows.setdefault(row, {})[name] = cell
    return dict(sorted(rows.items())) if len(columns) > 1 else rows
