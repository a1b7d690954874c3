"""To and from NetworkX graphs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, Literal

import networkx as nx

from dihypergraph._arguments import check_type, hinted
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Attrs, Undirected
from dihypergraph.convert._draft import SIDES, Draft
from dihypergraph.convert._records import node_records, pack, records, unpack
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.core._interface import Graph, mark_unweighted
from dihypergraph.core._parse import as_list, as_number
from dihypergraph.core._queries import Readable
from dihypergraph.tables._columns import unused_name

_MARK = "dihypergraph_format"
_GEXF_KEY = "networkx_key"  # what NetworkX makes of the attribute "key" in that format
_NODE, _VERTEX, _LINK = ("bipartite",), ("bipartite", "key", _GEXF_KEY), ("count", "repeats")


def to_networkx(H: Readable) -> nx.DiGraph:
    """Return the bipartite graph tail → hyperedge → head, which `from_networkx` reads back whole.

    Nodes keep their labels and have ``bipartite=0``. A hyperedge is the vertex ``("edge", key)``,
    with ``bipartite=1``, ``key``, ``weight`` and its attributes. The link of a repeated member has
    a ``count``.

    Returns
    -------
    networkx.DiGraph
        A copy.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> list(dh.DiHypergraph([("a", ["b", "c"])]).to_networkx().edges)
    [('a', ('edge', 0)), (('edge', 0), 'b'), (('edge', 0), 'c')]
    """
    G = nx.DiGraph()
    G.graph.update(pack(H.graph, [_MARK], **{_MARK: "bipartite"}))
    G.add_nodes_from((node, pack(attrs, _NODE, bipartite=0)) for node, attrs in node_records(H))
    tag = unused_name("edge", {v[0] for v in H if isinstance(v, tuple) and len(v) == 2})
    vertices, links = [], []
    for record in records(H):
        vertex = tag, record.key
        fields = {"bipartite": 1, "key": record.key, "weight": record.weight}
        vertices.append((vertex, pack(record.attrs, _VERTEX, **fields)))
        for (side, node), (first, *repeats) in record.memberships().items():
            attrs = pack(first, _LINK)
            if repeats:
                attrs["count"] = 1 + len(repeats)
            if any(repeats):
                attrs["repeats"] = repeats
            links.append((node, vertex, attrs) if side == TAIL else (vertex, node, attrs))
    G.add_nodes_from(vertices)
    G.add_edges_from(links)
    return G


@hinted(
    weight="All attributes are kept. Give weight= to the walk, as in H.random_walk(weight=None)"
)
def from_networkx(cls: type[Graph], G: nx.Graph) -> Graph:
    """Build a hypergraph from a NetworkX graph.

    Parameters
    ----------
    G : networkx.Graph
        The result of `to_networkx` gives its hypergraph back. In any other graph each edge
        becomes a hyperedge of two nodes, in both directions if undirected, with its attributes.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import networkx as nx
    >>> dh.from_networkx(nx.path_graph(3)).shapes()
    {(1, 1): 4}
    """
    check_type(G, nx.Graph, "a NetworkX graph")
    if _is_ours(G):
        return _read_bipartite(G, _marked_vertices(G), is_ours=True).build(cls)
    draft = Draft(dict(G.graph), {node: dict(attrs) for node, attrs in G.nodes(data=True)})
    for u, v, *key, attrs in G.edges(data=True, **({"keys": True} if G.is_multigraph() else {})):
        if key and not isinstance(key[0], int):
            attrs = {**attrs, unused_name("multigraph_key", attrs): key[0]}
        draft.append(None, [u], [v], dict(attrs))
        if not G.is_directed() and u != v:
            draft.append(None, [v], [u], dict(attrs))
    weights = (as_number(edge.attrs.get("weight")) for edge in draft.edges)
    unweighted = {key for key, weight in enumerate(weights) if not 0 <= weight < math.inf}
    H = draft.build(cls)
    mark_unweighted(H, unweighted)
    return H


def _is_ours(G: nx.Graph) -> bool:
    """Whether `to_networkx` made the graph. Some file formats drop its mark."""
    if G.graph.get(_MARK) == "bipartite":
        return True
    vertices = [attrs for _, attrs in G.nodes(data=True) if attrs.get("bipartite") != 0]
    marked = all(
        attrs.get("bipartite") == 1 and "weight" in attrs and ("key" in attrs or _GEXF_KEY in attrs)
        for attrs in vertices
    )
    return G.is_directed() and bool(vertices) and marked


def from_bipartite(
    cls: type[Graph],
    G: nx.Graph,
    edges: Iterable[Any] | None = None,
    undirected: Undirected | None = None,
    *,
    edge_mark: Literal[0, 1] | None = None,
) -> Graph:
    """Build a hypergraph from a bipartite graph of nodes and hyperedges.

    Parameters
    ----------
    G : networkx.Graph
        If directed, links run tail → hyperedge → head. If not, a link's ``direction`` attribute
        may say "tail", "head" or "both". Other link attributes become incidence attributes.
    edges : iterable, optional
        The vertices that are hyperedges, which become the keys. The default is those whose
        ``bipartite`` attribute is ``edge_mark``.
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges without a direction, as in `from_groups`.
    edge_mark : {0, 1}, optional
        The ``bipartite`` attribute of the hyperedges: 1 in XGI, and 0 in HyperNetX. The default
        is 1, unless HyperNetX's attribute ``_level`` shows otherwise.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import networkx as nx
    >>> H = dh.from_bipartite(nx.DiGraph([("a", "e"), ("e", "b"), ("e", "c")]), edges=["e"])
    >>> H.tail("e"), H.head("e")
    (('a',), ('b', 'c'))
    """
    check_type(G, nx.Graph, "a NetworkX graph")
    if edge_mark not in (None, 0, 1) or (edge_mark is not None and edges is not None):
        raise DiHypergraphError("Give edge_mark=0, edge_mark=1 or edges=, and only one of them.")
    is_marked = edges is None and edge_mark != 0 and _is_ours(G)
    if edge_mark is None:  # HyperNetX's level 0 is the hyperedges
        shown = (a.get("bipartite") == a["_level"] for _, a in G.nodes(data=True) if "_level" in a)
        edge_mark = 0 if not is_marked and any(shown) else 1
    vertices = _marked_vertices(G, edge_mark) if edges is None else as_list("edges", edges)
    for vertex in vertices:
        if vertex not in G:
            raise DiHypergraphError(f"edges names {show(vertex)}, which is not in the graph.")
    return _read_bipartite(G, vertices, is_marked).build(cls, undirected)


def _marked_vertices(G: nx.Graph, edge_mark: int = 1) -> list[Any]:
    marks = dict(G.nodes(data="bipartite"))
    for vertex, mark in marks.items():
        if mark not in (0, 1) and not (mark is None and _MARK in G.graph):
            raise DiHypergraphError(
                f"Vertex {show(vertex)} has no bipartite attribute of 0 (a node) or 1 (a "
                "hyperedge). Set it, or list the hyperedges with from_bipartite(G, edges=...)."
            )
    return [vertex for vertex, mark in marks.items() if mark == edge_mark]


def _read_bipartite(G: nx.Graph, vertices: list[Any], is_ours: bool) -> Draft:
    def clean(attrs: Mapping[Any, Any], reserved: Iterable[str]) -> Attrs:
        if is_ours:
            return unpack(attrs, reserved)
        return {
            name: value
            for name, value in attrs.items()
            if name not in ("bipartite", "_level", _MARK)
        }

    def key_of(vertex: Any) -> Any:
        return G.nodes[vertex].get("key", G.nodes[vertex].get(_GEXF_KEY, vertex))

    draft = Draft(clean(G.graph, [_MARK]))
    edges = {
        v: draft.append(key_of(v) if is_ours else v, (), (), clean(G.nodes[v], _VERTEX))
        for v in dict.fromkeys(vertices)
    }
    draft.nodes = {v: clean(attrs, _NODE) for v, attrs in G.nodes(data=True) if v not in edges}
    links = G.edges(data=True)
    if G.is_directed():  # each side in the order that it was linked
        stray = (link for link in links if link[0] not in edges and link[1] not in edges)
        links = chain(
            stray, G.in_edges(list(edges), data=True), G.out_edges(list(edges), data=True)
        )
    for u, v, attrs in links:
        if (u in edges) == (v in edges):
            raise DiHypergraphError(
                "The graph is not bipartite: it links the two "
                f"{'hyperedges' if u in edges else 'nodes'} "
                f"{show(u)} and {show(v)}. Remove that link, or check which vertices are "
                "hyperedges."
            )
        node, edge = (v, edges[u]) if u in edges else (u, edges[v])
        first = clean(attrs, _LINK)
        sides: tuple[int | None, ...] = (HEAD if u in edges else TAIL,)
        # HyperNetX points all links one way, and keeps the true side as their direction.
        if not is_ours and str(first.get("direction")) in SIDES:
            sides = SIDES[first.pop("direction")]
        elif not G.is_directed():
            sides = (None,)
        repeats = attrs.get("repeats", [{}] * (attrs.get("count", 1) - 1)) if is_ours else []
        for side in sides:
            for each in (first, *repeats):
                edge.add(side, node, dict(each))
    return draft
