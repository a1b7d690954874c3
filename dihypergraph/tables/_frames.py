"""Lists as a pandas table, without pandas changing the labels in them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dihypergraph._optional import require

if TYPE_CHECKING:
    import pandas as pd


def is_frame(value: Any) -> bool:
    """Whether this is a pandas DataFrame. Asking does not import pandas."""
    # In this order, since Polars warns when a lazy table is asked for its columns.
    return hasattr(value, "iloc") and hasattr(value, "columns")


def frame(columns: dict[Any, Any]) -> pd.DataFrame:
    """A DataFrame whose columns of mixed types stay objects, so that 1 does not become 1.0."""
    pandas = require("pandas", "pandas")

    def series(values: Any) -> Any:
        mixed = isinstance(values, list) and len(set(map(type, values))) != 1
        return pandas.Series(values, dtype=object if mixed else None)

    return pandas.DataFrame({name: series(values) for name, values in columns.items()})
