"""Solutions of F(q) = q for a nonlinear walk."""

from __future__ import annotations

import numpy as np

from dihypergraph._errors import ConvergenceError
from dihypergraph.core._linalg import as_operator
from dihypergraph.core._ragged import Array
from dihypergraph.walks._kernel import Kernel

_SOLVED = 1e-13  # ‖F(q) − q‖₁


def newton_fixed_point(kernel: Kernel, q: Array) -> Array | None:
    """The fixed point that Newton's method finds from ``q``, be it attracting or repelling."""
    from scipy.sparse.linalg import gmres

    gap = kernel.step(q) - q
    for _ in range(60):
        error = np.abs(gap).sum()
        if error <= _SOLVED / 100:
            break
        jacobian = kernel.jacobian(q)
        system = as_operator(kernel.n, lambda v: v - jacobian(v - v.sum() * q))  # noqa: B023
        with np.errstate(all="ignore"):
            step = error * gmres(system, gap / error, rtol=1e-8, restart=60, maxiter=8)[0]
        for length in 0.5 ** np.arange(12):
            trial = np.maximum(q + length * step, 0)
            if 0 < trial.sum() < np.inf:
                trial /= trial.sum()
                new_gap = kernel.step(trial) - trial
                if np.abs(new_gap).sum() < (1 - length / 4) * error:
                    q, gap = trial, new_gap
                    break
        else:
            break
    return q if np.abs(gap).sum() <= _SOLVED else None


def attractor(kernel: Kernel, q: Array) -> Array | None:
    """The fixed point that the dynamics reach from ``q``, or that a cycle of theirs surrounds."""
    for laziness in (0.0, 0.5):
        for _ in range(40):
            for _ in range(50):
                new = kernel.step(q)
                change = np.abs(new - q).sum()
                q = laziness * q + (1 - laziness) * new
                if change <= _SOLVED / 100:
                    return q
            # Newton's method may finish a slow approach, but only to a point that is being neared.
            found = newton_fixed_point(kernel, q) if change < 1e-4 else None
            if found is not None and _nears(kernel, q, found):
                return found
    return None


def _nears(kernel: Kernel, q: Array, point: Array) -> bool:
    before = np.abs(q - point).sum()
    for _ in range(20):
        q = (q + kernel.step(q)) / 2
    return bool(np.abs(q - point).sum() <= before + _SOLVED)


def require(point: Array | None) -> Array:
    """A fixed point that had to be found."""
    if point is None:
        raise ConvergenceError(
            "No fixed point was found from this start: the dynamics neither settle nor let "
            "Newton's method in. Watch them with simulate(), or try another start."
        )
    return point
