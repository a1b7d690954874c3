"""Solutions of F(q) = q for a nonlinear walk."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array, Stability
from dihypergraph.analysis._mixing import distance
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._linalg import as_operator

_AIM = 1e-15  # for ‖F(q) − q‖₁
_ACCEPTED = 1e-10  # a degenerate fixed point is neared too slowly to ask for more
_SAME = 1e-4  # the 1-norm within which two fixed points are one; a degenerate one is this blurred
_NEUTRAL = 1e-6  # a spectral gap below this is within the error of a degenerate fixed point
_PATIENCE = 5  # Newton steps in which the error must halve
_HALVINGS = 12  # of one Newton step, before it is given up
_MOST_SHRINKING = 100  # of an entry in one Newton step, which keeps it positive
_BASIS = 50  # of GMRES, which solves exactly for up to this many nodes
_CLOSE = 1e-4  # a change in one step below which Newton's method may finish the approach
_ROUNDS, _ROUND = 20, 50  # of the dynamics, and the steps in each; between them, Newton has a try
_TRIAL_STEPS = 20  # that must lead towards a point for it to count as the attractor


def newton_fixed_point(kernel: Kernel, q: Array) -> Array | None:
    """The fixed point that Newton's method finds from ``q``, be it attracting or repelling."""
    gap = kernel.step(q) - q
    errors = [np.abs(gap).sum()]
    while errors[-1] > _AIM and not (
        len(errors) > _PATIENCE and errors[-1] > errors[-1 - _PATIENCE] / 2
    ):
        step = _newton_step(kernel, q, gap, errors[-1])
        for length in 0.5 ** np.arange(_HALVINGS):
            trial = np.maximum(q + length * step, q / _MOST_SHRINKING)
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
    rates = shift + kernel.rule.mobility(kernel.contexts.mass_gradient(q))  # to be scaled out

    def apply(y: Array) -> Array:
        v = y / rates
        return (1 + shift) * v - jacobian(v)

    system = as_operator(kernel.n, apply)
    rtol = 1e-10 if kernel.n <= _BASIS else 1e-4
    return error * gmres(system, gap / error, rtol=rtol, restart=_BASIS, maxiter=2)[0] / rates


def attractor(kernel: Kernel, q: Array) -> Array | None:
    """The fixed point that the dynamics reach from ``q``, or that a cycle of theirs surrounds."""
    close = _CLOSE
    for laziness in (0.0, 0.5):
        for _ in range(_ROUNDS):
            for _ in range(_ROUND):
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
    for _ in range(_TRIAL_STEPS):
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


def random_starts(n: int, number: int, rng: np.random.Generator) -> Iterator[Array]:
    """Positive distributions, from spread out to concentrated on one node."""
    for at in range(number):
        # In many dimensions, flat Dirichlet draws all look uniform: vary the concentration.
        q = rng.dirichlet(np.full(n, (1, 3 / n, 0.3 / n)[at % 3]))
        yield 0.999 * q + 0.001 / n


def distinct_points(candidates: Iterable[Array | None]) -> list[Array]:
    """The points among ``candidates``, without repeats."""
    found: list[Array] = []
    for point in candidates:
        if point is not None and all(distance(point, old) > _SAME for old in found):
            found.append(point)
    return found


def stability(gap: float) -> Stability:
    """What a spectral gap says of a fixed point."""
    return "attracting" if gap > _NEUTRAL else "repelling" if gap < -_NEUTRAL else "neutral"
