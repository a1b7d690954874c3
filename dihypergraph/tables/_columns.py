"""Hyperedges that have been read, as arrays; and the orienting of those that have no direction."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, repeat
from typing import Any, get_args

import numpy as np

from dihypergraph._arguments import check_choice
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count, show, show_some, warn
from dihypergraph._types import Array, Attrs, Node, Undirected
from dihypergraph.core._bulk import check_keys
from dihypergraph.core._edge_store import HEAD, TAIL, Place
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import Attributes, Graph, assemble
from dihypergraph.core._parse import as_number
from dihypergraph.core._queries import weight_attrs
from dihypergraph.numerics._grouping import earlier_repeats, group_equal
from dihypergraph.numerics._ragged import Ragged, offsets, ranges

NEITHER = 2  # the side of a member that has no direction


@dataclass(kw_only=True)
class Columns:
    """A hypergraph with members as positions in ``nodes``, and a row for each hyperedge."""

    nodes: Sequence[Node]
    sides: Sequence[Ragged]  # tails, heads and any members of neither, with weights as values
    weights: Array | None = None
    keys: Sequence[Hashable] | None = None  # with ``None`` for an automatic one
    graph: Attrs = field(default_factory=dict)
    node_attrs: dict[Node, Attrs] = field(default_factory=dict)
    edge_attrs: dict[int, Attrs] = field(default_factory=dict)  # by row
    member_attrs: dict[tuple[int, int], Attrs] = field(default_factory=dict)  # by side and item

    @classmethod
    def of_groups(cls, nodes: Sequence[Node], members: Ragged, **rest: Any) -> Columns:
        """Hyperedges that all have no direction."""
        empty = Ragged(np.zeros(len(members) + 1, np.int64), np.zeros(0, np.int32))
        return cls(nodes=nodes, sides=(empty, empty, members), **rest)

    def build(self, cls: type[Graph], undirected: Undirected | None = None) -> Graph:
        """Make the hypergraph, orienting the hyperedges that have no direction."""
        check_choice("undirected", undirected, (None, *get_args(Undirected)))
        check_keys(self.keys)
        if len(self.sides) > NEITHER and len(self.sides[NEITHER].items):
            self._check_undirected(undirected)
            return self._oriented(undirected).build(cls)
        table = Table.of(self.nodes, self.sides[TAIL], self.sides[HEAD], self.weights, self.keys)
        keys = list(table.keys) if self.edge_attrs or self.member_attrs else []
        edge_attrs = {keys[row]: attrs for row, attrs in self.edge_attrs.items()}
        stored = Attributes(self.node_attrs, edge_attrs, self._by_place(keys), set())
        return assemble(cls, table, stored, self.graph)

    def _by_place(self, keys: list[Hashable]) -> dict[Hashable, dict[Place, Attrs]]:
        result: dict[Hashable, dict[Place, Attrs]] = {}
        if self.member_attrs:
            rows, members, repeats = (
                [find(side).tolist() for side in self.sides[:2]]
                for find in (Ragged.owners, lambda side: side.items, earlier_repeats)
            )
            for (side, at), attrs in self.member_attrs.items():
                place = side, self.nodes[members[side][at]], repeats[side][at]
                result.setdefault(keys[rows[side][at]], {})[place] = attrs
        return result

    def _key(self, row: Any) -> Hashable:
        return int(row) if self.keys is None else self.keys[row]

    def _check_undirected(self, undirected: str | None) -> None:
        tails, heads, loose = (side.sizes for side in self.sides)
        if len(mixed := np.flatnonzero((loose > 0) & (tails + heads > 0))):
            row = int(mixed[0])
            members = [self.nodes[at] for at in self.sides[NEITHER][row].tolist()]
            raise DiHypergraphError(
                f"Hyperedge {show(self._key(row))} has a direction for some members but not for "
                f"{show_some(members)}. Give one for all of them, or for none."
            )
        if undirected is None:
            raise DiHypergraphError(
                f"There is no direction in {count(int((loose > 0).sum()), 'hyperedge')}, such as "
                f"{show(self._key((loose > 0).argmax()))}. Give undirected='both' (each is its own "
                "tail and head), undirected='broadcast' (each member to the rest) or "
                "undirected='merge' (the rest to each member)."
            )
        if undirected != "both":
            check_size(
                np.square(loose, dtype=float).sum() * (500 if self.member_attrs else 100),
                f"Orienting these hyperedges, of which {show(self._key(loose.argmax()))} has "
                f"{loose.max():,} members,",
                "Use undirected='both' and walk with pivot='any'",
            )

    def _oriented(self, undirected: str | None) -> Columns:
        """Each row is kept, or gives a hyperedge for each of its distinct members."""
        members, attrs = self._distinct_members()
        # New sides are runs of one pool of incidences: the tails, the heads, and these members.
        pool = Ragged.concatenate([*self.sides[:2], members])
        m, loose = len(members), members.sizes > 0
        splits = loose & (undirected != "both")
        origin = np.repeat(np.arange(m), np.where(splits, members.sizes, 1))
        turn = np.arange(len(origin)) - np.searchsorted(origin, origin)  # of the member set apart
        starts = offsets(np.array([len(side.items) for side in self.sides[:2]]))
        pooled = {
            starts[side] + at: own for (side, at), own in self.member_attrs.items() if side < 2
        }
        pooled |= {starts[NEITHER] + at: own for at, own in attrs.items()}
        sides, member_attrs = [], {}
        for side in (TAIL, HEAD):
            rows = np.where(loose, NEITHER, side)[origin] * m + origin
            choose = _the_one if (side == TAIL) == (undirected == "broadcast") else _the_rest
            picks, sizes = choose(pool.ptr[rows], pool.sizes[rows], splits[origin], turn)
            sides.append(pool.pick(offsets(sizes), picks))
            for at in np.flatnonzero(np.isin(picks, list(pooled))).tolist():
                member_attrs[side, at] = dict(pooled[picks[at]])
        keys, edge_attrs = self._oriented_labels(origin.tolist(), splits.tolist())
        weights = None if self.weights is None else self.weights[origin]
        return replace(
            self,
            sides=sides,
            weights=weights,
            keys=keys,
            edge_attrs=edge_attrs,
            member_attrs=member_attrs,
        )

    def _oriented_labels(
        self, origin: list[int], splits: list[bool]
    ) -> tuple[Any, dict[int, Attrs]]:
        """Parts get automatic keys, and the key of their group as an attribute."""
        if not any(splits):
            return self.keys, self.edge_attrs
        attrs = dict(self.edge_attrs)
        for row in compress(range(len(splits)), splits):
            row_attrs = attrs.get(row, {})
            attrs[row] = {**row_attrs, unused_name("group", row_attrs): self._key(row)}
        keys = (
            None
            if self.keys is None
            else [None if splits[row] else self.keys[row] for row in origin]
        )
        return keys, {at: attrs[row].copy() for at, row in enumerate(origin) if row in attrs}

    def _distinct_members(self) -> tuple[Ragged, dict[int, Attrs]]:
        """A member that is listed twice counts once, with the attributes of both listings."""
        loose = self.sides[NEITHER]
        attrs = {at: data for (side, at), data in self.member_attrs.items() if side == NEITHER}
        fresh = earlier_repeats(loose) == 0
        if fresh.all():
            return loose, attrs
        same = group_equal(loose.owners() * len(self.nodes) + loose.items)
        if attrs or loose.values is not None:
            values = loose.all_values
            for listings in same.take(np.flatnonzero(same.sizes > 1)).lists(range(len(fresh))):
                merged: Attrs = {}
                for at in listings:
                    merged |= attrs.pop(at, weight_attrs(float(values[at])))
                attrs[listings[0]] = merged
        position = offsets(fresh).tolist()
        return loose.keep(fresh), {position[at]: member_attrs for at, member_attrs in attrs.items()}


def _the_one(first: Array, sizes: Array, splits: Array, turn: Array) -> tuple[Array, Array]:
    """The positions and sizes of runs. One that ``splits`` keeps only the member at ``turn``."""
    sizes = np.where(splits, 1, sizes)
    return ranges(first + turn, sizes), sizes


def _the_rest(first: Array, sizes: Array, splits: Array, turn: Array) -> tuple[Array, Array]:
    """The positions and sizes of runs. One that ``splits`` drops only the member at ``turn``."""
    picks, sizes = ranges(first, sizes - splits), sizes - splits
    return picks + (picks >= np.repeat(np.where(splits, first + turn, np.inf), sizes)), sizes


def unused_name(name: str, taken: Any) -> str:
    """``name``, with as many underscores as it takes to be new."""
    while name in taken:
        name += "_"
    return name


def weights_to_arrays(sides: Sequence[Ragged], attrs: dict[tuple[int, int], Attrs]) -> list[Ragged]:
    """Take the dicts that hold only a weight out of ``attrs``, and put the weights on the sides."""
    values: dict[int, Array] = {}
    for (side, at), member_attrs in list(attrs.items()):
        weight: Any = member_attrs.get("weight")
        if len(member_attrs) == 1 and type(weight) in (int, float) and abs(weight) < 2**53:
            if side not in values:
                values[side] = sides[side].all_values.copy()
            values[side][at] = attrs.pop((side, at))["weight"]
    return [rows.with_values(values.get(side, rows.values)) for side, rows in enumerate(sides)]


def take_weights(attrs: dict[int, Attrs], number: int, name: Callable[[int], str]) -> Array:
    """Take the weights out of the hyperedges' dicts. A bad one becomes 1, and is set aside."""
    weights, rows = np.ones(number), np.fromiter(attrs, np.int64, len(attrs))
    given = list(map(dict.pop, attrs.values(), repeat("weight"), repeat(1.0)))
    plain = set(map(type, given)) <= {float}
    weights[rows] = given if plain else list(map(as_number, given))
    if bad := np.flatnonzero(~((weights[rows] >= 0) & (weights[rows] < np.inf))).tolist():
        warn(
            f"The weight is negative or not a finite number on {count(len(bad), 'hyperedge')}, "
            f"such as {show(given[bad[0]])} on {name(rows[bad[0]])}. Each gets weight 1, and keeps "
            "the value as the attribute 'original_weight'."
        )
    for at in bad:
        row_attrs, weights[rows[at]] = attrs[rows[at]], 1
        row_attrs[unused_name("original_weight", row_attrs)] = given[at]
    kept = list(compress(attrs.items(), attrs.values()))
    attrs.clear()
    attrs.update(kept)
    return weights
