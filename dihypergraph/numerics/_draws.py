"""Drawing from discrete distributions, many times at once."""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._ragged import Ragged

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


def draw_cumulative(totals: Array, number: int, rng: np.random.Generator) -> Array:
    """Draw positions from running totals, which may end a little off 1."""
    return np.searchsorted(totals, rng.random(number) * totals[-1], "right")
