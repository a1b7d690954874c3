"""Tables that Arrow holds: Parquet files, and whatever offers Arrow's stream protocol.

Columns of members are numbered within Arrow, so that each label becomes a Python object only once.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph._optional import require
from dihypergraph._types import Array
from dihypergraph.core._parse import unambiguous
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.tables._labels import warn_of_rounding
from dihypergraph.tables._list_cells import OPENING
from dihypergraph.tables._sheet import ABSENT, Sheet, check_distinct


def import_pyarrow() -> tuple[Any, Any]:
    """``pyarrow`` and its kernels."""
    return require("pyarrow", "parquet"), require("pyarrow.compute", "parquet")


def _is_text(kind: Any) -> bool:
    return str(kind) in ("string", "large_string", "string_view")


def _is_list(kind: Any) -> bool:
    types = import_pyarrow()[0].types
    return types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)


def _decoded(column: Any) -> Any:
    """The same values, without dictionaries, and with text in a form that all kernels take."""
    pa, _ = import_pyarrow()
    if pa.types.is_dictionary(column.type):
        values = _decoded(pa.chunked_array([], column.type.value_type)).type
        parts = [part.dictionary.cast(values).take(part.indices) for part in column.chunks]
        return pa.chunked_array(parts, values)
    return column.cast(pa.large_string()) if str(column.type) == "string_view" else column


def as_python(column: Any) -> list[Any]:
    """The cells, with ``None`` for a gap or NaN, and a dict for a map."""
    pa, _ = import_pyarrow()
    if getattr(kind := column.type, "extension_name", "").startswith("pandas."):
        # Through pandas, since Arrow alone would turn a Period into an integer.
        return column.to_pandas().tolist()
    cells = column.to_pylist()
    if pa.types.is_timestamp(kind) and kind.tz:
        return list(map(unambiguous, cells))
    if pa.types.is_floating(kind):
        return [cell if cell == cell else None for cell in cells]
    if pa.types.is_map(kind):
        return [cell and dict(cell) for cell in cells]
    if _is_list(kind) and [getattr(field, "name", "") for field in _fields(kind)] == [
        "key",
        "value",
    ]:
        return [cell and {pair["key"]: pair["value"] for pair in cell} for cell in cells]
    return cells


def _fields(kind: Any) -> list[Any]:
    """The fields of the structs in a list column, which is how Polars stores a map."""
    return list(kind.value_type) if import_pyarrow()[0].types.is_struct(kind.value_type) else []


def text_bytes(column: Any) -> bytes:
    """All the text of a column, run together. It may hold some text of other rows."""
    return b"".join(part.buffers()[2] or b"" for part in _decoded(column).chunks)


def plain_marks(columns: list[Any], marks: str) -> str | None:
    """Which of ``marks`` the text holds; ``None`` if some cell has quotes, or may be a list."""
    pc, found = import_pyarrow()[1], set()
    for column in map(_decoded, columns):
        if _is_text(column.type):
            text = text_bytes(column)
            if b'"' in text or b"\0" in text:
                return None
            if any(bracket in text for bracket in (b"[", b"(", b"{")) and (
                pc.any(pc.match_substring_regex(column, f"^(?:{OPENING})")).as_py()
            ):
                return None
            found |= {mark for mark in marks if mark.encode() in text}
    return "".join(sorted(found))


def numbered_members(column: Any, separator: str | None) -> tuple[str, list[Any], Ragged] | None:
    """The kind of a column, its distinct members, and each cell's among them.

    It is ``None`` for a type that is left to Python.
    """
    pa, pc = import_pyarrow()
    column = _decoded(column)
    kind = "text" if _is_text(column.type) else "list" if _is_list(column.type) else "number"
    sizes, parts = [], []
    for part in column.chunks:
        part = pc.split_pattern(part, separator) if kind == "text" and separator else part
        is_list = _is_list(part.type)
        lengths = pc.list_value_length(part).fill_null(0) if is_list else part.is_valid()
        sizes.append(lengths.to_numpy(zero_copy_only=False))
        parts.append(part.flatten() if is_list else part.drop_null())
    if not sum(map(len, parts)):
        return None
    members = _decoded(pa.chunked_array(parts))
    if not (_is_text(members.type) or pa.types.is_integer(members.type)):
        return None
    coded = members.dictionary_encode("encode")  # the last chunk's dictionary serves them all
    numbers = np.concatenate([part.indices.to_numpy() for part in coded.chunks])
    distinct = coded.chunks[-1].dictionary.to_pylist()
    del parts, members, coded
    # Arrow would otherwise keep its freed memory while NumPy allocates more.
    pa.default_memory_pool().release_unused()
    return kind, distinct, Ragged.from_sizes(np.concatenate(sizes), numbers)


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
    pa, _ = import_pyarrow()
    try:
        table = pa.RecordBatchReader.from_stream(value).read_all()
    except pa.ArrowException as error:
        way = "Give one with named columns"
        if re.search("_pl[iu]128", str(error)):
            way = "Arrow has no integers of 128 bits: cast such columns to pl.Int64 or pl.String"
        raise DiHypergraphError(
            f"This {type(value).__name__} gives no table ({error}). {way}."
        ) from None
    if not (len(table) or hasattr(value, "__len__")):
        warn(f"This {type(value).__name__} has no rows. It can be read only once: give a new one.")
    is_polars = type(value).__module__.startswith("polars")
    for field in table.schema:
        if field.type == pa.binary(8):  # which is how Polars exports the address of an object
            message = (
                f"The column {show(field.name)} {'holds' if is_polars else 'may hold'} Python "
                "objects, of which Arrow gets only the addresses. Give it lists, text or numbers."
            )
            if is_polars:
                raise DiHypergraphError(message)
            warn(message)
    return table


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
        pa, pc = import_pyarrow()
        column = self._table[name]
        if column.type == pa.float32() and (most := pc.max(pc.abs(column)).as_py() or 0) >= 2**24:
            warn_of_rounding(most)

    def numbers(self, name: Any) -> Array:
        """A column of weights."""
        column, types = self._table[name], import_pyarrow()[0].types
        if types.is_floating(column.type) or types.is_integer(column.type):
            weights = column.to_numpy().astype(float)
            return np.where(np.isnan(weights), 1, weights)
        return super().numbers(name)
