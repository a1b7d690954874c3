"""The small read-only objects that walks hand out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count, show
from dihypergraph._types import Array, Node, Stability
from dihypergraph.walks._state import WalkState


def check_paths(steps: int, walkers: int) -> None:
    """Refuse sampled paths that are too large. A step's draws take some 100 bytes a walker too."""
    instead = "Take fewer walkers or steps"
    check_size(8 * (steps + 1) * walkers, "These paths", instead, peak=1 + 12 / (steps + 1))


class Trajectory:
    """The result of `Walk.simulate`: a sequence of distributions, one for each time.

    Index it by time, iterate over it, or make it an array. If walkers were sampled, each
    distribution is the share of them at each node.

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

    def __init__(
        self, walk: WalkState, states: Array, edges: Array | None = None, goal: Array | None = None
    ) -> None:
        self._goal = goal  # what distances are measured from, if not the walk's p
        self._walk, self._states = walk, states  # its p may take solving, and may never be needed
        self.paths = None if edges is None else states
        self.edges = edges

    def __len__(self) -> int:
        return len(self._states)

    def __iter__(self) -> Iterator[Array]:
        return iter(self._states) if self.paths is None else map(self._shares, self.paths)

    def __getitem__(self, index: Any) -> Array:
        if self.paths is not None and isinstance(index, int | np.integer):
            return self._shares(self.paths[index])
        if isinstance(index, str):
            raise DiHypergraphError(
                f"A trajectory is indexed by time. For {show(index)}, use run[:, position], with "
                "the node's position in walk.nodes; or walk.as_dict(run[time])."
            )
        return self.distributions[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.distributions, dtype, copy=copy)

    def _shares(self, positions: Array) -> Array:
        return np.bincount(positions, minlength=self._walk.table.n) / len(positions)

    def node_paths(self) -> list[list[Node]]:
        """Return the path of each walker, by the labels of its nodes.

        Returns
        -------
        list of list
            One for each walker, with steps + 1 nodes.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> walk = dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk()
        >>> walk.simulate(2, "a", walkers=1).node_paths()
        [['a', 'b', 'a']]
        """
        if self.paths is None:
            raise DiHypergraphError("This run is exact, and has no paths. Give simulate walkers=.")
        return list(map(self._walk.table.labels, self.paths.T))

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
        return np.fromiter(self, (float, (n,)), times)

    @cached_property
    def distance(self) -> Array:
        """The distance from the stationary distribution at each time, in the 1-norm.

        For walkers that follow a `Plan`, it is from the plan's last distribution.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk().simulate(2, "a").distance
        array([1., 1., 1.])
        """
        goal = self._walk.p if self._goal is None else self._goal
        return np.array([np.abs(row - goal).sum() for row in self])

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

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.distribution, dtype, copy=copy)


class Text(str):
    """Text that a prompt or a notebook shows as it would print."""

    __slots__ = ()
    __repr__ = str.__str__
