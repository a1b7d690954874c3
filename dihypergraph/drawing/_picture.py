"""Composing a picture: which hyperedges it shows, in which panel, and the note that says so."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from dihypergraph._errors import warn
from dihypergraph._types import Array
from dihypergraph.core._edge_table import Table
from dihypergraph.drawing._colours import BLANK, colours_of
from dihypergraph.drawing._layout import place, radii_of
from dihypergraph.drawing._overview import Overview, overview_layout
from dihypergraph.drawing._pen import Pen
from dihypergraph.drawing._scenes import Scene
from dihypergraph.drawing._style import COLOURS, GREY, Look, axes

_FEW_NODES, _MANY = 15, 4  # with over so many hyperedges for each, links between pairs say nothing
_LEAST_AREA = 0.01  # of the largest node's, so that each can be seen
_PANEL = 3.6  # inches


class Colouring(NamedTuple):
    """A value for each node or hyperedge, and the title of the key to their colours."""

    values: list[Any]
    title: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Picture:
    """The arguments of `draw`, once they are read. Lists go by the table's nodes or rows."""

    table: Table
    max_nodes: int
    max_edges: int
    positions: Array | None
    rng: np.random.Generator
    look: Look
    node_names: list[Any]
    edge_names: list[Any]
    areas: Array | None
    widths: Array | None
    has_own_widths: bool  # whether a width was given for each hyperedge
    node_colours: Colouring | None
    edge_colours: Colouring | None
    cmap: Any

    def draw(self, scenes: list[Scene], ax: Any) -> Any:
        """Draw a panel for each scene, and a note below them."""
        n, most = self.table.n, max(len(scene.rows) for scene in scenes)
        is_crowded = n > self.max_nodes or most > self.max_edges
        is_thinned = is_crowded and n <= min(_FEW_NODES, self.max_nodes) and most > _MANY * n
        if is_thinned:
            scenes, is_crowded = list(map(self._thinned, scenes)), False
            most = max(len(scene.rows) for scene in scenes)
        side = 8.5 if is_crowded else float(np.clip(3.5 + n / 8 + most / 10, 5, 11))
        size = (1.2 * side, side) if len(scenes) == 1 else (_PANEL * len(scenes), _PANEL)
        ax = axes(ax, size)
        ax.set_axis_off()
        if not n:
            return ax
        if is_crowded and (self.edge_colours or self.has_own_widths):
            warn(
                "edge_color is not used in an overview, nor a width for each hyperedge. Give "
                "around=, or raise max_nodes and max_edges."
            )
        picture, panels = self, [ax]
        if len(scenes) > 1:
            picture, width = self._with_positions(scenes, is_crowded), 1 / len(scenes)
            panels = [ax.inset_axes((at * width, 0, width, 0.88)) for at in range(len(scenes))]
        notes = [scenes[0].note]
        for panel, scene in zip(panels, scenes, strict=True):
            panel.set_axis_off()
            if scene.title:
                panel.set_title(scene.title, size=10)
            fills = self._fills(panel, scene, has_key=panel is panels[-1])
            notes += (picture._overview if is_crowded else picture._diagram)(panel, scene, fills)
        if len(scenes) > 1:
            limits = np.array([panel.axis() for panel in panels]).T
            for panel in panels:
                panel.axis((limits[0].min(), limits[1].max(), limits[2].min(), limits[3].max()))
            if is_crowded:
                notes[1:] = [f"Node area: {scenes[0].meaning}. Lines: each node's strongest links."]
        if note := "\n".join(filter(None, dict.fromkeys(notes))):
            ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", color=GREY, size=9)
        return ax

    def _thinned(self, scene: Scene) -> Scene:
        """Keep the hyperedges with the most flow into each node; as many as a diagram can show."""
        table = self.table.take(scene.rows)
        into = table.heads.matrix(table.n).sign().toarray() * scene.flows[scene.rows, None]
        best = np.argsort(-into, axis=0, kind="stable")[: 1 + (table.n <= 8)]
        rows = np.unique(best[np.take_along_axis(into, best, axis=0) > 0])
        note = f"The strongest hyperedges into each node: {len(rows)} of {len(table):,} in all."
        return replace(scene, rows=scene.rows[rows], note=note)

    def _with_positions(self, scenes: list[Scene], is_crowded: bool) -> Picture:
        """Lay the nodes out once, for all panels."""
        if self.positions is not None:
            return self
        if is_crowded:
            return replace(self, positions=overview_layout(self.table, self.rng))
        return replace(self, positions=place(self.table, [], None, self.rng)[0])

    def _fills(self, ax: Any, scene: Scene, has_key: bool) -> list[Any]:
        if self.node_colours:
            return colours_of(ax if has_key else None, *self.node_colours, self.cmap)
        if scene.colours:
            return colours_of(ax, scene.colours, "round", self.cmap or "autumn")
        return [COLOURS[-1] if scene.title else BLANK] * self.table.n

    def _overview(self, ax: Any, scene: Scene, fills: list[Any]) -> list[str]:
        """Draw links between pairs of nodes, and give the note on them."""
        table, flows = self.table.take(scene.rows), scene.flows[scene.rows]
        overview = Overview(ax, table, flows, self.positions, self.rng, self.look)
        sizes, meaning = scene.shares, scene.meaning
        if sizes is None:
            sizes, meaning = overview.degrees, "weighted degree"
        note = f"Node area: {meaning if self.areas is None else 'as given'}"
        note += overview.nodes(
            sizes, self.areas, fills, self.node_names, 3 if scene.title else None
        )
        note += overview.hyperedges([self.edge_names[row] for row in scene.rows])
        links = overview.links(
            None if self.widths is None else self.widths.mean(), bool(scene.colours)
        )
        return [note, links, "To see hyperedges, give around= some nodes."]

    def _diagram(self, ax: Any, scene: Scene, fills: list[Any]) -> list[str]:
        """Draw each hyperedge, and give the key to what is drawn."""
        table, rows, strokes = self.table.take(scene.rows), scene.rows, None
        if self.edge_colours:
            strokes = colours_of(ax, *self.edge_colours, self.cmap, of_edges=True)
            strokes = [strokes[row] for row in rows]
        radii, widths = _sizes(table, scene.shares, scene.flows[rows])
        if scene.title:  # a panel is small, and its nodes matter most
            radii, widths = 1.6 * radii, 0.6 * widths
        joined = np.flatnonzero((table.tails.sizes != 1) | (table.heads.sizes != 1)).tolist()
        nodes, junctions = place(table, joined, self.positions, self.rng)
        radii = radii if self.areas is None else radii_of(self.areas, ax, nodes)
        pen = Pen(ax, nodes, radii, self.look)
        notes = pen.hyperedges(
            table,
            dict(zip(joined, junctions, strict=True)),
            widths if self.widths is None else self.widths[rows],
            strokes,
            [self.edge_names[row] for row in rows],
        )
        pen.finish(self.node_names, fills)
        if scene.shares is None:
            return notes
        scales = []
        if self.areas is None:
            has_floor = scene.title or scene.shares.min() < _LEAST_AREA * scene.shares.max()
            floor = f", down to {_LEAST_AREA:.0%} of the largest" if has_floor else ""
            scales.append(f"Node area: {scene.meaning}{floor}.")
        if self.widths is None:
            scales.append("Line width: flow.")
        return [*notes, " ".join(scales)]


def _sizes(table: Table, p: Array | None, flows: Array) -> tuple[Array, Array]:
    """The radius of each node, and the width of each hyperedge."""
    radius = min(0.075, 0.25 / (table.n + len(table) / 2 + 1) ** 0.5)
    if p is None:
        return np.full(table.n, radius), np.full(len(table), 1.5)
    areas, widths = (values / (values.max(initial=0) or 1) for values in (p, flows))
    widest = 4 if len(table) < 20 else 2.5
    return 1.5 * radius * np.sqrt(np.maximum(areas, _LEAST_AREA)), np.maximum(widest * widths, 0.4)
