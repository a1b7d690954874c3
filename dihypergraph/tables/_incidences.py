"""From a row for each incidence to a row for each hyperedge."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NoReturn

import numpy as np

from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Attrs, Node
from dihypergraph.core._bulk import number_nodes
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.tables._columns import NEITHER, Columns, take_weights, weights_to_arrays
from dihypergraph.tables._labels import Labels, by_appearance
from dihypergraph.tables._sheet import ABSENT

_BOTH, _NONE, _BAD = 3, 4, 5
_CODES = {"tail": TAIL, "head": HEAD, "both": _BOTH, "": NEITHER}


class Incidences:
    """Rows of a hyperedge, a member and a direction. One with no member only names a hyperedge."""

    def __init__(
        self,
        keys: list[Any],
        members: list[Any],
        directions: list[Any],
        where: Callable[[int], str],
        *,
        known_keys: Sequence[Hashable] = (),
        known_nodes: Sequence[Node] = (),
    ) -> None:
        self._where, self._keys, self._nodes, self._known = where, Labels(), Labels(), known_nodes
        self.known_edges = self._keys.number(known_keys, len(known_keys))
        words = Labels()
        try:
            self._edges = self._keys.number(keys, len(keys))
            self._members = self._nodes.number(members, len(members))
            spelled = words.number(directions, len(directions))
        except TypeError:
            rows = list(zip(keys, members, directions, strict=True))
            self._refuse(
                *next(
                    (at, r)
                    for at, r in enumerate(rows)
                    if not all(isinstance(v, Hashable) for v in r)
                )
            )
        codes = [
            _CODES.get("" if w is None else str(w).strip().lower(), _BAD) for w in words.numbers
        ]
        self._sides = np.array(codes, np.int8)[spelled]
        empty = self._members == self._nodes.numbers.get(None, -1)
        bad = (self._sides == _BAD) | (empty & (self._sides != NEITHER))
        if len(invalid := np.flatnonzero(bad | (self._edges == self._keys.numbers.get(None, -1)))):
            row = int(invalid[0])
            self._refuse(row, (keys[row], members[row], directions[row]))
        self._sides[empty] = _NONE

    def _refuse(self, row: int, cells: tuple[Any, ...]) -> NoReturn:
        raise DiHypergraphError(
            f"{self._where(row)} reads {show(cells)}. It needs a hyperedge, a node, and a "
            "direction of 'tail', 'head' or 'both', or none."
        )

    def by_edge(self, name: Any, cells: list[Any], remedy: str = "") -> list[Any]:
        """The one value that a column has for each hyperedge."""
        result = [ABSENT] * len(self._keys.numbers)
        for row, (edge, cell) in enumerate(zip(self._edges.tolist(), cells, strict=True)):
            if (earlier := result[edge]) is ABSENT:
                result[edge] = cell
            elif cell is not ABSENT and cell is not earlier and not _equal(cell, earlier):
                raise DiHypergraphError(
                    f"{self._where(row)} has {show(cell)} in column {show(name)}, but an earlier "
                    f"row of hyperedge {show(list(self._keys.numbers)[edge])} has {show(earlier)}. "
                    f"Make them agree{remedy}."
                )
        return result

    def columns(
        self, member_attrs: dict[int, Attrs], edge_attrs: dict[int, Attrs], **rest: Any
    ) -> Columns:
        """The hypergraph, given attributes by row and by hyperedge. Those may hold weights."""
        keys, sides, placed = list(self._keys.numbers), [], {}
        for side in (TAIL, HEAD, NEITHER):
            rows = np.flatnonzero(
                (self._sides == side) | ((self._sides == _BOTH) & (side != NEITHER))
            )
            rows = rows[np.argsort(self._edges[rows], kind="stable")]
            sizes = np.bincount(self._edges[rows], minlength=len(keys))
            sides.append(Ragged.from_sizes(sizes, self._members[rows]))
            for at in np.flatnonzero(np.isin(rows, list(member_attrs))).tolist():
                placed[side, at] = dict(member_attrs[rows[at]])
        nodes, sides = by_appearance(list(self._nodes.numbers), sides)
        if self._known:
            nodes, positions = number_nodes([nodes], len(nodes), self._known)
            sides = [side.relabel(positions) for side in sides]
        return Columns(
            nodes=nodes,
            sides=weights_to_arrays(sides, placed),
            weights=take_weights(edge_attrs, len(keys), lambda row: show(keys[row])),
            keys=keys,
            edge_attrs=edge_attrs,
            member_attrs=placed,
            **rest,
        )


def _equal(one: Any, other: Any) -> bool:
    try:
        return bool(one == other)
    except ValueError:  # arrays, perhaps inside a list or a dict
        return repr(one) == repr(other)
