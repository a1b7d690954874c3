"""What all pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from dihypergraph._display import plain
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._optional import require
from dihypergraph.walks._classes import Walk

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart under colour blindness; without their faint yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
INK, GREY = "#222222", "#777777"
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


class Look(NamedTuple):
    """What the user asked of a picture's style."""

    font: dict[str, Any]  # of the nodes' names
    arrowhead: float  # its size, as a multiple of the usual one
    alpha: float


def axes(ax: Axes | None, size: tuple[float, float] = (6.4, 4.2)) -> Axes:
    """``ax``, or the axes of a new figure."""
    if ax is not None:
        return ax
    return require("matplotlib.pyplot", "plot").subplots(figsize=size, layout="compressed")[1]


def line_style(at: int) -> dict[str, Any]:
    """A colour and a dash for the line with this number."""
    return {"color": COLOURS[at % len(COLOURS)], "linestyle": _DASHES[at % len(_DASHES)]}


def check_walk(walk: Any) -> Walk:
    """Refuse anything but a walk."""
    if not isinstance(walk, Walk):
        raise DiHypergraphError(f"Expected a walk, not {show(walk)}. Try H.random_walk().")
    return walk


def haloed(ax: Any, at: Any, name: Any, **style: Any) -> Any:
    """A centred label, with a white rim that keeps it readable over lines."""
    halo = [require("matplotlib.patheffects", "plot").withStroke(linewidth=3, foreground="w")]
    return ax.text(*at, plain(name), ha="center", va="center", zorder=5, path_effects=halo, **style)
