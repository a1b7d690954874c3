"""Clustering points by k-means."""

from __future__ import annotations

import warnings

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._draws import draw_cumulative

_STARTS, _ROUNDS = 10, 30
_SAMPLE = 5000  # the starts are compared on this many points


def k_means(points: Array, k: int, rng: np.random.Generator) -> Array:
    """The cluster (n,) of each of ``points`` (n, dim), from the best of several starts.

    Equal rows share a cluster.
    """
    from scipy.cluster.vq import kmeans2, vq

    sample = points[rng.permutation(len(points))[: max(_SAMPLE, 50 * k)]]
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of an empty cluster
        tries = [
            kmeans2(sample, _spread_out(points, k, rng), _ROUNDS, minit="matrix")[0]
            for _ in range(_STARTS)
        ]
        best = min(tries, key=lambda centres: np.square(vq(points, centres)[1]).sum())
        return kmeans2(points, best, _ROUNDS, minit="matrix")[1]


def _spread_out(points: Array, k: int, rng: np.random.Generator) -> Array:
    """Starting centres (k, dim), by the greedy k-means++ of Arthur and Vassilvitskii.

    Each is the best of a few draws. With one draw, two true clusters often end with one centre.
    """
    lengths = np.square(points).sum(axis=1)
    chosen, gaps = [], np.full(len(points), 4 * lengths.max())
    for _ in range(k):
        options = draw_cumulative(np.cumsum(gaps + 1e-300), 3 + int(np.log(k)), rng)
        squares = lengths + lengths[options, None] - 2 * points[options] @ points.T
        left = np.clip(squares, 0, gaps)
        best = left.sum(axis=1).argmin()
        gaps = left[best]
        chosen.append(options[best])
    return points[chosen]
