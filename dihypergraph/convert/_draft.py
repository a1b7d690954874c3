"""A hypergraph that is being read: what every converter and reader builds from."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, check_choice, count, show, show_some, warn
from dihypergraph._types import Attrs, Node, Undirected
from dihypergraph.core._interface import Attributes, Graph, assemble, table_of_sides
from dihypergraph.core._parse import as_number, check_nodes
from dihypergraph.core._queries import places
from dihypergraph.core._storage import HEAD, TAIL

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
        side = 2 if side is None else side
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

    def build(self, cls: type[Graph], undirected: str | None = None) -> Graph:
        """Make the hypergraph, orienting the hyperedges that have no direction."""
        check_choice("undirected", undirected, (None, *get_args(Undirected)))
        check_nodes(self.nodes)
        self._check_undirected(undirected)
        self._set_aside_bad_weights()
        kept = Attributes({node: attrs for node, attrs in self.nodes.items() if attrs}, {}, {})
        edges = [part for edge in self.edges for part in _oriented(edge, undirected)]
        weights = [edge.attrs.pop("weight", 1.0) for edge in edges]
        sides = [side for edge in edges for side in edge.sides[:2]]
        table = table_of_sides(self.nodes, sides, weights, [edge.key for edge in edges])
        for key, edge in zip(table.keys, edges, strict=True):
            if edge.attrs:
                kept.edges[key] = edge.attrs
            if stored := edge.incidence_attrs:
                at = [(side, i) for side in (TAIL, HEAD) for i in range(len(edge.sides[side]))]
                pairs = zip(at, places(*edge.sides[:2]), strict=True)
                kept.incidences[key] = {place: stored[i] for i, place in pairs if i in stored}
        return assemble(cls, table, kept, self.graph)

    def _check_undirected(self, undirected: str | None) -> None:
        loose = [edge for edge in self.edges if edge.sides[2]]
        for edge in loose:
            if edge.sides[TAIL] or edge.sides[HEAD]:
                raise DiHypergraphError(
                    f"Hyperedge {show(edge.key)} has a direction for some members but not for "
                    f"{show_some(edge.sides[2])}. Give one for all of them, or for none."
                )
        if loose and undirected is None:
            raise DiHypergraphError(
                f"There is no direction in {count(len(loose), 'hyperedge')}, such as "
                f"{show(loose[0].key)}. Give undirected='broadcast' (each member to the rest) or "
                "undirected='merge' (the rest to each member)."
            )
        if loose:
            largest = max(loose, key=lambda edge: len(edge.sides[2]))
            check_size(
                sum(len(e.sides[2]) ** 2 * (500 if e.incidence_attrs else 100) for e in loose),
                f"Orienting these hyperedges, of which {show(largest.key)} has "
                f"{len(largest.sides[2]):,} members,",
                "Drop the largest ones first",
            )

    def _set_aside_bad_weights(self) -> None:
        bad = [e for e in self.edges if not 0 <= as_number(e.attrs.get("weight", 1)) < math.inf]
        if bad:
            first = bad[0]
            name = show(first.sides[:2] if first.key is None else first.key)
            warn(
                f"The weight is negative or not a finite number on {count(len(bad), 'hyperedge')}, "
                f"such as {show(first.attrs['weight'])} on {name}. Each gets weight 1, and keeps "
                "the value as the attribute 'original_weight'."
            )
        for edge in bad:
            edge.attrs[unused_name("original_weight", edge.attrs)] = edge.attrs.pop("weight")


def unused_name(name: str, taken: Any) -> str:
    """``name``, with as many underscores as it takes to be new."""
    while name in taken:
        name += "_"
    return name


def _oriented(edge: Edge, undirected: str | None) -> Sequence[Edge]:
    """One hyperedge for each distinct member of an undirected one, whose key is their group."""
    if not edge.sides[2]:
        return (edge,)
    members: dict[Node, Attrs] = {}
    for at, node in enumerate(edge.sides[2]):
        members.setdefault(node, {}).update(edge.incidence_attrs.get((2, at), ()))
    nodes, own = list(members), TAIL if undirected == "broadcast" else HEAD
    attrs = {**edge.attrs, unused_name("group", edge.attrs): edge.key}
    parts = []
    for at, node in enumerate(nodes):
        part, rest = Edge(None, dict(attrs), ([], [], []), {}), nodes[:at] + nodes[at + 1 :]
        part.add(own, node, dict(members[node]))
        if edge.incidence_attrs:
            for other in rest:
                part.add(1 - own, other, dict(members[other]))
        else:
            part.sides[1 - own].extend(rest)
        parts.append(part)
    return parts


def check_type(value: object, kinds: Any, expected: str, hint: str = "") -> None:
    """Refuse an argument that is not the other library's kind of object."""
    if not isinstance(value, kinds):
        hint = hint or "Use the from_* function of its kind"
        raise DiHypergraphError(f"Expected {expected}, not a {type(value).__name__}. {hint}.")
