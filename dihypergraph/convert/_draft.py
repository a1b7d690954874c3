"""A hypergraph that is being read: what every converter and reader builds from."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from dihypergraph._errors import show
from dihypergraph._types import Attrs, Node, Undirected
from dihypergraph.core._bulk import number_sides
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.core._interface import Graph
from dihypergraph.core._parse import check_nodes
from dihypergraph.tables._columns import NEITHER, Columns, take_weights, weights_to_arrays

SIDES: dict[Any, tuple[int, ...]] = {"tail": (TAIL,), "head": (HEAD,), "both": (TAIL, HEAD)}


@dataclass(slots=True)
class Edge:
    """A hyperedge that is being read. Its sides are the tail, the head, and members of neither."""

    key: Hashable
    attrs: Attrs
    sides: tuple[list[Node], list[Node], list[Node]]
    incidence_attrs: dict[tuple[int, int], Attrs]  # by side and position

    def add(self, side: int | None, node: Node, attrs: Attrs | None = None) -> None:
        """Add a member; to neither side for ``None``."""
        side = NEITHER if side is None else side
        if attrs:
            self.incidence_attrs[side, len(self.sides[side])] = attrs
        self.sides[side].append(node)


@dataclass
class Draft:
    """A hypergraph that is being read, piece by piece and in any order."""

    graph: Attrs = field(default_factory=dict)
    nodes: dict[Node, Attrs] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    _by_key: dict[Hashable, Edge] = field(default_factory=dict)

    def append(
        self, key: Hashable, tail: Iterable[Node], head: Iterable[Node], attrs: Attrs
    ) -> Edge:
        """Add a hyperedge, with an automatic key for ``None``. ``attrs`` may hold its weight."""
        self.edges.append(Edge(key, attrs, (list(tail), list(head), []), {}))
        return self.edges[-1]

    def edge(self, key: Hashable) -> Edge:
        """The hyperedge with this key, made on first use."""
        if key not in self._by_key:
            self._by_key[key] = self.append(key, (), (), {})
        return self._by_key[key]

    def build(self, cls: type[Graph], undirected: Undirected | None = None) -> Graph:
        """Make the hypergraph, orienting the hyperedges that have no direction."""
        check_nodes(self.nodes)
        edges = self.edges
        nodes, rows = number_sides([side for edge in edges for side in edge.sides], self.nodes)
        edge_attrs = {row: edge.attrs for row, edge in enumerate(edges)}
        weights = take_weights(
            edge_attrs,
            len(edges),
            lambda row: show(edges[row].sides[:2] if edges[row].key is None else edges[row].key),
        )
        sides = rows.deal(3)
        member_attrs = {
            (side, int(sides[side].ptr[row]) + at): attrs
            for row, edge in enumerate(edges)
            for (side, at), attrs in edge.incidence_attrs.items()
        }
        return Columns(
            nodes=nodes,
            sides=weights_to_arrays(sides, member_attrs),
            weights=weights,
            keys=[edge.key for edge in edges],
            graph=self.graph,
            node_attrs={node: attrs for node, attrs in self.nodes.items() if attrs},
            edge_attrs=edge_attrs,
            member_attrs=member_attrs,
        ).build(cls, undirected)
