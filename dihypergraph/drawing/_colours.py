"""The colours of nodes, and the key to them."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._optional import require
from dihypergraph._types import Node
from dihypergraph.core._interface import attributes_of
from dihypergraph.drawing._style import COLOURS, GREY, plain

BLANK = "#EEEEEE"
# After the six of COLOURS come some of Tol's muted colours.
_CATEGORIES = (*COLOURS, "#332288", "#999933", "#882255", "#44AA99", "#F0E442", "#000000")


def community_numbers(name: str, communities: Sequence[Any]) -> dict[Node, int]:
    """The place of each node's set in a list of sets, from 1."""
    found: dict[Node, int] = {}
    for number, members in enumerate(communities, 1):
        for node in members:
            if found.setdefault(node, number) != number:
                raise DiHypergraphError(f"{name} has {show(node)} twice. Give it to one set.")
    return found


def are_sets(value: Any) -> bool:
    """Whether a value is a list of communities."""
    return isinstance(value, list) and all(isinstance(part, set | frozenset) for part in value)


def node_values(H: Any, nodes: Sequence[Node], given: Any) -> list[Any]:
    """What ``node_color`` says of each node, or ``None``."""
    if isinstance(given, str):
        values = {node: own.get(given) for node, own in attributes_of(H).nodes.items()}
    elif are_sets(given):
        values = {v: f"community {at}" for v, at in community_numbers("node_color", given).items()}
    elif hasattr(given, "items"):
        values = dict(given.items())
    else:
        raise DiHypergraphError(
            f"node_color is {show(given)}. Give a node attribute, a mapping or a list of sets."
        )
    found = [value if value == value else None for value in map(values.get, nodes)]
    if nodes and all(value is None for value in found):
        raise DiHypergraphError(
            f"node_color={show(given)} gives no node a value. Name an attribute that nodes have, "
            "or map the nodes to values."
        )
    return found


def colour_nodes(ax: Any, values: list[Any], title: str | None) -> list[Any]:
    """A colour for each value. Numbers get a colour bar, and categories a legend."""
    known = [value for value in values if value is not None]
    if all(isinstance(value, numbers.Real) for value in known) and (
        len(set(known)) > len(_CATEGORIES) or any(value % 1 for value in known)
    ):
        scale = require("matplotlib.cm", "plot").ScalarMappable(cmap="viridis")
        scale.set_array(np.ma.masked_invalid(np.array(known, float)))
        ax.figure.colorbar(scale, ax=ax, label=title, shrink=0.6)
        return [BLANK if value is None else scale.to_rgba(float(value)) for value in values]
    common = [text for text, _ in Counter(map(str, known)).most_common(len(_CATEGORIES))]
    key = dict(zip(sorted(common, key=lambda text: (len(text), text)), _CATEGORIES, strict=False))
    colours = [BLANK if value is None else key.get(str(value), BLANK) for value in values]
    entries = [*key.items(), *[("other", BLANK)] * (BLANK in colours)]
    line = require("matplotlib.lines", "plot").Line2D
    marks = [line([], [], marker="o", ls="", color=colour, mec=GREY) for _, colour in entries]
    style = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "frameon": False, "title": title}
    ax.legend(marks, [plain(name, 40) for name, _ in entries], **style)
    return colours
