"""To and from pandas tables."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Literal

from dihypergraph._errors import DiHypergraphError, check_choice, show, show_some
from dihypergraph._optional import require
from dihypergraph._types import Attrs, Undirected
from dihypergraph.convert._draft import SIDES, Draft, check_type
from dihypergraph.convert._frames import frame
from dihypergraph.convert._records import records, warn_of_losses
from dihypergraph.core._interface import Graph
from dihypergraph.core._parse import as_side, as_weight, is_missing
from dihypergraph.core._queries import Readable
from dihypergraph.core._storage import DIRECTIONS

if TYPE_CHECKING:
    import pandas as pd

_OF_EDGE = "edge_"  # marks a hyperedge's attribute in a table of incidences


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
            f"{_OF_EDGE}{name}": v for name, v in {"weight": edge.weight, **edge.attrs}.items()
        }
        members: list[Any] = [
            (node, DIRECTIONS[side], attrs) for side, node, attrs in edge.incidences()
        ]
        for node, direction, attrs in members or [(None, None, {})]:
            table.append({**_row(own, (edge.key, node, direction), attrs, _OF_EDGE), **shared})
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
    df: pd.DataFrame,
    *,
    tail: Hashable = "tail",
    head: Hashable = "head",
    key: Hashable = "key",
    weight: Hashable = "weight",
    edge: Hashable = "edge",
    node: Hashable = "node",
    direction: Hashable = "direction",
    separator: str | None = None,
    undirected: Undirected | None = None,
) -> Graph:
    """Build a hypergraph from a ``pandas.DataFrame`` in either layout of `to_pandas`.

    Parameters
    ----------
    df : pandas.DataFrame
        Other columns become attributes, where they are not missing.
    tail, head, key, weight : hashable
        The columns of a table with a row for each hyperedge; the last two may be absent. A tail
        or head cell is one node, or a list, tuple or set of nodes.
    edge, node, direction : hashable
        The columns of a table with a row for each member; the last may be absent.
    separator : str, optional
        Split text in tail and head cells at this. A missing cell is then an empty side.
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
    check_type(df, require("pandas", "pandas").DataFrame, "a pandas DataFrame")
    columns = list(df.columns)
    if df.columns.has_duplicates:
        twice = df.columns[df.columns.duplicated()][0]
        raise DiHypergraphError(f"The column {show(twice)} comes twice. Rename or drop one.")
    optional = {"key": key, "weight": weight, "direction": direction}
    absent = [name for default, name in optional.items() if name not in (default, None, *columns)]
    if not absent and tail in columns and head in columns:
        return _from_edges(df, tail, head, key, weight, separator).build(cls, undirected)
    if not absent and edge in columns and node in columns:
        return _from_incidences(df, edge, node, direction).build(cls, undirected)
    needed = show_some(absent) or f"{show(tail)} and {show(head)}, or {show(edge)} and {show(node)}"
    raise DiHypergraphError(
        f"The table needs the columns {needed}, but has {show_some(columns, 12)}. "
        "Name yours with tail=, head= and so on."
    )


def _rows(df: Any) -> Iterator[tuple[str, Attrs]]:
    """Each row's name and its cells that are not missing. By column, so integers stay integers."""
    names = list(df.columns)
    for label, *cells in zip(df.index, *(df[name].tolist() for name in names), strict=True):
        yield label, {n: cell for n, cell in zip(names, cells, strict=True) if not is_missing(cell)}


def _from_edges(df: Any, tail: Any, head: Any, key: Any, weight: Any, separator: Any) -> Draft:
    draft = Draft()
    for label, row in _rows(df):
        sides = []
        for name in (tail, head):
            cell = row.pop(name, "" if separator else None)
            if separator and isinstance(cell, str):
                cell = [member.strip() for member in cell.split(separator) if member.strip()]
            sides.append(as_side(cell, lambda _: False))
            if any(map(is_missing, sides[-1])):
                raise DiHypergraphError(
                    f"Row {show(label)} has a missing value in column {show(name)}. "
                    "Drop the row, or give [] for an empty side."
                )
        if weight != "weight" and "weight" in row:
            row["original_weight"] = row.pop("weight")
        row["weight"] = as_weight(row.pop(weight, 1.0), lambda: f"row {show(label)}")  # noqa: B023
        draft.append(row.pop(key, None), sides[0], sides[1], row)
    return draft


def _from_incidences(df: Any, edge: Any, node: Any, direction: Any) -> Draft:
    draft = Draft()
    for label, row in _rows(df):
        key, member, side = row.pop(edge, None), row.pop(node, None), row.pop(direction, None)
        side = None if side is None else str(side).strip().lower()
        if (
            key is None
            or not isinstance(key, Hashable)
            or (side and (member is None or side not in SIDES))
        ):
            raise DiHypergraphError(
                f"Row {show(label)} reads {show((key, member, side))}. It needs a hyperedge, a "
                "node, and a direction of 'tail', 'head' or 'both', or none."
            )
        target = draft.edge(key)
        for name in [name for name in row if str(name).startswith(_OF_EDGE)]:
            value = row.pop(name)
            earlier = target.attrs.setdefault(name.removeprefix(_OF_EDGE), value)
            if earlier is not value and earlier != value:
                raise DiHypergraphError(
                    f"Row {show(label)} has {show(value)} in column {show(name)}, but an earlier "
                    f"row of hyperedge {show(key)} has {show(earlier)}. Make them agree."
                )
        for each in SIDES.get(side, [None]) if member is not None else ():
            target.add(each, member, dict(row))
    return draft
