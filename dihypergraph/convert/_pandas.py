"""To and from pandas tables."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np

from dihypergraph._arguments import check_choice
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._optional import require
from dihypergraph._types import Array, ArrowTable, Attrs, Undirected
from dihypergraph.convert._records import records, warn_of_losses
from dihypergraph.core._edge_store import DIRECTIONS
from dihypergraph.core._interface import Graph
from dihypergraph.core._parse import array_items
from dihypergraph.core._queries import Readable
from dihypergraph.tables._arrow import arrow
from dihypergraph.tables._arrow_sheet import ArrowSheet, arrow_table, is_arrow_table
from dihypergraph.tables._cells import warn_of_rounding
from dihypergraph.tables._frames import frame, is_frame
from dihypergraph.tables._labels import in_bulk
from dihypergraph.tables._reading import OF_EDGE, Reading
from dihypergraph.tables._sheet import ABSENT, Layout, Sheet, check_distinct
from dihypergraph.tables._splitting import check_separator

if TYPE_CHECKING:
    import pandas as pd

LEAST_ROWS = 20_000  # below which importing Arrow takes longer than it saves


def to_pandas(H: Readable, rows: Literal["edges", "incidences"] = "edges") -> pd.DataFrame:
    """Return the hyperedges as a ``pandas.DataFrame``.

    It warns of what the table has no room for, such as isolated nodes.

    Parameters
    ----------
    rows : {"edges", "incidences"}
        A row for each hyperedge has the columns key, tail, head, weight and one for each
        attribute. A row for each member has edge, node, direction, one for each incidence
        attribute, and the hyperedge's attributes as edge_weight and so on.

    Returns
    -------
    pandas.DataFrame
        A table that `from_pandas` reads back.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([("a", ["b", "c"])]).to_pandas()
       key  tail    head  weight
    0    0  (a,)  (b, c)     1.0
    """
    check_choice("rows", rows, ("edges", "incidences"))
    table = []
    own = ["key", "tail", "head", "weight"] if rows == "edges" else ["edge", "node", "direction"]
    for edge in records(H):
        if rows == "edges":
            table.append(_row(own, edge[:4], edge.attrs))
            continue
        shared = {
            f"{OF_EDGE}{name}": v for name, v in {"weight": edge.weight, **edge.attrs}.items()
        }
        members: list[Any] = [
            (node, DIRECTIONS[side], attrs) for side, node, attrs in edge.incidences()
        ]
        for node, direction, attrs in members or [(None, None, {})]:
            table.append({**_row(own, (edge.key, node, direction), attrs, OF_EDGE), **shared})
    names = dict.fromkeys([*own, *(name for row in table for name in row)])
    result = frame({name: [row.get(name) for row in table] for name in names})
    warn_of_losses(H, "The table", incidence_attrs=rows == "edges")
    return result


def _row(own: list[str], values: Any, attrs: Attrs, prefix: Any = ()) -> Attrs:
    for name in attrs:
        if name in own or str(name).startswith(prefix):
            raise DiHypergraphError(
                f"The attribute {show(name)} clashes with the table's own columns. Rename it."
            )
    return {**dict(zip(own, values, strict=True)), **attrs}


def from_pandas(
    cls: type[Graph],
    df: pd.DataFrame | ArrowTable,
    *,
    tail: Hashable | list[Any] = "tail",
    head: Hashable | list[Any] = "head",
    key: Hashable = "key",
    weight: Hashable = "weight",
    edge: Hashable = "edge",
    node: Hashable = "node",
    direction: Hashable = "direction",
    separator: str | None = None,
    undirected: Undirected | None = None,
) -> Graph:
    """Build a hypergraph from a table in either layout of `to_pandas`.

    Parameters
    ----------
    df : pandas.DataFrame or other table
        Any table with Arrow's stream protocol does too, as those of Polars, pyarrow and DuckDB
        have; that needs pyarrow. Other columns become attributes, where they are not missing.
    tail, head, key, weight : hashable
        The columns of a table with a row for each hyperedge; the last two may be absent. A tail
        or head cell is one node, or a list, tuple or set of nodes, also as text. A dict gives their
        weights too, and a gap is an empty side. A side may have a list of columns. With a row for
        each member, ``weight`` names a column that each hyperedge's rows agree on.
    edge, node, direction : hashable
        The columns of a table with a row for each member; the last may be absent.
    separator : str, optional
        Split text in tail and head cells at this. Ids that are numbers in one column and
        text in another then become one kind. With "", text is whole.
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges without a direction, as in `from_groups`.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import pandas as pd
    >>> mail = pd.DataFrame({"from": ["a", "b"], "to": ["b;c", "a"]})
    >>> dh.from_pandas(mail, tail="from", head="to", separator=";").head(0)
    ('b', 'c')
    """
    check_separator(separator)
    if is_arrow_table(df):
        sheet: Sheet = ArrowSheet(arrow_table(df), separator)
    elif is_frame(df):
        sheet = _FrameSheet(cast("pd.DataFrame", df), separator)
    else:
        raise DiHypergraphError(
            f"Expected a table, not a {type(df).__name__}. Give a pandas DataFrame, or a table of "
            "Polars, pyarrow or DuckDB; call .collect() on a lazy one."
        )
    layout = Layout(
        tail=tail, head=head, key=key, weight=weight, edge=edge, node=node, direction=direction
    )
    with in_bulk():
        columns = Reading(sheet=sheet, layout=layout, undirected=undirected).columns()
        return columns.build(cls, undirected)


class _FrameSheet(Sheet):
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
            if (
                column.hasnans and most < 2**53 and (filled % 1 == 0).all()
            ):  # a gap made them floats
                return [cell if cell is None else int(cell) for cell in cells]
        return cells

    def side_cells(self, name: Any) -> Any:
        """A long column of text or integers goes to Arrow, if that is installed."""
        column, types = self._df[name], require("pandas.api.types", "pandas")
        if len(column) >= LEAST_ROWS and types.infer_dtype(column) in ("string", "integer"):
            with suppress(ImportError, OverflowError, TypeError, ValueError):
                pa = arrow()[0]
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
