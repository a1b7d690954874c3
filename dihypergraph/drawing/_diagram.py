"""A hypergraph as a diagram."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from dihypergraph._arguments import make_rng
from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph._types import Array, Node, Nodes, Seed
from dihypergraph.core._edge_table import Table, used_nodes
from dihypergraph.core._interface import Attributes, attributes_of, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.core._vectors import as_marks
from dihypergraph.drawing._colours import BLANK, colour_values, colours_of
from dihypergraph.drawing._layout import place
from dihypergraph.drawing._overview import Overview
from dihypergraph.drawing._pen import Pen
from dihypergraph.drawing._style import COLOURS, GREY, axes, check_walk, plain
from dihypergraph.walks._classes import Walk, state_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NODES = 2000
_LEAST_AREA = 0.01  # of the largest node's, so that each can be seen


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
    node_color: str | Mapping[Node, Any] | Iterable[Any] | None = None,
    edge_labels: bool | str | Mapping[Any, Any] = False,
    edge_color: str | Mapping[Any, Any] | Iterable[Any] | None = None,
    around: Nodes | None = None,
) -> Axes:
    """Draw a hypergraph.

    The lines of a hyperedge share a colour. They run from its tail, meet at a dot, and leave it as
    arrows to its head. A hyperedge of two nodes is one grey arrow, and an undirected group is one
    shape around its members, in any of the forms that `from_groups` gives it. A repeated member
    shows once.

    A larger hypergraph, up to 2,000 nodes, is drawn as an overview: each node's strongest links to
    others, and as many names as fit. A note below it says what is shown.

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
        Past either of these, draw the overview. Raise them to see every hyperedge.
    node_color : str, mapping or list, optional
        A colour, a node attribute, a value for each node, or the result of `Walk.communities`.
        Values that are all colours are used as they are. Other categories get a legend of the
        twelve commonest, and numbers a colour bar.
    edge_labels : bool, str or mapping
        Label hyperedges with their keys, an attribute, or a value for each key.
    edge_color : str, mapping or list, optional
        As ``node_color``, for the hyperedges. The overview has none to colour.
    around : node or iterable, optional
        Draw only the hyperedges that these nodes are in, also from a hypergraph that is too large.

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
    whole, table = table, table if around is None else _around(table, around)
    if table.n > max(max_nodes, _MOST_NODES):
        raise DiHypergraphError(
            f"{table.n:,} nodes are too many to read; the most is {_MOST_NODES:,}. Draw a part, "
            "by around= or H.subgraph, or use plot_kernel or plot_ranking."
        )
    p, flows = (None, table.weights) if walk is None else _measures(table, walk)
    if isinstance(H, Walk) and isinstance(edge_labels, str):
        raise DiHypergraphError("A walk holds no attributes. Call draw(H, walk, ...).")
    values, edge_values = _colour_values(H, table, whole, node_color, edge_color)
    names = _edge_names(H, table, edge_labels)
    given, rng = None if pos is None else _positions(table, pos), make_rng(seed)
    crowded = table.n > max_nodes or len(table) > max_edges
    side = 8.5 if crowded else float(np.clip(3.5 + table.n / 8 + len(table) / 10, 5, 11))
    ax = axes(ax, (1.2 * side, side))
    ax.set_axis_off()
    if not table.n:
        return ax
    fills = [BLANK] * table.n if values is None else colours_of(ax, values, _title(node_color))
    if crowded:
        if edge_values is not None:
            warn(
                "edge_color is not used in an overview. Give around=, or raise max_nodes and "
                "max_edges."
            )
        overview = Overview(ax, table, flows, given, rng)
        note = f"Node area: {'weighted degree' if p is None else 'stationary probability'}"
        note += overview.nodes(overview.degrees if p is None else p, fills, with_labels)
        note += overview.hyperedges(names) + "\n" + overview.links()
        note += "\nTo see hyperedges, give around= some nodes."
    else:
        strokes = edge_values and colours_of(ax, edge_values, _title(edge_color), of_edges=True)
        pen = _diagram(ax, table, _sizes(table, p, flows), given, rng, names, strokes)
        pen.finish(table.nodes if with_labels else (), fills)
        note = ""
        if p is not None:
            floor = f", down to {_LEAST_AREA:.0%} of the largest" * bool(
                p.min() < _LEAST_AREA * p.max()
            )
            note = f"Node area: stationary probability{floor}. Line width: flow."
    if note:
        ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", color=GREY, size=9)
    return ax


def _around(table: Table, nodes: Any) -> Table:
    """The hyperedges that these nodes are in, with all their members."""
    marks = as_marks(table, "around", nodes)
    touched = sum(side.count(marks[side.items]) for side in (table.tails, table.heads))
    table = table.take(np.flatnonzero(touched))
    return table.keep_nodes(marks | used_nodes(table))


def _title(given: Any) -> str | None:
    return plain(given) if isinstance(given, str) else None


def _colour_values(H: Any, table: Table, whole: Table, *given: Any) -> list[list[Any] | None]:
    """Those of the nodes and of the hyperedges, where they were asked for."""
    stored = Attributes({}, {}, {}, set()) if isinstance(H, Walk) else attributes_of(H)
    by_key = stored.edges
    if isinstance(given[1], str) and given[1] == "weight":
        by_key = {key: {"weight": w} for key, w in zip(whole.keys, whole.weights, strict=True)}
    parts = (
        ("node_color", table.nodes, whole.nodes, stored.nodes),
        ("edge_color", list(table.keys), list(whole.keys), by_key),
    )
    try:
        return [
            None if own is None else colour_values(option, own, items, everything, attributes)
            for own, (option, items, everything, attributes) in zip(given, parts, strict=True)
        ]
    except DiHypergraphError:
        if isinstance(H, Walk) and any(isinstance(own, str) for own in given):
            raise DiHypergraphError(
                "A walk holds no attributes. Call draw(H, walk, ...)."
            ) from None
        raise


def _diagram(
    ax: Any,
    table: Table,
    sizes: tuple[Array, Array],
    given: Array | None,
    rng: np.random.Generator,
    names: list[Any],
    colours: list[Any] | None,
) -> Pen:
    """Draw every hyperedge, and give the pen that has yet to draw the nodes."""
    groups = _undirected_groups(table)
    pairs = (table.tails.sizes == 1) & (table.heads.sizes == 1)
    joined = [row for row in np.flatnonzero(~pairs).tolist() if groups.get(row, [row])[0] == row]
    nodes, junctions = place(table, joined, given, rng)
    pen, widths = Pen(ax, nodes, sizes[0]), sizes[1]
    for row in np.flatnonzero(pairs).tolist():
        colour = colours[row] if colours else GREY
        middle = pen.pair(table.tails[row][0], table.heads[row][0], colour, widths[row])
        pen.note(middle, [names[row]], colour)
    for row, junction, turn in zip(joined, junctions, cycle(COLOURS)):
        colour = colours[row] if colours else turn
        tail, head = np.unique(table.tails[row]), np.unique(table.heads[row])
        if row in groups:
            pen.outline(np.union1d(tail, head), colour, widths[groups[row]].mean())
        else:
            pen.group(tail, head, junction, colour, widths[row])
        pen.note(junction, [names[each] for each in groups.get(row, [row])], colour)
    return pen


def _undirected_groups(table: Table) -> dict[int, list[int]]:
    """For each row that is part of an undirected group, all the rows of that group.

    That is one row with equal sides, or, among three or more members, a row from each member to the
    rest or from the rest to each.
    """
    groups: dict[int, list[int]] = {}
    turns: dict[tuple[bool, frozenset[int]], dict[int, int]] = {}
    for row in range(len(table)):
        tail, head = (frozenset(side[row].tolist()) for side in (table.tails, table.heads))
        one, rest = sorted((tail, head), key=len)
        if tail == head and len(tail) > 1:
            groups[row] = [row]
        elif len(one) == 1 < len(rest) and not one <= rest:
            turns.setdefault((one == tail, one | rest), {}).setdefault(min(one), row)
    for (_, members), rows in turns.items():
        if len(rows) == len(members):
            groups |= {row: list(rows.values()) for row in rows.values()}
    return groups


def _edge_names(H: Any, table: Table, given: Any) -> list[Any]:
    """The label of each hyperedge, or ``None``."""
    if given is None or isinstance(given, bool):
        return list(table.keys) if given else [None] * len(table)
    labels = dict(H.edges(data=given)) if isinstance(given, str) else given
    found = list(map(labels.get, table.keys)) if isinstance(labels, Mapping) else []
    if len(table) and all(name is None for name in found):
        raise DiHypergraphError(
            f"edge_labels={show(given)} labels no hyperedge. Give True for the keys, an attribute "
            "that hyperedges have, or a mapping from keys."
        )
    return [f"{name:.3g}" if isinstance(name, float) else name for name in found]


def _sizes(table: Table, p: Array | None, flows: Array) -> tuple[Array, Array]:
    """The radius of each node, and the width of each hyperedge."""
    radius = min(0.075, 0.25 / (table.n + len(table) / 2 + 1) ** 0.5)
    if p is None:
        return np.full(table.n, radius), np.full(len(table), 1.5)
    areas, widths = (values / (values.max(initial=0) or 1) for values in (p, flows))
    widest = 4 if len(table) < 20 else 2.5
    return 1.5 * radius * np.sqrt(np.maximum(areas, _LEAST_AREA)), np.maximum(widest * widths, 0.4)


def _measures(table: Table, walk: Walk) -> tuple[Array, Array]:
    """The walk's p and flows, in the order of the table."""
    theirs = state_of(check_walk(walk)).table
    if not (all(map(theirs.has_node, table.nodes)) and set(table.keys) <= set(theirs.keys)):
        raise DiHypergraphError("The walk lacks some of these nodes or hyperedges. Fit it again.")
    nodes, rows = theirs.locate(table.nodes), np.fromiter(map(theirs.row, table.keys), int)
    for own, other in ((table.tails, theirs.tails), (table.heads, theirs.heads)):
        moved = own.relabel(nodes).matrix(theirs.n)
        if len(wrong := (moved - other.take(rows).matrix(theirs.n)).nonzero()[0]):
            raise DiHypergraphError(
                f"The walk is of another hypergraph, in which hyperedge {table.describe(wrong[0])} "
                "has other members. Draw the walk alone, or fit it again."
            )
    return walk.p[nodes], np.asarray(walk.edge_flows())[rows]


def _positions(table: Table, pos: Mapping[Node, Any]) -> Array:
    for node in table.nodes:
        if np.shape(pos.get(node, ())) != (2,) or not np.isfinite(pos[node]).all():
            raise DiHypergraphError(f"pos has no (x, y) for node {show(node)}. Give it one.")
    return np.array([pos[node] for node in table.nodes], float)
