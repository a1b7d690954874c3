"""An interior-point method, for a period on which Newton's method is too slow.

Newton's method keeps f = a exp(Aᵀθ), so it cannot see a flow that has all but vanished and must
come back. That is common where the problem is nearly a linear programme: under a tiny ``relax``, or
with member weights that differ by orders of magnitude. Here the flows are unknowns of their own,
which a barrier keeps above 0, and they meet their formula only in the end. With w for what the
counts want, and y and z for the barrier's forces, the equations are

    A f = w        log(f / a) = Aᵀθ + z        log(w / b) / ε = y − θ        f z = w y = μ

Each iteration is one step of Mehrotra's predictor and corrector, and μ falls to 0 on the way.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.flows.solving._dual import FlowDual, FlowPoint, capacities
from dihypergraph.numerics._linalg import MOST_DENSE_FACTORS
from dihypergraph.numerics._sparse import scale_rows
from dihypergraph.solver._dual import NODE_SLACK
from dihypergraph.solver._fit import Monitor
from dihypergraph.solver._partial_factors import core_size, scaled_inverse

_MOST_PRODUCTS = 2e7  # multiplications allowed to build the matrix of a large period
_MOST_ITERATIONS = 120
_FIRST_MU, _FIRST_RELAXED_MU = 1e-3, 1.0
_LEAST_CENTRING = 0.05  # μ falls at most to this share in one step
_TO_BOUNDARY = 0.95  # the share of the way to 0 that a step may go
# At this θ, the slight relaxation of an exact count uses up part of its tolerance.
_LARGEST_THETA = 1e11
_NOISE = 4e-15  # the rounding error of Aᵀθ, as a share of Aᵀ|θ|
_DEPENDENT = 1e-13  # an eigenvalue below this share of the diagonal counts as 0
_RIDGES = (1e-15, 1e-14, 1e-12, 1e-9, 1e-6)  # shares of the diagonal, tried in turn


def is_affordable(dual: FlowDual) -> bool:
    """Whether the factors that each iteration takes are small enough, in every period."""
    if dual.counts.sizes.max() <= MOST_DENSE_FACTORS:
        return True
    is_sparse = dual.hessian_entries() <= _MOST_PRODUCTS
    return is_sparse and core_size(dual.members.T @ dual.members) <= MOST_DENSE_FACTORS


def interior_point(
    dual: FlowDual, monitor: Monitor, try_proof: Callable[[Array], None]
) -> FlowPoint | None:
    """The solution, or ``None``. ``try_proof`` is shown each θ, which may prove that there is none.

    θ can be so large that rounding in Aᵀθ would spoil the counts. So the point's flows may differ
    from their formula by that rounding, and cannot be made again from θ.
    """
    path = _Path(dual)
    with np.errstate(all="ignore"):  # exp(Aᵀθ) means nothing until late
        for _ in range(_MOST_ITERATIONS):
            if not path.advance():
                return None
            point = path.point()
            monitor.record(float(np.fmin(point.error, monitor.history[-1])))
            if point.error <= dual.tol:
                return point
            try_proof(path.theta)
            monitor.proceed(np.inf, path.theta)
    return None


class _Path:
    """The present iterate. ``x`` holds the flows and then w; ``z`` holds their multipliers."""

    def __init__(self, dual: FlowDual) -> None:
        self._dual, self._counted = dual, np.diff(dual.members.indptr) > 0
        members, b = dual.members[self._counted], dual.b
        self._members, self._log_a = members, dual.log_a[self._counted]
        # Exact counts get a tiny relaxation. It regularises the system, so θ stays as small as
        # possible.
        slack = dual.tol * np.clip(0.2 / (len(b) * b), 0.2, 0.3 * NODE_SLACK)
        self._epsilon = np.where(dual.epsilon > 0, dual.epsilon, slack / _LARGEST_THETA)
        self._ridge = 0  # the position in `_RIDGES` of the last one that served
        self.x, self.theta = np.concatenate([capacities(members, b), b]), np.zeros(len(b))
        self.z = (_FIRST_RELAXED_MU if dual.epsilon.any() else _FIRST_MU) / self.x

    def _logs(self, aim: Array, share: float) -> Array:
        """Log a + Aᵀθ, moved towards ``aim`` by at most this share of its rounding error."""
        logs = self._log_a + self._members @ self.theta
        noise = share * _NOISE * (self._members @ np.abs(self.theta))
        return np.clip(aim, logs - noise, logs + noise)

    def point(self) -> FlowPoint:
        """The flows that follow from θ."""
        logs = self._dual.log_a.copy()
        logs[self._counted] = self._logs(np.log(self.x[: len(self._log_a)]), 1)
        return self._dual.point(self.theta, logs)

    def advance(self) -> bool:
        """Take one step, unless rounding error prevents further progress."""
        x, z, members, m = self.x, self.z, self._members, len(self._log_a)
        f, w, dual = x[:m], x[m:], self._dual
        aim = np.log(f) - z[:m]
        # The residuals of the second and third equations, and the change in x for each unit of
        # residual.
        lacks = np.r_[
            self._logs(aim, 0.5) - aim, z[m:] - self.theta - np.log(w / dual.b) / self._epsilon
        ]
        give = x / (z + np.r_[np.ones(m), 1 / self._epsilon])
        received = members.T @ f
        # Once the counts are met, chasing their last digits would keep the flows from settling.
        wanted = dual.point(self.theta, dual.log_a)
        is_unmet = not wanted.measure(wanted.wanted - received) < 0.6 * dual.tol
        matrix = members.T @ scale_rows(members, give[:m]) + sp.diags_array(give[m:])
        # Take the least ridge that makes the matrix definite, from just below the last one.
        for at in range(max(self._ridge - 1, 0), len(_RIDGES)):
            if solve := scaled_inverse(matrix, matrix.diagonal(), _RIDGES[at]):
                self._ridge = at
                break
        else:
            return False

        def step(products: Array) -> tuple[Array, Array, Array, float]:
            """Towards x z = ``products``: the changes in θ, x and z, and the longest step."""
            dx = give * (lacks + products / x - z)
            dx[m:] *= is_unmet
            change = solve((w - received) * is_unmet + dx[m:] - members.T @ dx[:m])
            dx += give * np.r_[members @ change, -change]
            dz = (products - z * dx) / x - z
            return change, dx, dz, 1 / max((-dx / x).max(), (-dz / z).max(), 1e-300)

        _, dx, dz, length = step(np.zeros(len(x)))
        length, mu = min(length, 1), np.mean(x * z)
        reached = np.mean((x + length * dx) * (z + length * dz)) / mu
        change, dx, dz, length = step(
            np.clip(reached**2, _LEAST_CENTRING, 0.9) * mu - length * dx * dz
        )
        length = min(_TO_BOUNDARY * length, 1)
        self.theta, self.x, self.z = self.theta + length * change, x + length * dx, z + length * dz
        return bool(np.isfinite(self.theta).all() and np.isfinite(self.z).all())


def dependencies(dual: FlowDual) -> list[Array]:
    """Guesses at a u with Aᵀu = 0 and b·u > 0, by inverse iteration.

    Counts that depend on each other disagree once they are rounded. Newton's method would show
    that only after it had met them to the last of their digits.
    """
    members = scale_rows(dual.members, dual.capacities) @ sp.diags_array(1 / dual.b)
    gram = members.T @ members
    solve = scaled_inverse(gram, gram.diagonal(), _DEPENDENT)
    guesses = [np.ones(len(dual.b))]
    while solve and len(guesses) < 5:
        guesses.append(solve(_DEPENDENT * gram.diagonal() * guesses[-1]))
    return [np.sign(u.sum()) * u / dual.b for u in guesses[2:]]
