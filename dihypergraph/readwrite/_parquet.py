"""Edge lists as Parquet, with a list of members in each cell."""

from __future__ import annotations

from collections import Counter
from typing import Any

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._optional import require
from dihypergraph._types import Array
from dihypergraph.convert._labels import Labels
from dihypergraph.convert._object_sheet import ObjectSheet
from dihypergraph.convert._sheet import ABSENT
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.readwrite._edge_rows import EdgeRows
from dihypergraph.readwrite._files import replacing

MAGIC = b"PAR1"


class ParquetSheet(ObjectSheet):
    """The table in a Parquet file."""

    forgiving = True

    def __init__(self, data: bytes, separator: str | None) -> None:
        self._pa, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
        try:
            self._table = parquet.ParquetFile(
                self._pa.BufferReader(data), page_checksum_verification=True
            ).read()
        except (self._pa.ArrowException, OSError, ValueError) as error:
            raise DiHypergraphError(
                f"The Parquet file is truncated or damaged ({error}). Fetch or write it again."
            ) from None
        names = [name for name in self._table.column_names if not name.startswith("__index_level_")]
        if len(set(names)) < len(names):
            twice = Counter(names).most_common(1)[0][0]
            raise DiHypergraphError(f"The column {show(twice)} comes twice. Rename or drop one.")
        super().__init__(names, separator)

    def where(self, row: int) -> str:
        """Name a row in a message."""
        return f"Row {row}"

    def values(self, name: Any) -> list[Any]:
        """The cells of a column."""
        return [ABSENT if cell is None else cell for cell in self._table[name].to_pylist()]

    def numbers(self, name: Any) -> Array:
        """A column of weights."""
        column, types = self._table[name], self._pa.types
        if types.is_floating(column.type) or types.is_integer(column.type):
            return column.fill_null(1).to_numpy().astype(float)
        return super().numbers(name)

    def members(self, name: Any, labels: Labels, gaps: bool) -> Ragged:
        """Lists are numbered by Arrow, so that each label becomes a Python object once."""
        column, types = self._table[name], self._pa.types
        is_list = types.is_list(column.type) or types.is_large_list(column.type)
        if (
            not is_list
            or types.is_nested(column.type.value_type)
            or types.is_dictionary(column.type.value_type)
            or types.is_null(column.type.value_type)
        ):
            return super().members(name, labels, gaps)
        compute = require("pyarrow.compute", "parquet")
        if column.null_count and not gaps:
            self.refuse_gaps(name, [compute.index(column.is_null(), True).as_py()])
        sizes = compute.list_value_length(column).fill_null(0).to_numpy()
        coded = compute.list_flatten(column).dictionary_encode("encode").combine_chunks()
        numbers = labels.number(coded.dictionary.to_pylist(), len(coded.dictionary))
        return Ragged.from_sizes(sizes, numbers[coded.indices.to_numpy()])


def write_parquet(rows: EdgeRows, path: Any) -> None:
    """Write the file, or leave the old one whole."""
    pa, parquet, table = (
        require("pyarrow", "parquet"),
        require("pyarrow.parquet", "parquet"),
        rows.table,
    )

    def typed(what: str, values: list[Any]) -> Any:
        try:
            return pa.array(values)
        except (pa.ArrowException, OverflowError, TypeError, UnicodeError) as error:
            raise DiHypergraphError(
                f"{what} cannot be one column of Parquet ({error}). Give them one type, or write "
                "JSON Lines."
            ) from None

    nodes = typed("The nodes", rows.nodes)
    nodes = nodes.cast(pa.string()) if pa.types.is_null(nodes.type) else nodes
    columns = {
        name: pa.LargeListArray.from_arrays(side.ptr, nodes.take(side.items))
        for name, side in (("tail", table.tails), ("head", table.heads))
    }
    if rows.keys:
        columns["key"] = typed("The keys", rows.keys)
    columns["weight"], changed = pa.array(table.weights), []
    for name in rows.names:
        if not isinstance(name, str):
            raise DiHypergraphError(
                f"The attribute {show(name)} needs text as its name. Rename it."
            )
        cells = rows.column(name, lambda value: value, None)
        columns[name] = typed(f"The values of the attribute {show(name)}", cells)
        gaps = sum(name in own and own[name] is None for own in rows.attrs.values())
        if gaps or repr(columns[name].to_pylist()) != repr(cells):
            changed.append(name)
    if changed:
        warn(f"Parquet changes the types of some values of the attributes {show_some(changed)}.")
    with replacing(path) as stream:
        parquet.write_table(pa.table(columns), stream, write_page_checksum=True)
