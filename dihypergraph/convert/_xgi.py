"""To and from XGI."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from dihypergraph._arguments import check_type
from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._optional import require
from dihypergraph._types import Attrs, Node, Undirected
from dihypergraph.convert._draft import Draft
from dihypergraph.convert._records import EXTRA, node_records, pack, records, unpack
from dihypergraph.core._edge_store import DIRECTIONS, HEAD, TAIL
from dihypergraph.core._interface import Graph, attributes_of, table_of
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
    directed, edges = isinstance(D, xgi.DiHypergraph), D.edges
    members = (edges.dimembers if directed else edges.members)(dtype=dict)
    draft = Draft(dict(D._net_attr), {node: dict(D.nodes[node]) for node in D.nodes})
    sides = {key: dict(enumerate(m)) if directed else {None: m} for key, m in members.items()}
    _add_edges(draft, {key: (edges[key], by_side) for key, by_side in sides.items()})
    return draft.build(cls, undirected)


def with_noted_members(H: Graph) -> Graph:
    """A hypergraph from a file of XGI's, with the members as `to_xgi` had noted them."""
    stored = attributes_of(H)
    is_plain = not (stored.incidences or table_of(H).has_member_weights)
    if not (is_plain and any(map(_noted_members, stored.edges.values()))):
        return H
    draft = Draft(H.graph, dict(node_records(H)))
    _add_edges(draft, {e.key: (H.edges[e.key], {TAIL: e.tail, HEAD: e.head}) for e in records(H)})
    return draft.build(type(H))


def _add_edges(draft: Draft, edges: dict[Any, tuple[Any, dict[Any, Any]]]) -> None:
    """Add hyperedges, which have their attributes and their members by side under each key."""
    position = {node: at for at, node in enumerate(draft.nodes)}
    noted = {key: listed for key, (attrs, _) in edges.items() if (listed := _noted_members(attrs))}
    now = _labels_now(draft.nodes, [member for listed in noted.values() for member in listed])
    for key, (attrs, sides) in edges.items():
        repeats: dict[Any, Any] = {
            (DIRECTIONS.index(side), now.get(node, node)): each
            for side, node, each, *_ in noted.get(key, ())
        }
        edge = draft.append(key, (), (), unpack(attrs, [_MEMBERS] if key in noted else []))
        for side, nodes in sides.items():
            for node in sorted(nodes, key=position.__getitem__):
                for each in repeats.pop((side, node), [{}]):
                    edge.add(side, node, dict(each))
        if repeats:
            warn(
                f"Hyperedge {show(key)} was changed in XGI, and lost the repeats or attributes of "
                f"{show_some([node for _, node in repeats])}."
            )


def _noted_members(attrs: Attrs) -> list[Any]:
    """The members that `to_xgi` stored in an attribute: side, node, repeats, position, total."""
    stored = attrs.get(_MEMBERS)
    return stored.get(EXTRA, []) if isinstance(stored, dict) else []


def _labels_now(nodes: dict[Node, Attrs], noted: list[Any]) -> dict[Node, Node]:
    """The new label of each noted node, if XGI has numbered the nodes since.

    It then keeps their order, and puts each old label in an attribute. The order alone shows
    nothing, since XGI's files change it.
    """
    if not noted or nodes.keys() != set(range(len(nodes))):
        return {}
    for name in nodes[0]:
        with suppress(KeyError, TypeError, ValueError):
            now = {attrs[name]: node for node, attrs in nodes.items()}
            # A node's position falls by at most the number of nodes that were removed.
            moves = [(at - now[node], n) for _, node, _, at, n in noted if node in now]
            is_in_order = all(0 <= move <= max(n - len(nodes), 0) for move, n in moves)
            if len(now) == len(nodes) and moves and is_in_order:
                return now
    return {}
