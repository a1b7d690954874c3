"""Lists as a pandas table, without pandas changing the labels in them."""

from __future__ import annotations

from typing import Any

from dihypergraph._optional import require


def frame(columns: dict[Any, Any]) -> Any:
    """A DataFrame whose columns of mixed types stay objects, so that 1 does not become 1.0."""
    pd = require("pandas", "pandas")

    def series(values: Any) -> Any:
        mixed = isinstance(values, list) and len(set(map(type, values))) != 1
        return pd.Series(values, dtype=object if mixed else None)

    return pd.DataFrame({name: series(values) for name, values in columns.items()})
