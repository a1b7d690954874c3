"""To and from HyperNetX, where direction is a property of each incidence."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from dihypergraph._arguments import check_type
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._optional import require
from dihypergraph._types import Attrs, Undirected
from dihypergraph.convert._draft import SIDES, Draft
from dihypergraph.convert._records import EXTRA, Record, node_records, pack, records, unpack
from dihypergraph.core._edge_store import DIRECTIONS
from dihypergraph.core._interface import Graph
from dihypergraph.core._parse import as_number, is_missing
from dihypergraph.core._queries import Readable

if TYPE_CHECKING:
    import hypernetx

_MISC = "misc_properties"
_ISOLATED = "dihypergraph_isolated"
_RESERVED = ("direction", "occurrences")
_OWN_COLUMNS = {
    "uid", "edge", "edges", "node", "nodes", "weight", "direction", "_level", _MISC, _ISOLATED,
}  # fmt: skip


def to_hypernetx(H: Readable) -> hypernetx.Hypergraph:
    """Return a ``hypernetx.Hypergraph``, which `from_hypernetx` reads back whole.

    Each incidence has the property ``direction``: "tail", "head" or "both". Attributes of text or
    numbers become columns, and others go in ``misc_properties``. Isolated nodes and hyperedges
    without members are in its property stores only. Nodes and keys cannot be tuples.

    Returns
    -------
    hypernetx.Hypergraph
        A copy.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> h = dh.DiHypergraph([("a", ["b", "c"])]).to_hypernetx()
    >>> h.incidences.property_store.properties["direction"].tolist()
    ['tail', 'head', 'head']
    """
    hnx, pd = require("hypernetx", "hypernetx"), require("pandas", "pandas")
    for kind, ids in (("node", H.nodes), ("key", H.edges)):
        for label in ids:
            if isinstance(label, tuple) or is_missing(label):
                raise DiHypergraphError(
                    f"HyperNetX cannot work with the {kind} {show(label)}. Use strings or numbers; "
                    "H.relabel_nodes(str) does so for nodes."
                )

    def frame(rows: list[Any], *columns: str) -> Any:
        table = pd.DataFrame(rows, columns=[*columns, "weight", _MISC], dtype=object)
        taken = pd.DataFrame([_take_columns(row[-1]) for row in rows], dtype=object)
        return pd.concat([table.astype({"weight": float}), taken], axis=1)

    edges = list(records(H))
    # HyperNetX triggers FutureWarnings in pandas, which a user cannot act on.
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        h = hnx.Hypergraph(
            frame(
                [row for edge in edges for row in _incidence_rows(edge)],
                "edge",
                "node",
                "direction",
            ),
            misc_cell_properties_col=_MISC,
            edge_properties=frame(
                [(e.key, e.weight, _marked(e.attrs, not e.tail + e.head)) for e in edges], "uid"
            ),
            node_properties=frame(
                [
                    (v, _weight(attrs), _marked(attrs, not H.degree[v]))
                    for v, attrs in node_records(H)
                ],
                "uid",
            ),
            misc_properties_col=_MISC,
        )
    h.name, h.graph = H.graph.get("name"), dict(H.graph)
    return h


def _take_columns(attrs: Attrs) -> Attrs:
    """Take out the attributes that can be columns, which is where HyperNetX's users look."""
    return {
        name: attrs.pop(name)
        for name, value in list(attrs.items())
        if isinstance(name, str)
        and name not in _OWN_COLUMNS
        and isinstance(value, str | int | float)
        and not is_missing(value)
    }


def _marked(attrs: Attrs, isolated: bool) -> Attrs:
    """Mark the ids that exist, since HyperNetX's property stores also keep removed ones."""
    return {**attrs, _ISOLATED: True} if isolated else dict(attrs)


def _present(view: Any) -> Iterator[tuple[Any, Attrs]]:
    """The nodes or hyperedges that belong, and have properties."""
    stored, ids = dict(_properties(view)), dict.fromkeys(map(_native, view))
    for uid, attrs in stored.items():
        if attrs.pop(_ISOLATED, False) or uid in ids:
            yield uid, attrs
    if defaults := _defaults(view):  # HyperNetX stores them only for items that were looked at
        yield from ((uid, dict(defaults)) for uid in ids if uid not in stored)


def _defaults(view: Any) -> Attrs:
    """The properties of an item that has none stored. A weight of 1 is none."""
    given = view.property_store.default_properties
    attrs = {**given[_MISC], **{n: v for n, v in given.items() if n != _MISC and not is_missing(v)}}
    return {name: value for name, value in attrs.items() if (name, value) != ("weight", 1)}


def _weight(attrs: Attrs) -> float:
    weight = as_number(attrs.get("weight", 1))
    return 1.0 if math.isnan(weight) else weight


def _incidence_rows(edge: Record) -> Iterator[tuple[Any, ...]]:
    """One row for each node, since HyperNetX silently drops a second one."""
    by_node: dict[Any, dict[str, list[Attrs]]] = {}
    for (side, node), repeats in edge.memberships().items():
        by_node.setdefault(node, {})[DIRECTIONS[side]] = repeats
    for node, sides in by_node.items():
        direction = "both" if len(sides) == 2 else next(iter(sides))
        first, *others = (attrs for repeats in sides.values() for attrs in repeats)
        properties = pack(first, _RESERVED)
        if len(others) >= len(sides) or (others and (first or others[0])):
            properties["occurrences"] = {EXTRA: sides}
        yield edge.key, node, direction, _weight(first), properties


def from_hypernetx(
    cls: type[Graph], h: hypernetx.Hypergraph, undirected: Undirected | None = None
) -> Graph:
    """Build a hypergraph from a HyperNetX one.

    Parameters
    ----------
    h : hypernetx.Hypergraph
        The incidence property ``direction`` may say "tail", "head" or "both".
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges without a direction, as in `from_groups`.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import hypernetx
    >>> h = hypernetx.Hypergraph({"meeting": ["a", "b", "c"]})
    >>> dh.from_hypernetx(h, undirected="broadcast").shapes()
    {(1, 2): 3}
    """
    check_type(h, require("hypernetx", "hypernetx").Hypergraph, "a HyperNetX hypergraph")
    draft = Draft(dict(getattr(h, "graph", ())), dict(_present(h.nodes)))
    if h.name is not None:
        draft.graph["name"] = h.name
    for key, attrs in _present(h.edges):
        draft.edge(key).attrs.update(attrs)
    defaults = _defaults(h.incidences)
    stored_pairs, pairs = dict(_properties(h.incidences)), dict.fromkeys(h.incidences)
    for key, node in {pair: None for pair in stored_pairs if pair in pairs} | pairs:
        attrs = stored_pairs.get((key, node), defaults)
        edge, direction = draft.edge(_native(key)), attrs.get("direction")
        if direction is not None and str(direction) not in SIDES:
            raise DiHypergraphError(
                f"The direction of node {show(node)} in hyperedge {show(key)} is "
                f"{show(direction)}. Use 'tail', 'head' or 'both'."
            )
        stored = attrs.get("occurrences")
        special = stored.get(EXTRA, {}) if isinstance(stored, dict) else {}
        attrs = unpack(attrs, _RESERVED if special else ["direction"])
        for side in SIDES.get(direction, [None]):
            for each in special.get(side is not None and DIRECTIONS[side], [attrs]):
                edge.add(side, _native(node), dict(each))
    return draft.build(cls, undirected)


def _properties(view: Any) -> Iterator[tuple[Any, Attrs]]:
    """Each id of a property store with its properties; the default weight of 1 is none."""
    frame = view.property_store.properties
    default = view.property_store.default_properties["weight"]
    names = [name for name in frame.columns if name not in (_MISC, "weight")]
    columns = [frame[name].tolist() for name in (_MISC, "weight", *names)]
    for uid, misc, weight, *values in zip(frame.index.tolist(), *columns, strict=True):
        attrs = dict(misc) if isinstance(misc, dict) else {}
        attrs.pop("_level", None)  # which HyperNetX notes on whatever was looked at
        attrs.update((n, v) for n, v in zip(names, values, strict=True) if not is_missing(v))
        if not is_missing(weight) and (weight != _weight(attrs) or default != 1):
            attrs["weight"] = weight
        yield _native(uid), attrs


def _native(label: Any) -> Any:
    return label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label
