"""To and from XGI."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dihypergraph._arguments import check_type
from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._optional import require
from dihypergraph._types import Node, Undirected
from dihypergraph.convert._draft import Draft
from dihypergraph.convert._records import EXTRA, node_records, pack, records, unpack
from dihypergraph.core._edge_store import DIRECTIONS
from dihypergraph.core._interface import Graph, table_of
from dihypergraph.core._queries import Readable

if TYPE_CHECKING:
    from xgi import DiHypergraph as XGIDiHypergraph
    from xgi import Hypergraph as XGIHypergraph

_MEMBERS = "incidences"


def to_xgi(H: Readable) -> XGIDiHypergraph:
    """Return an ``xgi.DiHypergraph``, which `from_xgi` reads back whole.

    XGI's sides are sets, so repeats and incidence attributes travel in the edge attribute
    ``"incidences"``.

    Returns
    -------
    xgi.DiHypergraph
        A copy.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([("a", "b")]).to_xgi().edges.dimembers(0)
    ({'a'}, {'b'})
    """
    xgi = require("xgi", "xgi")
    D, nodes, edges = xgi.DiHypergraph(), dict(node_records(H)), {}
    positions = table_of(H).positions
    for name, value in H.graph.items():
        D[name] = value
    for node in nodes:
        D.add_node(node)
    for record in records(H):
        try:
            D.add_edge((record.tail, record.head), idx=record.key)
        except (TypeError, ValueError, OverflowError):
            raise DiHypergraphError(
                f"XGI cannot take the key {show(record.key)}. Use strings, numbers or tuples."
            ) from None
        edges[record.key] = pack(record.attrs, [_MEMBERS], weight=record.weight)
        if special := [
            [DIRECTIONS[side], node, repeats, positions[node], len(nodes)]
            for (side, node), repeats in record.memberships().items()
            if len(repeats) > 1 or repeats[0]
        ]:
            edges[record.key][_MEMBERS] = {EXTRA: special}
    if 0 in edges:  # XGI overlooks this id, and its next add_edge would overwrite the hyperedge
        xgi.utils.update_uid_counter(D, 0)
    D.set_node_attributes(nodes)
    D.set_edge_attributes(edges)
    return D


def from_xgi(
    cls: type[Graph], D: XGIDiHypergraph | XGIHypergraph, undirected: Undirected | None = None
) -> Graph:
    """Build a hypergraph from an XGI one.

    Parameters
    ----------
    D : xgi.DiHypergraph, xgi.Hypergraph or xgi.SimplicialComplex
        The edge attribute ``"weight"`` gives the weights.
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges without a direction, as in `from_groups`.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import xgi
    >>> dh.from_xgi(xgi.Hypergraph([[1, 2, 3]]), undirected="merge").shapes()
    {(2, 1): 3}
    """
    xgi = require("xgi", "xgi")
    check_type(D, (xgi.DiHypergraph, xgi.Hypergraph), "an XGI hypergraph")
    draft = Draft(dict(D._net_attr), {node: dict(D.nodes[node]) for node in D.nodes})
    position = {node: at for at, node in enumerate(draft.nodes)}
    order = list(draft.nodes)
    directed, edges = isinstance(D, xgi.DiHypergraph), D.edges
    for key, members in (edges.dimembers if directed else edges.members)(dtype=dict).items():
        attrs = edges[key]
        stored = attrs.get(_MEMBERS)
        special = stored.get(EXTRA, ()) if isinstance(stored, dict) else ()
        repeats: dict[Any, Any] = {
            (DIRECTIONS.index(side), _now(node, place, order)): each
            for side, node, each, *place in special
        }
        edge = draft.append(key, (), (), unpack(attrs, [_MEMBERS] if special else []))
        for side, nodes in enumerate(members) if directed else [(None, members)]:
            for node in sorted(nodes, key=position.__getitem__):
                for each in repeats.pop((side, node), [{}]):
                    edge.add(side, node, dict(each))
        if repeats:
            warn(
                f"Hyperedge {show(key)} was changed in XGI, and lost the repeats or attributes of "
                f"{show_some([node for _, node in repeats])}."
            )
    return draft.build(cls, undirected)


def _now(node: Node, place: list[int], nodes: list[Node]) -> Node:
    """A node's label now. Relabelling keeps the order, so where none came or went, ask that."""
    return nodes[place[0]] if place and place[1] == len(nodes) else node
