"""A table of any library as plain columns, with the levels of its index among them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._types import Array
from dihypergraph.tables._arrow import arrow_table, as_python, is_arrow_table
from dihypergraph.tables._labels import Labels

# What a pandas index without a name is called after it has been through a file or Arrow.
_WAS_INDEX = re.compile(r"|index|Unnamed: 0|__index_level_0__|column0")


@dataclass(eq=False)
class Column:
    """One column, whose cells are fetched when they are first needed."""

    name: Any
    fetch: Callable[[], Any]  # gives a pandas Series or Index, or an array of Arrow's
    is_index: bool = False

    @cached_property
    def values(self) -> Any:
        """An array, if the column holds numbers and no other objects; and else a list."""
        cells = self.fetch()
        if is_pandas := hasattr(cells, "factorize"):
            is_plain = cells.dtype.kind in "biuf"
        else:
            is_plain = bool(re.fullmatch(r"u?int\d+|float|double", str(cells.type)))
        if is_plain and (array := cells.to_numpy()).dtype.kind in "biuf":
            return array
        return cells.tolist() if is_pandas else as_python(cells)

    @cached_property
    def coded(self) -> tuple[list[Any], Array]:
        """The distinct cells as they appear, and the number of each cell among them."""
        if hasattr(cells := self.fetch(), "factorize"):
            codes, distinct = cells.factorize(use_na_sentinel=False)
            return distinct.tolist(), codes
        return numbered(as_python(cells))


@dataclass(frozen=True)
class Grid:
    """The levels of a table's index, and then its columns."""

    columns: list[Column]
    rows: int
    row_numbers: Column | None = None  # an index of whole numbers with no name, which is left out
    frame: Any = None  # a pandas DataFrame, which gives many columns at once far more quickly

    @classmethod
    def of(cls, table: Any, is_wanted: Callable[[Any], bool]) -> Grid:
        """Take a DataFrame, a Series or Arrow's table. A column that ``is_wanted`` stays."""
        if is_arrow_table(table):
            table, frame = arrow_table(table), None
            columns = [
                Column(name, lambda at=at: table.column(at))  # type: ignore[misc]
                for at, name in enumerate(table.column_names)
            ]
        else:
            frame = table if hasattr(table, "columns") else table.to_frame("count")
            index, names = frame.index, frame.columns
            if names.nlevels == 2 and len(names.unique(0)) == 1:  # as unstack leaves them
                names = names.droplevel(0)
            columns = [
                Column(name, lambda at=at: index.get_level_values(at), True)  # type: ignore[misc]
                for at, name in enumerate(index.names)
            ] + [
                Column(name, lambda at=at: frame.iloc[:, at])  # type: ignore[misc]
                for at, name in enumerate(names)
            ]
        is_lone = sum(column.is_index for column in columns) == 1
        numbering = [
            c
            for c in columns
            if _numbers_rows(c) and (is_lone if c.is_index else not is_wanted(c.name))
        ]
        kept = [column for column in columns if column not in numbering] if numbering else columns
        return cls(kept, len(table), numbering[-1] if numbering else None, frame)

    def block(self, columns: list[Column]) -> Any:
        """The cells of these columns, one column after another."""
        is_all = self.frame is not None and len(columns) == self.frame.shape[1]
        if is_all and (cells := self.frame.to_numpy()).dtype.kind in "biuf":
            return cells.ravel("F")
        parts = [column.values for column in columns]
        if all(isinstance(part, np.ndarray) for part in parts):
            return np.concatenate(parts)
        return [cell for part in parts for cell in part]


def _numbers_rows(column: Column) -> bool:
    was_index = isinstance(column.name, str) and _WAS_INDEX.fullmatch(column.name)
    if not (column.name is None if column.is_index else was_index):
        return False
    is_whole = isinstance(column.values, np.ndarray) and column.values.dtype.kind in "iu"
    # Joined tables repeat their numbers. But melt repeats "index" too, which then names periods.
    return is_whole and (column.name != "index" or len(column.coded[0]) == len(column.values))


def numbered(labels: Sequence[Hashable]) -> tuple[list[Any], Array]:
    """The distinct labels as they appear, and the number of each among them."""
    numbers = Labels()
    codes = numbers.number(labels, len(labels))
    return list(numbers.numbers), codes
