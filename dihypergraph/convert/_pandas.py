"""To and from pandas tables."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Literal, cast

from dihypergraph._arguments import check_choice
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import ArrowTable, Attrs, Undirected
from dihypergraph.convert._records import records, warn_of_losses
from dihypergraph.core._edge_store import DIRECTIONS
from dihypergraph.core._interface import Graph
from dihypergraph.core._queries import Readable
from dihypergraph.tables._arrow import ArrowSheet, arrow_table, is_arrow_table
from dihypergraph.tables._frames import FrameSheet, frame, is_frame
from dihypergraph.tables._labels import in_bulk
from dihypergraph.tables._reading import OF_EDGE, Reading
from dihypergraph.tables._sheet import Layout, Sheet
from dihypergraph.tables._splitting import check_separator

if TYPE_CHECKING:
    import pandas as pd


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
    fixed = ["key", "tail", "head", "weight"] if rows == "edges" else ["edge", "node", "direction"]
    for edge in records(H):
        if rows == "edges":
            table.append(_row(fixed, edge[:4], edge.attrs))
            continue
        shared = {
            f"{OF_EDGE}{name}": v for name, v in {"weight": edge.weight, **edge.attrs}.items()
        }
        members: list[Any] = [
            (node, DIRECTIONS[side], attrs) for side, node, attrs in edge.incidences()
        ]
        for node, direction, attrs in members or [(None, None, {})]:
            table.append({**_row(fixed, (edge.key, node, direction), attrs, OF_EDGE), **shared})
    names = dict.fromkeys([*fixed, *(name for row in table for name in row)])
    result = frame({name: [row.get(name) for row in table] for name in names})
    warn_of_losses(H, "The table", incidence_attrs=rows == "edges")
    return result


def _row(columns: list[str], values: Any, attrs: Attrs, prefix: Any = ()) -> Attrs:
    for name in attrs:
        if name in columns or str(name).startswith(prefix):
            raise DiHypergraphError(
                f"The attribute {show(name)} clashes with the table's own columns. Rename it."
            )
    return {**dict(zip(columns, values, strict=True)), **attrs}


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
        sheet = FrameSheet(cast("pd.DataFrame", df), separator)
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
