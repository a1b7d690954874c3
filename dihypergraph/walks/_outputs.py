"""The small read-only objects that walks hand out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._errors import count
from dihypergraph._types import Array, Method, Objective, Stability

if TYPE_CHECKING:
    from dihypergraph.walks._state import WalkState


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """How a fit went: ``walk.fit``, or ``error.fit`` on a `ConvergenceError`.

    Attributes
    ----------
    method : str
        The solver.
    objective : str
        The one in force, with the default filled in.
    history : numpy.ndarray
        The residual at the start and after each iteration.
    divergence : float or None
        The value of the objective, without the penalty of ``relax``. ``None`` if the fit failed.
    potentials : numpy.ndarray
        The number θ that the fit gave each node, in node order. A hyperedge's probability is
        proportional to its reference times exp(τ × the mean of θ over its head). τ is 1 under the
        rate objective; under the kernel objective it is the product of ``p`` over the tail, scaled
        so that the largest is 1. Under ``method="algorithm1"``, the sum of θ over the head takes
        the place of the mean. The mean follows any member weights, and a jump to a node counts as
        a hyperedge to it.
    relax : float or None
        The ``relax`` of a relaxed fit.
    eigenvalue : float or None
        For a fit with ``p=None``, the factor by which the weight of all paths grows in a step.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> fit = dh.DiHypergraph([(0, 0), (0, 1), (1, 0)]).broadcast_merw([2, 1]).fit
    >>> fit.method, fit.objective, fit.residual <= 1e-10
    ('newton', 'rate', True)
    """

    method: Method
    objective: Objective
    history: Array
    divergence: float | None
    potentials: Array
    relax: float | None = None
    eigenvalue: float | None = None

    def __post_init__(self) -> None:
        self.history.flags.writeable = self.potentials.flags.writeable = False

    @property
    def iterations(self) -> int:
        """The number of iterations.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0)]).broadcast_merw("uniform").fit.iterations
        0
        """
        return len(self.history) - 1

    @property
    def residual(self) -> float:
        """The least ``tol`` that the last iterate meets.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0)]).broadcast_merw("uniform").fit.residual
        0.0
        """
        return float(self.history[-1])

    def __repr__(self) -> str:
        done = count(self.iterations, "iteration")
        return f"<Fit by {self.method}: {done}, residual {self.residual:.1e}>"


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
