"""From the labels of a few nodes to those of all."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from dihypergraph._arguments import check_positive
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Array, Node
from dihypergraph.analysis._node_flows import node_flows
from dihypergraph.core._parse import is_missing
from dihypergraph.numerics._factored import Factored
from dihypergraph.walks._communities import warn_of_low_coverage
from dihypergraph.walks._state import WalkState

_MOST_ALPHA = 0.999  # the work grows as 1 / (1 − alpha)
_ACCURACY = 1e-8  # of each node's best score


def classify(state: WalkState, labels: Any, alpha: float, scores: bool) -> dict[Node, Any]:
    """As `Walk.classify`."""
    if check_positive("alpha", alpha) > _MOST_ALPHA:
        raise DiHypergraphError(f"alpha is {alpha}. Give a chance of at most {_MOST_ALPHA}.")
    given = _given(labels)
    table, names = state.table, list(dict.fromkeys(given.values()))
    check_size((32 + 80 * scores) * table.n * len(names), "These scores", "Use fewer labels")
    at, numbers = table.locate(given), {name: number for number, name in enumerate(names)}
    given_classes = np.array([numbers[name] for name in given.values()])
    seeds = np.zeros((table.n, len(names)))
    seeds[at, given_classes] = 1  # each column is scaled to sum to 1 in the end
    # A linear walk's moves do not depend on p, which may be 0 where labels must still pass.
    is_linear = state.kernel.contexts.is_linear
    flows = node_flows(state.kernel, state.distribution("p", None) if is_linear else state.p)
    found = spread(flows, seeds, alpha)
    warn_of_low_coverage(state)
    if scores:
        rows = (dict(zip(names, row, strict=True)) for row in found.tolist())
        return dict(zip(table.nodes, rows, strict=True))
    best = np.where(found.any(axis=1), found.argmax(axis=1), -1)
    best[at] = given_classes
    if best.min() < 0:  # some hundred moves from every seed, the scores underflow
        nearest = nearest_seeds(flows, at)
        is_far = (best < 0) & (nearest >= 0)
        best[is_far] = best[nearest[is_far]]
    return dict(zip(table.nodes, map([*names, None].__getitem__, best.tolist()), strict=True))


def _given(labels: Any) -> dict[Node, Hashable]:
    """The nodes that have a label."""
    if not hasattr(labels, "items"):
        raise DiHypergraphError(f"labels must map nodes to their labels, not be {show(labels)}.")
    given = {node: label for node, label in labels.items() if not is_missing(label)}
    for node, label in given.items():
        if not isinstance(label, Hashable):
            raise DiHypergraphError(f"Node {show(node)} has {show(label)}. Give it one label.")
    if not given:
        raise DiHypergraphError("No node has a label. Give at least one.")
    return given


def spread(flows: Factored, seeds: Array, alpha: float) -> Array:
    """The PageRank (nodes, labels) of each column of ``seeds``, for a walk along ``flows``.

    It adds up the mass that has made 0, 1, 2, ... moves since its last jump. Far nodes get theirs
    late, so each node's sum must have settled. Scaling at the end is the same as jumping back to
    the seeds from a dead end.
    """
    outflow = flows.apply(np.ones(len(seeds)))
    moving = np.divide(alpha, outflow, np.zeros(len(seeds)), where=outflow > 0)[:, None]
    scores, mass = seeds.copy(), seeds
    while (mass.sum(axis=1) > _ACCURACY * (1 - alpha) * scores.sum(axis=1) + 1e-300).any():
        mass = flows.T.apply(mass * moving)
        scores += mass
    return scores / scores.sum(axis=0)


def nearest_seeds(flows: Factored, seeds: Array) -> Array:
    """For each node, the seed that reaches it in the fewest moves, or a negative number."""
    from scipy.sparse.csgraph import dijkstra

    links = flows.unfolded()
    links.eliminate_zeros()
    sources = dijkstra(links, True, seeds, True, unweighted=True, min_only=True)[2]
    return sources[: flows.shape[0]]
