"""The small read-only objects that walks hand out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._errors import count
from dihypergraph._types import Array, Stability
from dihypergraph.walks._state import WalkState


class Trajectory:
    """The result of `Walk.simulate`.

    Attributes
    ----------
    paths : numpy.ndarray or None
        The node position of each walker, of shape (steps + 1, walkers). ``None`` if exact.
    edges : numpy.ndarray or None
        The position in ``H.edges`` of each hyperedge that fired, or -1 for a step without one, of
        shape (steps, walkers). ``None`` if exact.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> walk = dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk()
    >>> walk.simulate(2, "a", walkers=1).paths.ravel().tolist()
    [0, 1, 0]
    """

    def __init__(self, walk: WalkState, states: Array, edges: Array | None = None) -> None:
        self._walk, self._states = walk, states  # its p may take solving, and may never be needed
        self.paths = None if edges is None else states
        self.edges = edges

    def _rows(self) -> Iterator[Array]:
        if self.paths is None:
            return iter(self._states)
        return (np.bincount(now, minlength=self._walk.table.n) / len(now) for now in self.paths)

    @cached_property
    def distributions(self) -> Array:
        """The distribution at each time, of shape (steps + 1, n); the walkers' if sampled.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> walk = dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk()
        >>> walk.simulate(1, "a").distributions.tolist()
        [[1.0, 0.0], [0.0, 1.0]]
        """
        if self.paths is None:
            return self._states
        times, n = len(self.paths), self._walk.table.n
        check_size(8 * times * n, "These distributions", "Use paths or distance")
        return np.fromiter(self._rows(), (float, (n,)), times)

    @cached_property
    def distance(self) -> Array:
        """The distance from the stationary distribution at each time, in the 1-norm.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk().simulate(2, "a").distance
        array([1., 1., 1.])
        """
        return np.array([np.abs(row - self._walk.p).sum() for row in self._rows()])

    def __repr__(self) -> str:
        kind = "exact" if self.paths is None else count(self.paths.shape[1], "walker")
        return f"<Trajectory of {count(len(self._states) - 1, 'step')}, {kind}>"


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """A stationary distribution of a walk, from `Walk.fixed_points`.

    Attributes
    ----------
    distribution : numpy.ndarray
        In node order.
    spectral_gap : float
        As `Walk.spectral_gap`, but at this distribution.
    stability : {"attracting", "repelling", "neutral"}
        By the sign of the gap. A saddle counts as repelling.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([([0, 1], 0)]).random_walk().fixed_points(seed=0)[0].stability
    'attracting'
    """

    distribution: Array
    spectral_gap: float
    stability: Stability


class Text(str):
    """Text that a prompt or a notebook shows as it would print."""

    __slots__ = ()
    __repr__ = str.__str__
