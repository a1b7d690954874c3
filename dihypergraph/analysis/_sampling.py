"""Sampling walkers: a population at once, or one that stands in for a population."""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._draws import draw_cumulative
from dihypergraph.numerics._grouping import groups


def _tail_sizes(kernel: Kernel, number: int, rng: np.random.Generator) -> Array:
    """Draw tail sizes by Λ."""
    sizes, shares = zip(*kernel.contexts.size_weights.items(), strict=True)
    return np.array(sizes)[draw_cumulative(np.cumsum(shares), number, rng)]


def population_paths(
    kernel: Kernel, start: Array, steps: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Move walkers from the nodes ``start``. Each draws the rest of its tail from all of them."""
    walkers = len(start)
    paths = np.empty((steps + 1, walkers), np.int32)
    edges = np.empty((steps, walkers), np.int32)
    paths[0] = start
    for t in range(steps):
        now = paths[t]
        if kernel.contexts.is_linear:
            paths[t + 1], edges[t] = kernel.fire(now[:, None], rng)
            continue
        for r, who in groups(_tail_sizes(kernel, walkers, rng)):
            tails = now[rng.integers(walkers, size=(len(who), r))]
            tails[:, 0] = now[who]
            paths[t + 1, who], edges[t, who] = kernel.fire(tails, rng)
    return paths, edges


def history_path(
    kernel: Kernel, start: Array, steps: int, prior: float, rng: np.random.Generator
) -> Array:
    """Move one walker, whose history opens with ``prior`` visits to every node."""
    path = np.empty(steps + 1, np.int32)
    path[:1] = draw_cumulative(np.cumsum(start), 1, rng)
    for t, r in enumerate(_tail_sizes(kernel, steps, rng).tolist()):
        tail = [path[t]]
        for u in (rng.random(r - 1) * (t + 1 + prior * kernel.n)).tolist():
            tail.append(path[int(u)] if u < t + 1 else rng.integers(kernel.n))
        path[t + 1] = kernel.fire(np.array([tail]), rng)[0][0]
    return path
