"""A way to a fixed point that does not rely on the dynamics, for walks that circle.

For t from 0 to 1, the map q ↦ t F(q) + (1 − t) / n has a fixed point, and at t = 0 that is the
uniform distribution. These points form a curve of x = (q, t), which is followed to t = 1. It may
turn back in t on the way, so it is followed by its length: this is pseudo-arclength continuation.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dihypergraph._types import Array
from dihypergraph.analysis._orbits import Budget
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._linalg import as_operator

_FIRST, _LONGEST, _SHORTEST = 0.1, 0.25, 1e-9  # lengths of a step along the curve
_MOST_STEPS = 500  # with those that are tried again at half the length
_CORRECTIONS = 6  # by Newton's method, to get back to the curve after a step
_ON_CURVE = 1e-10  # the residual, in the 1-norm
_LEAST_COSINE = 0.9  # between two tangents; a sharper turn may be a leap to another branch
_BASIS = 60  # of GMRES, which solves exactly for fewer nodes than this


def curve_ends(kernel: Kernel, budget: Budget) -> Iterator[Array]:
    """Distributions that are ever nearer to the end of the curve, for Newton's method to finish."""
    n, length = kernel.n, _FIRST
    x, rising = np.append(np.full(n, 1 / n), 0), 1.0 * (np.arange(n + 1) == n)
    tangent = _tangent(kernel, x, rising)
    for _ in range(_MOST_STEPS):
        budget.spend(_CORRECTIONS * min(n, _BASIS))
        guess = x + length * tangent
        if guess[-1] >= 1:
            end = np.maximum(x + (1 - x[-1]) / tangent[-1] * tangent, 0)[:n]
            yield end / end.sum()
        elif (point := _corrected(kernel, guess, tangent)) is not None and point[-1] < 1:
            turned = _tangent(kernel, point, tangent)
            if turned @ tangent >= _LEAST_COSINE:
                x, tangent, length = point, turned, min(2 * length, _LONGEST)
                continue
        if (length := length / 2) < _SHORTEST:
            return


def _solve(kernel: Kernel, x: Array, tangent: Array, rhs: Array) -> Array:
    """Solve the curve's linearised equations, and one more for the move along ``tangent``."""
    from scipy.sparse.linalg import gmres

    q, t = x[:-1], x[-1]
    jacobian, by_t = kernel.jacobian(q), kernel.step(q) - 1 / kernel.n

    def apply(v: Array) -> Array:
        return np.append(v[:-1] - t * jacobian(v[:-1]) - v[-1] * by_t, tangent @ v)

    return gmres(as_operator(len(x), apply), rhs, rtol=1e-8, restart=_BASIS, maxiter=3)[0]


def _tangent(kernel: Kernel, x: Array, before: Array) -> Array:
    """The curve's direction at ``x``, on the side that ``before`` points to."""
    direction = _solve(kernel, x, before, 1.0 * (np.arange(len(x)) == kernel.n))
    return direction / np.linalg.norm(direction)


def _corrected(kernel: Kernel, x: Array, tangent: Array) -> Array | None:
    """The point of the curve that is across ``tangent`` from ``x``, if it is found."""
    for _ in range(_CORRECTIONS):
        q, t = x[:-1], x[-1]
        if q.min() < 0:
            return None
        residual = t * kernel.step(q) + (1 - t) / kernel.n - q
        if np.abs(residual).sum() <= _ON_CURVE:
            return x
        x = x + _solve(kernel, x, tangent, np.append(residual, 0))
    return None
