"""Hyperedges as plain records: what every converter and writer reads."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from dihypergraph._errors import show_some, warn
from dihypergraph._types import Attrs, Node
from dihypergraph.core._edge_store import HEAD, TAIL, Place, places
from dihypergraph.core._edge_table import used_nodes
from dihypergraph.core._interface import attributes_of, member_values, table_of
from dihypergraph.core._queries import Readable, weight_attrs

EXTRA = "dihypergraph"  # the attribute that holds what another library has no place for


class Record(NamedTuple):
    """One hyperedge. Its dicts are the hypergraph's own, and must not be changed."""

    key: Hashable
    tail: tuple[Node, ...]
    head: tuple[Node, ...]
    weight: float
    attrs: Attrs
    incidence_attrs: Mapping[Place, Attrs]

    def incidences(self) -> Iterator[tuple[int, Node, Attrs]]:
        """The side, node and attributes of each member."""
        if stored := self.incidence_attrs:
            return ((*place[:2], stored.get(place, {})) for place in places(self.tail, self.head))
        return ((side, v, {}) for side, nodes in enumerate((self.tail, self.head)) for v in nodes)

    def memberships(self) -> dict[tuple[int, Node], list[Attrs]]:
        """For each distinct side and node, a copy of the attributes of each of its repeats."""
        result: dict[tuple[int, Node], list[Attrs]] = {}
        for side, node, attrs in self.incidences():
            result.setdefault((side, node), []).append(dict(attrs))
        return result


def records(H: Readable) -> Iterator[Record]:
    """Each hyperedge, oldest first."""
    table, stored = table_of(H), attributes_of(H)
    sides = table.tails.lists(table.nodes), table.heads.lists(table.nodes)
    weighted = table.has_member_weights
    values = [side.with_values(side.all_values) for side in (table.tails, table.heads) if weighted]
    for row, (key, tail, head, weight) in enumerate(
        zip(table.keys, *sides, table.weights.tolist(), strict=True)
    ):
        attrs, incidence_attrs = stored.edges.get(key, {}), stored.incidences.get(key, {})
        if weighted:
            row_weights = [
                w for s in values for w in s.all_values[s.ptr[row] : s.ptr[row + 1]].tolist()
            ]
            in_array = dict(zip(places(tail, head), map(weight_attrs, row_weights), strict=True))
            incidence_attrs = in_array | incidence_attrs
        yield Record(key, tail, head, weight, attrs, incidence_attrs)


def node_records(H: Readable) -> Iterator[tuple[Node, Attrs]]:
    """Each node with a copy of its attributes."""
    attrs = attributes_of(H).nodes
    return ((node, dict(attrs.get(node, ()))) for node in H)


def pack(attrs: Attrs, reserved: Iterable[str], **values: Any) -> Attrs:
    """Add a format's own ``values``, setting aside the user's attributes of reserved names."""
    result = dict(attrs)
    if hidden := {name: result.pop(name) for name in (*reserved, EXTRA) if name in result}:
        result[EXTRA] = hidden
    return {**result, **values}


def unpack(attrs: Mapping[Any, Any], reserved: Iterable[str]) -> Attrs:
    """Undo `pack`."""
    result = dict(attrs)
    for name in reserved:
        result.pop(name, None)
    if isinstance(result.get(EXTRA), dict):
        result.update(result.pop(EXTRA))
    return result


def warn_of_losses(H: Readable, where: str, incidence_attrs: bool = True) -> None:
    """Name what a table of hyperedges has no room for."""
    table, stored = table_of(H), attributes_of(H)
    nested: Iterable[Attrs] = (
        attrs for by_place in stored.incidences.values() for attrs in by_place.values()
    )
    if any(member_values(H, side, "weight") is not None for side in (TAIL, HEAD)):
        nested = chain(nested, [{"weight": 0}])
    lost = {
        "isolated nodes": table.labels(np.flatnonzero(~used_nodes(table))),
        "node attributes": {name: 0 for attrs in stored.nodes.values() for name in attrs},
        "incidence attributes": {name: 0 for attrs in nested for name in attrs if incidence_attrs},
        "hypergraph attributes": H.graph,
    }
    if parts := [f"{kind} ({show_some(names)})" for kind, names in lost.items() if names]:
        warn(
            f"{where} leaves out {' and '.join(parts)}. write_hif and to_networkx keep everything."
        )
