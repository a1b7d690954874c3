"""Solutions of F(q) = q for a nonlinear walk."""

from __future__ import annotations

import numpy as np

from dihypergraph._errors import ConvergenceError
from dihypergraph.core._linalg import as_operator
from dihypergraph.core._ragged import Array
from dihypergraph.walks._kernel import Kernel

_AIM = 1e-15  # for ‖F(q) − q‖₁
_ACCEPTED = 1e-10  # a degenerate fixed point is neared too slowly to ask for more


def newton_fixed_point(kernel: Kernel, q: Array) -> Array | None:
    """The fixed point that Newton's method finds from ``q``, be it attracting or repelling."""
    gap = kernel.step(q) - q
    errors = [np.abs(gap).sum()]
    while errors[-1] > _AIM and not (len(errors) > 5 and errors[-1] > errors[-6] / 2):
        step = _newton_step(kernel, q, gap, errors[-1])
        for length in 0.5 ** np.arange(12):
            trial = np.maximum(q + length * step, q / 100)
            trial /= trial.sum()
            new_gap = kernel.step(trial) - trial
            if np.abs(new_gap).sum() < (1 - length / 4) * errors[-1]:
                q, gap = trial, new_gap
                errors.append(np.abs(gap).sum())
                break
        else:
            break
    return q if errors[-1] <= _ACCEPTED else None


def _newton_step(kernel: Kernel, q: Array, gap: Array, error: float) -> Array:
    """Solve (I − J) d = F(q) − q, shifted a little because fixed points can form a continuum."""
    from scipy.sparse.linalg import gmres

    jacobian, shift = kernel.jacobian(q), error / 10
    # Where tails stay, nodes move at rates that differ by many orders: scale them out.
    rates = shift + (kernel.mass_gradient(q).sum(axis=0) if kernel.stays else 1)

    def apply(y: Array) -> Array:
        v = y / rates
        return (1 + shift) * v - jacobian(v)

    system = as_operator(kernel.n, apply)
    rtol = 1e-10 if kernel.n <= 50 else 1e-4
    return error * gmres(system, gap / error, rtol=rtol, restart=50, maxiter=2)[0] / rates


def attractor(kernel: Kernel, q: Array) -> Array | None:
    """The fixed point that the dynamics reach from ``q``, or that a cycle of theirs surrounds."""
    close = 1e-4
    for laziness in (0.0, 0.5):
        for _ in range(20):
            for _ in range(50):
                new = kernel.step(q)
                change = np.abs(new - q).sum()
                q = laziness * q + (1 - laziness) * new
                if change <= _AIM:
                    return q
            if change < close:  # Newton's method may finish a slow approach
                close = change / 10
                found = newton_fixed_point(kernel, q)
                if found is not None and _nears(kernel, q, found):
                    return found
    return None


def _nears(kernel: Kernel, q: Array, point: Array) -> bool:
    before = np.abs(q - point).sum()
    for _ in range(20):
        q = (q + kernel.step(q)) / 2
    return bool(np.abs(q - point).sum() <= before + 1e-13)


def find_fixed_point(kernel: Kernel, q: Array, newton_first: bool = False) -> Array:
    """A fixed point from ``q``, by the dynamics or by Newton's method: the second is a fallback."""
    first, second = (
        (newton_fixed_point, attractor) if newton_first else (attractor, newton_fixed_point)
    )
    point = first(kernel, q)
    if point is None:
        point = second(kernel, q)
    if point is None:
        raise ConvergenceError(
            "No fixed point was found: from this start the dynamics do not settle, and Newton's "
            "method fails. Try another start, or dangling='restart', under which walks mix faster."
        )
    return point
