"""From the columns of a table to those of a hypergraph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Array, Undirected
from dihypergraph.core._parse import as_weight, check_new_key
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.tables._cells import SideCells
from dihypergraph.tables._columns import Columns, unused_name
from dihypergraph.tables._incidences import Incidences
from dihypergraph.tables._labels import by_appearance, convert_ids, side_by_side
from dihypergraph.tables._sheet import ABSENT, Layout, Sheet, field_name, row_dicts, several

OF_EDGE = "edge_"  # marks a hyperedge's attribute in a table of incidences


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Turns a sheet into columns."""

    sheet: Sheet
    layout: Layout
    nodetype: Callable[[Any], Any] | None = None
    keytype: Callable[[Any], Any] | None = None
    undirected: str | None = None

    def columns(self) -> Columns:
        """Read a row for each hyperedge or for each incidence, whichever the names show."""
        sheet, layout = self.sheet, self.layout
        lacking = [
            n for names in layout.named.values() for n in several(names) if sheet.find(n) is ABSENT
        ]
        for by_incidence in [] if lacking else layout.kinds():
            if ABSENT not in map(sheet.find, layout.needed(by_incidence)):
                unused = layout.named.keys() & (
                    {"key"} if by_incidence else {"edge", "node", "direction"}
                )
                if unused:
                    warn(
                        f"{show_some(sorted(unused))} is not used, as each row is "
                        f"{'an incidence' if by_incidence else 'a hyperedge'}."
                    )
                return self._by_incidence() if by_incidence else self._by_edge()
        needed = ", or ".join(" and ".join(map(show, layout.needed(k))) for k in layout.kinds())
        raise DiHypergraphError(
            f"The table needs the columns {show_some(lacking) or needed}, but has "
            f"{show_some(sheet.names, 12)}. Name yours with tail=, head= and so on."
        )

    def _by_edge(self) -> Columns:
        sheet, layout = self.sheet, self.layout
        if self.undirected in get_args(Undirected):
            warn(
                "undirected is not used, as each row has a tail and a head. To make each row one "
                "group, follow with dh.from_groups(H.tail(k) + H.head(k) for k in H.edges)."
            )
        tails, heads = ([*map(sheet.find, several(side))] for side in (layout.tail, layout.head))
        key, weight = sheet.find(layout.key), sheet.find(layout.weight)
        cells = SideCells(where=sheet.where, separator=sheet.separator, delimiter=sheet.delimiter)
        labels, parts = cells.read(tails + heads, list(map(sheet.side_cells, tails + heads)))
        sides = [side_by_side(parts[: len(tails)]), side_by_side(parts[len(tails) :])]
        nodes, sides = by_appearance(self._converted("nodetype", labels, sides), sides)
        others = {name: name for name in sheet.names if name not in (*tails, *heads, key, weight)}
        if "weight" in others:
            others["weight"] = unused_name("original_weight", others)
        return Columns(
            nodes=nodes,
            sides=sides,
            weights=None if weight is ABSENT else self._weights(weight),
            keys=None if key is ABSENT else self._keys(key),
            edge_attrs=row_dicts(
                {new: sheet.attribute(name, False) for name, new in others.items()}
            ),
        )

    def _weights(self, name: Any) -> Array:
        weights = self.sheet.numbers(name)
        if len(invalid := np.flatnonzero(~((weights >= 0) & (weights < np.inf)))):
            row = int(invalid[0])
            where = self.sheet.where(row)
            as_weight(self.sheet.attribute(name, True)[row], lambda: where[0].lower() + where[1:])
        return weights

    def _keys(self, name: Any) -> list[Hashable]:
        keys, where = self._converted("keytype", self.sheet.ids(name), None), self.sheet.where
        with suppress(TypeError):
            if len(set(keys)) == len(keys):
                return keys
        seen: dict[Hashable, int] = {}
        for row, key in enumerate(keys):
            check_new_key(key, lambda _: False)
            if key is not None and seen.setdefault(key, row) != row:
                raise DiHypergraphError(
                    f"{where(row)} repeats the key {show(key)} of {where(seen[key]).lower()}. "
                    "Change one."
                )
        return keys

    def _converted(self, option: str, ids: list[Any], sides: Sequence[Ragged] | None) -> list[Any]:
        """Apply nodetype or keytype. The ids go by row, unless ``sides`` say where they are."""
        return convert_ids(option, getattr(self, option), ids, sides, self.sheet.where)

    def _by_incidence(self) -> Columns:
        sheet, layout = self.sheet, self.layout
        if sheet.separator:
            warn("separator is not used, as each row is one incidence. Split such cells first.")
        edge, node, direction = map(sheet.find, (layout.edge, layout.node, layout.direction))
        weight = sheet.find(layout.weight) if "weight" in layout.named else ABSENT
        keys = self._converted("keytype", sheet.ids(edge), None)
        members = self._converted("nodetype", sheet.ids(node), None)
        words = [None] * len(keys) if direction is ABSENT else sheet.ids(direction)
        incidences = Incidences(keys, members, words, sheet.where)
        of_edges, of_members = {}, {}
        for name in sheet.names:
            if name not in (edge, node, direction, weight):
                attribute = name.removeprefix(OF_EDGE) if isinstance(name, str) else name
                if sheet.forgiving and field_name(attribute) == "weight":
                    attribute = "weight"
                cells = sheet.attribute(name, attribute == "weight")
                if str(name).startswith(OF_EDGE):
                    of_edges[attribute] = incidences.by_edge(name, cells)
                else:
                    of_members[attribute] = cells
        if weight is not ABSENT:
            if "weight" in of_edges:
                of_edges[unused_name("original_weight", of_edges)] = of_edges["weight"]
            self._weights(weight)
            remedy = ", or call the column 'weight' and leave weight= out, to weigh the members"
            of_edges["weight"] = incidences.by_edge(weight, sheet.attribute(weight, True), remedy)
        return incidences.columns(row_dicts(of_members), row_dicts(of_edges))
