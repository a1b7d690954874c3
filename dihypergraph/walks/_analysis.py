"""The questions that every walk answers."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._errors import ConvergenceError, check_integer, check_positive
from dihypergraph.core._linalg import dot
from dihypergraph.core._ragged import Array
from dihypergraph.walks._fixed_points import find_fixed_point
from dihypergraph.walks._spectrum import MAX_PRODUCTS, spectral_radius
from dihypergraph.walks._state import WalkState


class Analysis(WalkState):
    """Stationarity, mixing, entropy and flows."""

    def stationary_distribution(self, start: Any = None) -> Array:
        """Compute the stationary distribution that the dynamics lead to from ``start``.

        It differs from `p` where the walk has several. For a walk that cycles, it is the one that
        the cycle surrounds.

        Parameters
        ----------
        start : array, node or mapping, optional
            The default is uniform.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> walk = dh.DiHypergraph([(0, 0), (1, [0, 2]), (2, 2)]).random_walk()
        >>> walk.stationary_distribution(0), walk.stationary_distribution(1)
        (array([1., 0., 0.]), array([0.5, 0. , 0.5]))
        """
        q = self._distribution("start", start)
        if self._kernel.contexts.is_linear:
            return self._chain.limit(q)
        return find_fixed_point(self._kernel, q)

    def _gap_at(self, q: Array, products: int = MAX_PRODUCTS) -> float:
        if self._kernel.contexts.is_linear and not self._chain.forgets_its_start():
            return 0.0
        return 1 - spectral_radius(self._kernel, q, products)

    def spectral_gap(self) -> float:
        """Return 1 minus the spectral radius of the step's Jacobian at `p`, within the simplex.

        For a linear walk that is 1 − ``|λ₂|``. For a nonlinear one, a positive gap means that `p`
        attracts what is near it, and a negative one that it repels.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> round(dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk().spectral_gap(), 6)
        0.5
        """
        return self._gap_at(self._p)

    def _orbit(self, start: Any) -> Iterator[tuple[Array, float]]:
        q = self._distribution("start", start)
        while True:
            yield q, float(np.abs(q - self._p).sum())
            q = self._kernel.step(q)

    def mixing_curve(self, steps: int = 100, start: Any = None) -> Array:
        """Return ‖p_t − p‖₁ for t from 0 to ``steps``, holding one distribution at a time.

        Parameters
        ----------
        steps : int
        start : array, node or mapping, optional
            The default is uniform.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk().mixing_curve(2, 0).round(3)
        array([1.333, 0.667, 0.333])
        """
        times = check_integer("steps", steps) + 1
        check_size(8 * times, "This curve", "Take fewer steps")
        return np.fromiter((distance for _, distance in self._orbit(start)), float, times)

    def mixing_time(self, eps: float = 0.01, start: Any = None, *, max_steps: int = 100_000) -> int:
        """Return the first t at which ‖p_t − p‖₁ is at most ``eps``.

        Parameters
        ----------
        eps : float
            In the 1-norm, which is twice the total-variation distance.
        start : array, node or mapping, optional
            The default is uniform. The time is from this start, not from the worst one.
        max_steps : int

        Raises
        ------
        ConvergenceError
            If the walk settles or cycles elsewhere, or needs more than ``max_steps``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk().mixing_time(0.1, start=0)
        4
        """
        eps, max_steps = check_positive("eps", eps), check_integer("max_steps", max_steps)
        earlier, earlier_distance = self._p, np.inf
        for t, (q, distance) in enumerate(self._orbit(start)):
            if distance <= eps:
                break
            if abs(distance - earlier_distance) < 1e-15 and np.abs(q - earlier).sum() < 1e-15:
                raise ConvergenceError(
                    f"From this start the walk never comes within {eps:g} of p: it settles or "
                    f"cycles at a distance of {distance:.3g}. See summary() for why."
                )
            if t == max_steps:
                raise ConvergenceError(
                    f"After {t:,} steps the walk is still {distance:.3g} from p. Raise max_steps "
                    "or eps, or see spectral_gap()."
                )
            if t.bit_count() <= 1:  # Brent's search for a cycle
                earlier, earlier_distance = q, distance
        return t

    @cached_property
    def _flows(self) -> Array:
        contexts = self._kernel.contexts
        return contexts.edges.spread(contexts.mass(self._p)) * self._kernel.x

    def edge_flows(self) -> Mapping[Hashable, float]:
        """Return m_c x_e, the share of the stationary walk's steps that fire each hyperedge.

        The values sum to `coverage`. ``numpy.asarray`` gives them in the order of ``H.edges``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 4]).edge_flows()
        {0: 0.2, 1: 0.2, 2: 0.6}
        """
        return self._by_key(self._flows)

    def entropy_rate(self) -> float:
        """Return the entropy of the choice of hyperedge, in nats per step of the stationary walk.

        Drawing the tail, drawing a member of the head, and dangling steps add nothing to it.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> walk = dh.DiHypergraph([(0, 0), (0, 1), (1, 0), (1, 1)]).random_walk()
        >>> round(walk.entropy_rate(), 6)  # log 2
        0.693147
        """
        return abs(dot(self._flows, np.log(np.maximum(self._kernel.x, 1e-300))))
