"""The questions that arise when tails have several nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._errors import check_integer, check_positive, make_rng
from dihypergraph.core._parse import as_list, is_group
from dihypergraph.core._ragged import Array
from dihypergraph.core._table import Node
from dihypergraph.walks._analysis import Analysis
from dihypergraph.walks._dynamics import Dynamics
from dihypergraph.walks._fixed_points import attractor, newton_fixed_point
from dihypergraph.walks._sampling import draw_cumulative

_SAME = 1e-4  # the 1-norm within which two fixed points are one; a degenerate one is this blurred
_NEUTRAL = 1e-6


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """A stationary distribution of a walk, from `Walk.fixed_points`.

    Attributes
    ----------
    distribution : numpy.ndarray
    spectral_gap : float
        1 minus the spectral radius of the step's Jacobian there.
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
    stability: str


class NonlinearAnalysis(Analysis, Dynamics):
    """Fixed points, and the single walker that stands in for a population."""

    def fixed_points(self, starts: Any = 20, seed: Any = None) -> list[FixedPoint]:
        """Search for stationary distributions, since `p` need not be the only one.

        From each start it follows the dynamics, which find attracting points, and Newton's method,
        which finds repelling ones too. It may miss some.

        Parameters
        ----------
        starts : int or iterable
            How many random starts to try, from spread out to concentrated on one node; or the
            starts themselves, each an array, node or mapping.
        seed : int or numpy.random.Generator, optional

        Returns
        -------
        list of FixedPoint
            `p` first, and then the others as they were found.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([([0, 0, 0], 0), ([0, 0, 1], 0), ([0, 1, 1], 1), ([1, 1, 1], 1)])
        >>> # The majority of three wins.
        >>> for point in H.random_walk().fixed_points([[0.9, 0.1], [0.1, 0.9]]):
        ...     print(point.distribution.round(3), point.stability)
        [0.5 0.5] repelling
        [1. 0.] attracting
        [0. 1.] attracting
        """
        found = [self._p.copy()]
        for start in self._starts(starts, make_rng(seed)):
            if self._kernel.contexts.is_linear:
                candidates: list[Any] = [self._chain.limit(start)]
            else:
                candidates = [find(self._kernel, start) for find in (attractor, newton_fixed_point)]
            for point in candidates:
                if point is not None and all(np.abs(point - old).sum() > _SAME for old in found):
                    found.append(point)
        gaps = map(self._gap_at, found)
        return [FixedPoint(q, gap, stability(gap)) for q, gap in zip(found, gaps, strict=True)]

    def _starts(self, starts: Any, rng: np.random.Generator) -> Iterator[Array]:
        if is_group(starts):
            yield from [self._distribution("A start", start) for start in as_list("starts", starts)]
            return
        n = self._table.n
        for number in range(check_integer("starts", starts)):
            # In many dimensions, flat Dirichlet draws all look uniform: vary the concentration.
            q = rng.dirichlet(np.full(n, (1, 3 / n, 0.3 / n)[number % 3]))
            yield 0.999 * q + 0.001 / n

    def spacey_path(
        self, steps: int = 100, seed: Any = None, *, start: Any = None, prior: float = 1.0
    ) -> list[Node]:
        """Sample one walker, which draws the rest of its tail from its own history.

        If its visit frequencies converge, they do so to a fixed point of the walk.

        Parameters
        ----------
        steps : int
        seed : int or numpy.random.Generator, optional
        start : array, node or mapping, optional
            The law of the first node. The default is uniform.
        prior : float
            The history opens with this many visits to every node. Lower it for a large walk.

        Returns
        -------
        list
            The ``steps + 1`` nodes visited.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk().spacey_path(3, start="a")
        ['a', 'b', 'a', 'b']
        """
        steps, n, rng = check_integer("steps", steps), self._table.n, make_rng(seed)
        imagined = check_positive("prior", prior) * n
        check_size(24 * steps, "This path", "Take fewer steps")
        path = np.empty(steps + 1, np.int32)
        path[:1] = draw_cumulative(np.cumsum(self._distribution("start", start)), 1, rng)
        for t, r in enumerate(self._sampler.tail_sizes(steps, rng).tolist()):
            tail = [path[t]]
            for u in (rng.random(r - 1) * (t + 1 + imagined)).tolist():
                tail.append(path[int(u)] if u < t + 1 else rng.integers(n))
            path[t + 1] = self._sampler.fire(np.array([tail]), rng)[0][0]
        return self._table.labels(path)


def stability(gap: float) -> str:
    """What a spectral gap says of a fixed point."""
    return "attracting" if gap > _NEUTRAL else "repelling" if gap < -_NEUTRAL else "neutral"
