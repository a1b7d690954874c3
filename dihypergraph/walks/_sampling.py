"""Drawing hyperedges and nodes for many walkers at once."""

from __future__ import annotations

import numpy as np

from dihypergraph.core._ragged import Array, Ragged, groups
from dihypergraph.walks._kernel import Kernel

_UNIT = 2**32  # the integer mass of one cell of an alias table


class AliasTables:
    """Walker's alias table for each of many distributions, built without a loop."""

    def __init__(self, rows: Ragged, probabilities: Array) -> None:
        self._starts, self._sizes = rows.ptr[:-1], rows.sizes.astype(float)
        # Integer masses that sum exactly to a unit per cell, so no row borrows from another.
        mass = np.floor(probabilities * rows.spread(self._sizes * _UNIT)).astype(np.int64)
        tops = np.flatnonzero(mass == rows.spread(np.maximum.reduceat(mass, self._starts)))
        mass[tops[np.searchsorted(tops, self._starts)]] += rows.sizes * _UNIT - rows.sum(mass)
        # Lay the deficits of the light cells, and the surpluses of the heavy ones, end to end.
        light, heavy = np.flatnonzero(mass < _UNIT), np.flatnonzero(mass > _UNIT)
        deficits, surpluses = np.cumsum(_UNIT - mass[light]), np.cumsum(mass[heavy] - _UNIT)
        self._alias = np.arange(len(mass))
        begins = deficits - (_UNIT - mass[light])
        self._alias[light] = heavy[np.searchsorted(surpluses, begins, "right")]
        # A heavy cell gives until it is light itself, and then draws on the next heavy one.
        self._alias[heavy[:-1]] = heavy[1:]
        mass[heavy] = _UNIT + surpluses - deficits[np.searchsorted(deficits, surpluses)]
        self._keep = mass / _UNIT

    def draw(self, rows: Array, uniform: Array) -> Array:
        """A position from each of ``rows``, using one uniform number each."""
        scaled = uniform * self._sizes.take(rows)
        cell = scaled.astype(np.int64)
        scaled -= cell
        cell += self._starts.take(rows)
        return np.where(scaled < self._keep.take(cell), cell, self._alias.take(cell))


class Sampler:
    """Fires hyperedges for given tails."""

    def __init__(self, kernel: Kernel) -> None:
        self._contexts = contexts = kernel.contexts
        self._tables = AliasTables(contexts.edges, kernel.x)
        self._jump = None if kernel.jump is None else np.cumsum(kernel.jump)
        self._sizes = np.array(list(contexts.size_weights))
        self._size_totals = np.cumsum(list(contexts.size_weights.values()))

    def tail_sizes(self, number: int, rng: np.random.Generator) -> Array:
        """Draw tail sizes by Λ."""
        return self._sizes[draw_cumulative(self._size_totals, number, rng)]

    def fire(self, tails: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """The next node for each row of ``tails``, and the table row that fired, or -1."""
        contexts, heads = self._contexts, self._contexts.heads
        found = contexts.find(tails)
        edges = self._tables.draw(found, rng.random(len(found)))  # -1 draws in vain
        if heads.width == 1:
            members = edges
        elif heads.width:
            members = edges * heads.width + (rng.random(len(edges)) * heads.width).astype(np.int64)
        else:
            members = rng.integers(heads.ptr[edges], heads.ptr[edges + 1])
        nodes, rows = heads.items.take(members), contexts.edges.items.take(edges)
        if contexts.dangling_counts and len(dangling := np.flatnonzero(found < 0)):
            rows[dangling] = -1
            if self._jump is None:
                nodes[dangling] = tails[dangling, rng.integers(tails.shape[1], size=len(dangling))]
            else:
                nodes[dangling] = draw_cumulative(self._jump, len(dangling), rng)
        return nodes, rows

    def paths(
        self, start: Array, steps: int, walkers: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Move a population. Each walker is one member of its tail; it draws the rest from all."""
        paths = np.empty((steps + 1, walkers), np.int32)
        edges = np.empty((steps, walkers), np.int32)
        paths[0] = draw_cumulative(np.cumsum(start), walkers, rng)
        for t in range(steps):
            now = paths[t]
            if self._contexts.is_linear:
                paths[t + 1], edges[t] = self.fire(now[:, None], rng)
                continue
            for r, who in groups(self.tail_sizes(walkers, rng)):
                tails = now[rng.integers(walkers, size=(len(who), r))]
                tails[:, 0] = now[who]
                paths[t + 1, who], edges[t, who] = self.fire(tails, rng)
        return paths, edges


def draw_cumulative(totals: Array, number: int, rng: np.random.Generator) -> Array:
    """Draw positions from running totals, which may end a little off 1."""
    return np.searchsorted(totals, rng.random(number) * totals[-1], "right")
