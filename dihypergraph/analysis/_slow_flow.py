"""The end of a slow approach to a fixed point, by following the dynamics as a flow.

Where fixed points form a continuum, Newton's method can find one, but not the one that the walk
reaches. Once a step changes little, q follows dq/dt = g − ½ g′ g, with g = F(q) − q, to second
order; and a stiff integrator crosses any number of steps while keeping what the walk conserves.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from dihypergraph._types import Array
from dihypergraph.analysis._orbits import Budget
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._linalg import Operator, dot
from dihypergraph.numerics._sparse import canonical, scale_rows

_HORIZON = 1e14  # steps: the long run ends here, since rounding then outweighs the flow
_CLEAR, _FAR_HORIZON = 1e-6, 1e250  # but not while the net change is this share of what moves
_STRETCH = 100  # the factor in time between fresh starts of the integrator
_SEEN, _NEGLIGIBLE = 1e-6, 1e-22  # of an entry, and in all: what the integrator must resolve
_LATE = 1e10  # steps, after which the flow ends once it has all but stopped
_STOPPED = 1e-8  # the change in as many steps again
_BALANCED = 1e-14  # the net change, over the mass that moves, that is only rounding
_RELATIVE, _ABSOLUTE = 1e-7, 1e-12  # the integrator's tolerances
_DRIFT = 1e-5  # of the total mass, which shows that rounding has taken over
# A flow is circling if it needs more steps of the integrator, or goes farther in the 1-norm.
_MOST_STEPS, _LONGEST_WAY = 5000, 10
_STEP_COST = 30  # about how many steps of the walk take as long as one of the integrator
_GROWING = 1e-6  # of an entry in one step: too much for a point that is at rest
_DENSE = 300  # nodes up to which the Jacobian may be dense
_MOST_NODES = 5000  # for sparse factors of the Jacobian at every few steps


class _Flow:
    """g and its Jacobian, for any rule."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel

    def change(self, q: Array) -> tuple[Array, float]:
        """g, and the mass that moves."""
        return self.kernel.step(q) - q / q.sum(), 1.0

    def derivative(self, q: Array) -> Operator:
        """g′."""
        jacobian = self.kernel.jacobian(q)
        return lambda v: jacobian(v) - (v - v.sum() * q)

    def matrix(self, q: Array) -> Any:
        """The Jacobian of the corrected flow."""
        derivative = self.derivative(q)
        J = np.transpose([derivative(v) for v in np.eye(len(q))])
        return J - J @ J / 2


class _Reactions(_Flow):
    """Where tails stay, g = Σ_c m_c (law_c − t_c), in which slow reactions keep their digits."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        tails = kernel.contexts.tail_shares
        net = kernel.own.laws(slice(None)).sparse - tails
        # A chance within rounding of 1 hides what the tail loses, which the other entries show.
        self._net = canonical((net - scale_rows(tails, net.sum(axis=1))).T)
        self._moved = abs(self._net).sum(axis=0)

    def change(self, q: Array) -> tuple[Array, float]:
        """g, and the mass that moves."""
        mass = self.kernel.contexts.mass(q)
        return self._net @ mass, dot(self._moved, mass)

    def derivative(self, q: Array) -> Operator:
        """g′."""
        gradient = self.kernel.contexts.mass_gradient(q)
        return lambda v: self._net @ (gradient @ v)

    def matrix(self, q: Array) -> Any:
        """Large ones leave the correction out, which only slows the integrator's inner steps."""
        J = self._net @ self.kernel.contexts.mass_gradient(q)
        return J.tocsc() if len(q) > _DENSE else (J - J @ J / 2).toarray()


def follow(kernel: Kernel, q: Array, budget: Budget) -> Array | None:
    """Where the flow from ``q`` ends; ``None`` if it circles, or the walk is too large."""
    from scipy.integrate import BDF

    if kernel.n > (_MOST_NODES if kernel.rule.stays else _DENSE):
        return None
    flow = (_Reactions if kernel.rule.stays else _Flow)(kernel)

    def velocity(_: float, q: Array) -> Array:
        q = np.maximum(q, 0)
        change = flow.change(q)[0]
        return change - flow.derivative(q)(change) / 2

    def jacobian(_: float, q: Array) -> Any:
        return flow.matrix(np.maximum(q, 0))

    t, way, left, is_clear = 0.0, 0.0, _MOST_STEPS, False
    latest: Array | None = None
    while t < _HORIZON or (is_clear and t < _FAR_HORIZON):
        # Start afresh now and then, with tolerances that see the entries that have become small.
        small = np.clip(_SEEN * q, _NEGLIGIBLE, _ABSOLUTE)
        stretch = BDF(velocity, t, q, _STRETCH * (t + 1), rtol=_RELATIVE, atol=small, jac=jacobian)
        while stretch.status == "running":
            stretch.step()
            budget.spend(_STEP_COST + kernel.n**2 / kernel.entries)  # with its factors
            way += np.abs(stretch.y - q).sum()
            q, t, left = np.maximum(stretch.y, 0), stretch.t, left - 1
            is_circling = left <= 0 or (way > _LONGEST_WAY and not kernel.rule.stays)
            if is_circling or stretch.status == "failed" or abs(q.sum() - 1) > _DRIFT:
                return latest
            if t > _HORIZON:  # from here on, the last sound point serves if the integrator fails
                left += _MOST_STEPS * (latest is None)
                latest = q / q.sum()
            change, moving = flow.change(q)
            speed = np.abs(change).sum()
            is_clear = speed > _CLEAR * moving
            balanced = speed <= _BALANCED * moving and not is_growing(q, change)
            if balanced or (t > _LATE and t * speed < _STOPPED):
                return q / q.sum()
    return q / q.sum()


def is_growing(q: Array, change: Array) -> bool:
    """Whether some entry, however small, is on its way up."""
    return bool((change > _GROWING * q + 1e-300).any())
