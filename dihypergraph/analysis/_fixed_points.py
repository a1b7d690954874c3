"""Solutions of F(q) = q for a nonlinear walk."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array, Stability
from dihypergraph.analysis._continuation import curve_ends
from dihypergraph.analysis._orbits import Budget, distance
from dihypergraph.analysis._slow_flow import follow, is_growing
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._linalg import as_operator

_AIM = 1e-15  # for ‖F(q) − q‖₁
_ACCEPTED = 1e-10  # a degenerate fixed point is neared too slowly to ask for more
_SAME = 1e-4  # the 1-norm within which two fixed points are one; a degenerate one is this blurred
_NEUTRAL = 1e-6  # a spectral gap below this is within the error of a degenerate fixed point
_PATIENCE = 5  # Newton steps in which the error must halve
_HALVINGS = 12  # of one Newton step, before it is given up
_MOST_SHRINKING = 100  # of an entry in one Newton step, which keeps it positive
_LEAST_SHIFT = 1e-7  # or rounding, divided by the shift, would move what is conserved
_AGREED = 1e-11  # between Newton's answers from two points of a path, if the path does not matter
_SMOOTH = 0.05  # the change in a step's change, below which the dynamics are a flow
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
        # Shorten the whole step, since cutting single entries would change conserved totals.
        excess = np.max(-step / (q * (1 - 1 / _MOST_SHRINKING) + _AIM))
        for length in 0.5 ** np.arange(_HALVINGS) / max(excess, 1):
            trial = np.maximum(q + length * step, 0)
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

    jacobian, shift = kernel.jacobian(q), max(error / 10, _LEAST_SHIFT)
    # With no preconditioner, every Krylov vector keeps the totals that the walk conserves.
    system = as_operator(kernel.n, lambda v: (1 + shift) * v - jacobian(v))
    rtol = 1e-10 if kernel.n <= _BASIS else 1e-4
    return error * gmres(system, gap / error, rtol=rtol, restart=_BASIS, maxiter=2)[0]


def _isolated_point(kernel: Kernel, q: Array) -> Array | None:
    """What Newton's method finds, if it finds the same from one step later."""
    found = newton_fixed_point(kernel, q)
    if found is None:
        return None
    again = newton_fixed_point(kernel, kernel.step(q))
    return found if again is not None and distance(found, again) <= _AGREED else None


def _nears(kernel: Kernel, q: Array, point: Array) -> bool:
    """Whether steps lead towards the point, also in the entries that it has at 0."""
    before = q
    for _ in range(_TRIAL_STEPS):
        q = (q + kernel.step(q)) / 2
    vanishing = point < q / _MOST_SHRINKING
    nearer = distance(q, point) <= distance(before, point) + 100 * _AIM
    return nearer and not is_growing(before[vanishing], (q - before)[vanishing])


def attractor(kernel: Kernel, q: Array, budget: Budget) -> Array | None:
    """The fixed point that the dynamics reach from ``q``, or that a cycle of theirs surrounds."""
    close = 0.0 if kernel.rule.stays else _CLOSE  # staying leaves hardly any point isolated
    for laziness in (0.0, 0.5):
        for _ in range(_ROUNDS):
            budget.spend(_ROUND)
            for _ in range(_ROUND):
                change = kernel.step(q) - q
                size, q = np.abs(change).sum(), np.maximum(q + (1 - laziness) * change, 0)
                if size <= _AIM and not is_growing(q, change):
                    return (
                        q
                        if not kernel.rule.stays or (end := follow(kernel, q, budget)) is None
                        else end
                    )
            if size < close:  # Newton's method may finish a slow approach
                close = size / 10
                found = _isolated_point(kernel, q)
                if found is not None and _nears(kernel, q, found):
                    return found
        if distance(kernel.step(q) - q, change) <= _SMOOTH * size + _AIM:
            if (found := follow(kernel, q, budget)) is not None:
                return found
            break
    # What still moves so fast is circling, and has a fixed point inside.
    return newton_fixed_point(kernel, q) if size > _CLOSE else None


def find_fixed_point(kernel: Kernel, q: Array, newton_first: bool, budget: Budget) -> Array:
    """The fixed point that ``q`` leads to or, if ``newton_first``, an isolated one that is near."""
    point = _isolated_point(kernel, q) if newton_first and not kernel.rule.stays else None
    if point is None:
        point = attractor(kernel, q, budget)
    # Where tails stay, fixed points form a continuum, and one that is not q's own is of no use.
    if point is None and not kernel.rule.stays:
        found = (newton_fixed_point(kernel, end) for end in curve_ends(kernel, budget))
        point = next((point for point in found if point is not None), None)
    if point is None:
        raise ConvergenceError(
            "No fixed point was found: the dynamics circle, or are too slow to follow to their "
            "end. With dangling='restart' or teleport=, walks settle faster."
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
