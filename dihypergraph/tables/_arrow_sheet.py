"""Tables that Arrow holds: Parquet files, and whatever offers Arrow's stream protocol."""

from __future__ import annotations

from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError
from dihypergraph._types import Array
from dihypergraph.tables._arrow import arrow, as_python
from dihypergraph.tables._cells import warn_of_rounding
from dihypergraph.tables._sheet import ABSENT, Sheet, check_distinct


def is_arrow_table(value: Any) -> bool:
    """Whether this is a table of Polars, pyarrow, DuckDB or the like, and not one of pandas."""
    has_columns = hasattr(type(value), "columns") or hasattr(type(value), "schema")
    return (
        hasattr(value, "__arrow_c_stream__")
        and not hasattr(type(value), "iloc")
        and (has_columns or not hasattr(value, "__len__"))
    )


def arrow_table(value: Any) -> Any:
    """Its columns, as a ``pyarrow.Table``."""
    pa, _ = arrow()
    try:
        return pa.RecordBatchReader.from_stream(value).read_all()
    except pa.ArrowException as error:
        raise DiHypergraphError(
            f"This {type(value).__name__} gives no table ({error}). Give one with named columns."
        ) from None


class ArrowSheet(Sheet):
    """A ``pyarrow.Table``."""

    def __init__(self, table: Any, separator: str | None, forgiving: bool = False) -> None:
        self.names = [name for name in table.column_names if not name.startswith("__index_level_")]
        check_distinct(self.names)
        self._table, self.separator, self.forgiving = table, separator, forgiving

    def where(self, row: int) -> str:
        """Name a row in a message."""
        return f"Row {row}"

    def values(self, name: Any) -> list[Any]:
        """The cells of a column."""
        return [ABSENT if cell is None else cell for cell in as_python(self._table[name])]

    def ids(self, name: Any) -> list[Any]:
        """The cells of a column of labels."""
        self._check_digits(name)
        return super().ids(name)

    def side_cells(self, name: Any) -> Any:
        """The column itself."""
        self._check_digits(name)
        return self._table[name]

    def _check_digits(self, name: Any) -> None:
        pa, pc = arrow()
        column = self._table[name]
        if column.type == pa.float32() and (most := pc.max(pc.abs(column)).as_py() or 0) >= 2**24:
            warn_of_rounding(most)

    def numbers(self, name: Any) -> Array:
        """A column of weights."""
        column, types = self._table[name], arrow()[0].types
        if types.is_floating(column.type) or types.is_integer(column.type):
            weights = column.to_numpy().astype(float)
            return np.where(np.isnan(weights), 1, weights)
        return super().numbers(name)
