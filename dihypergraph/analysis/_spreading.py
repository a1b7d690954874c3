"""Personalised PageRank from several sets of seeds at once."""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._factored import Factored

_ACCURACY = 1e-8  # of each node's best score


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
