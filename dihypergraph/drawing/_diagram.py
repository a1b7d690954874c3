"""A hypergraph as a diagram."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, count, make_rng, show
from dihypergraph._types import Array, Node, Seed
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import table_of
from dihypergraph.core._queries import Readable
from dihypergraph.drawing._layout import place
from dihypergraph.drawing._pen import Pen
from dihypergraph.drawing._style import COLOURS, GREY, axes, check_walk, plain
from dihypergraph.walks._classes import Walk, state_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(
    H: Readable | Walk,
    walk: Walk | None = None,
    *,
    ax: Axes | None = None,
    pos: Mapping[Node, Any] | None = None,
    with_labels: bool = True,
    seed: Seed = 0,
    max_nodes: int = 60,
    max_edges: int = 120,
) -> Axes:
    """Draw a hypergraph.

    The lines of a hyperedge share a colour. They run from its tail, meet at a dot, and leave it as
    arrows to its head. A hyperedge of two nodes is one grey arrow. A repeated member shows once.

    Parameters
    ----------
    H : DiHypergraph or Walk
        A walk draws the hypergraph that it was made from.
    walk : Walk, optional
        A walk on ``H``. A node's area then shows ``p``, and a hyperedge's width its flow.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    pos : mapping, optional
        An (x, y) for each node, as NetworkX's layouts give.
    with_labels : bool
        Name the nodes.
    seed : int or numpy.random.Generator
        For the layout.
    max_nodes, max_edges : int
        Anything larger is refused, as too crowded to read.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([("a", ["b", "c"]), (["b", "c"], "a")])
    >>> ax = dh.draw(H, H.random_walk())
    """
    if isinstance(H, Walk):
        table, walk = state_of(H).table, H
    elif isinstance(H, Readable):
        table = table_of(H)
    else:
        raise DiHypergraphError(f"draw takes a hypergraph or a walk, not {show(H)}.")
    if table.n > max_nodes or len(table) > max_edges:
        raise DiHypergraphError(
            f"{count(table.n, 'node')} and {count(len(table), 'hyperedge')} are too many to read. "
            "Draw a part, from H.subgraph or H.edge_subgraph, use plot_kernel, or raise "
            f"max_nodes={max_nodes} and max_edges={max_edges}."
        )
    radii, widths = _sizes(table, walk)
    given, rng = None if pos is None else _positions(table, pos), make_rng(seed)
    side = float(np.clip(3.5 + table.n / 8 + len(table) / 10, 5, 11))
    ax = axes(ax, (1.2 * side, side))
    ax.set_axis_off()
    if not table.n:
        return ax

    pairs = (table.tails.sizes == 1) & (table.heads.sizes == 1)
    joined = np.flatnonzero(~pairs).tolist()
    nodes, junctions = place(table, joined, given, rng)
    pen = Pen(ax, nodes, radii)
    for row in np.flatnonzero(pairs).tolist():
        pen.pair(table.tails[row][0], table.heads[row][0], widths[row])
    for row, junction, colour in zip(joined, junctions, cycle(COLOURS)):
        pen.group(
            np.unique(table.tails[row]), np.unique(table.heads[row]), junction, colour, widths[row]
        )
    pen.finish([plain(node) for node in table.nodes] if with_labels else [])
    if walk is not None:
        note = "Node area: stationary probability. Line width: flow."
        ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", color=GREY, size=9)
    return ax


def _sizes(table: Table, walk: Walk | None) -> tuple[Array, Array]:
    """The radius of each node, and the width of each hyperedge."""
    radius = min(0.075, 0.25 / (table.n + len(table) / 2 + 1) ** 0.5)
    if walk is None:
        return np.full(table.n, radius), np.full(len(table), 1.5)
    p, flows = check_walk(walk).as_dict(walk.p), walk.edge_flows()
    if not (all(node in p for node in table.nodes) and all(key in flows for key in table.keys)):
        raise DiHypergraphError("The walk lacks some of these nodes or hyperedges. Fit it again.")
    theirs = state_of(walk).table
    for row, key in enumerate(table.keys):
        for own, other in ((table.tails, theirs.tails), (table.heads, theirs.heads)):
            if Counter(table.labels(own[row])) != Counter(theirs.labels(other[theirs.row(key)])):
                raise DiHypergraphError(
                    f"The walk is of another hypergraph, in which hyperedge {table.describe(row)} "
                    "has other members. Draw the walk alone, or fit it again."
                )
    areas, widths = np.array([p[v] for v in table.nodes]), np.array([flows[k] for k in table.keys])
    areas, widths = (values / (values.max(initial=0) or 1) for values in (areas, widths))
    return 1.5 * radius * np.maximum(np.sqrt(areas), 0.1), np.maximum(
        (4 if len(table) < 20 else 2.5) * widths, 0.4
    )


def _positions(table: Table, pos: Mapping[Node, Any]) -> Array:
    for node in table.nodes:
        if np.shape(pos.get(node, ())) != (2,) or not np.isfinite(pos[node]).all():
            raise DiHypergraphError(f"pos has no (x, y) for node {show(node)}. Give it one.")
    return np.array([pos[node] for node in table.nodes], float)
