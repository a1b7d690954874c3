"""Tables that pandas holds: reading their columns, and making one that keeps its labels."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from dihypergraph._errors import show
from dihypergraph._optional import require
from dihypergraph._types import Array
from dihypergraph.core._parse import array_items
from dihypergraph.tables._arrow import import_pyarrow
from dihypergraph.tables._labels import warn_of_rounding
from dihypergraph.tables._sheet import ABSENT, Sheet, check_distinct

if TYPE_CHECKING:
    import pandas as pd

# For fewer rows, importing Arrow takes longer than it saves.
LEAST_ROWS = 20_000


def is_frame(value: Any) -> bool:
    """Whether this is a pandas DataFrame. Asking does not import pandas."""
    # In this order, since Polars warns when a lazy table is asked for its columns.
    return hasattr(value, "iloc") and hasattr(value, "columns")


def frame(columns: dict[Any, Any]) -> pd.DataFrame:
    """A DataFrame whose columns of mixed types stay objects, so that 1 does not become 1.0."""
    pandas = require("pandas", "pandas")

    def series(values: Any) -> Any:
        mixed = isinstance(values, list) and len(set(map(type, values))) != 1
        try:
            return pandas.Series(values, dtype=object if mixed else None)
        except UnicodeEncodeError:  # pandas 3 keeps text in Arrow, which takes no lone surrogate
            return pandas.Series(values, dtype=object)

    return pandas.DataFrame({name: series(values) for name, values in columns.items()})


class FrameSheet(Sheet):
    def __init__(self, df: pd.DataFrame, separator: str | None) -> None:
        self.names, self.separator, self._df = list(df.columns), separator, df
        check_distinct(self.names)

    def where(self, row: int) -> str:
        return f"Row {show(self._df.index[row])}"

    def values(self, name: Any) -> list[Any]:
        column = self._df[name]
        cells = column.tolist()
        kinds = set(map(type, cells))
        if np.ndarray in kinds:  # as Parquet's lists arrive
            cells = [_listed(cell) if type(cell) is np.ndarray else cell for cell in cells]
        if any(hasattr(kind, "as_py") or hasattr(kind, "to_pylist") for kind in kinds):
            cells = list(map(_from_arrow, cells))
        if not kinds <= {str, int}:
            for row in np.flatnonzero(column.isna().to_numpy()).tolist():
                cells[row] = ABSENT
        return cells

    def ids(self, name: Any) -> list[Any]:
        cells, column = super().ids(name), self._df[name]
        if column.dtype.kind == "f" and len(filled := column.dropna()):
            most = float(filled.abs().max())
            if str(column.dtype).lower() == "float32" and most >= 2**24:
                warn_of_rounding(most)
            # A missing value turns a column of integers into floats.
            if column.hasnans and most < 2**53 and (filled % 1 == 0).all():
                return [cell if cell is None else int(cell) for cell in cells]
        return cells

    def side_cells(self, name: Any) -> Any:
        """A long column of text or integers goes to Arrow, if that is installed."""
        column, types = self._df[name], require("pandas.api.types", "pandas")
        if len(column) >= LEAST_ROWS and types.infer_dtype(column) in ("string", "integer"):
            with suppress(ImportError, OverflowError, TypeError, ValueError):
                pa = import_pyarrow()[0]
                cells = pa.array(column)
                return cells if isinstance(cells, pa.ChunkedArray) else pa.chunked_array([cells])
        return self.ids(name)

    def numbers(self, name: Any) -> Array:
        column = self._df[name]
        if column.dtype.kind in "biuf":
            return column.to_numpy(float, na_value=1.0, copy=True)
        return super().numbers(name)


def _listed(cell: Array) -> Any:
    """An array as a list. Days become times, as they are in a column."""
    if cell.dtype.kind == "M" and np.datetime_data(cell.dtype)[0] in "YMWD":
        cell = cell.astype("M8[s]")
    return array_items(cell) if cell.ndim == 1 else cell


def _from_arrow(cell: Any) -> Any:
    """A scalar or an array of Arrow's as Python's own value."""
    if hasattr(cell, "as_py"):
        return ABSENT if (value := cell.as_py()) is None else value
    return cell.to_pylist() if hasattr(cell, "to_pylist") else cell
