"""The walk of greatest entropy rate: μ ψ_i = Σ_e a_e exp(h_e·log ψ), with θ = log ψ."""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._linalg import Operator, factorise
from dihypergraph.numerics._sparse import diagonal, laplacian
from dihypergraph.solver._fit import Monitor
from dihypergraph.walk_problems._blocks import Softmax
from dihypergraph.walk_problems._problem import Problem

_REACH = 30.0  # about how far θ may move in one Newton step, at first
_AVERAGING = 0.8  # the share of a power step that is taken; less than all, to damp a period
_SLOWEST_RATE = 0.6  # Newton takes over once a power step leaves more of the spread than this
_SETBACK = 1.5  # if a Newton step multiplies the spread by this, it has reached too far
_LEAST_DISCOUNT = 1e-13  # keeps the system nonsingular in floating point


def perron(
    problem: Problem, log_totals: Array, theta: Array, monitor: Monitor
) -> tuple[Array, list[Softmax], float]:
    """Return θ (nodes,), the softmaxes and log μ.

    Each node's reference sums to 1, and ``log_totals`` (nodes,) gives its true sum back.

    The gains log Z_i(θ) − θ_i bracket log μ, and all equal it at the solution, so their *spread*
    is the error. Averaged power steps come first. Newton's steps are those of policy iteration,
    discounted so that they stay bounded. Neither kind of step can lower the least gain, and
    neither is upset by a walk that cycles.
    """
    blocks = problem.blocks
    softmaxes = blocks.softmaxes(theta)
    gain = blocks.gains(softmaxes, theta) + log_totals
    solver, powering, reach = _DiscountedSolver(), True, _REACH
    while monitor.proceed(spread := float(np.ptp(gain)), theta):
        excess = gain - (gain.max() + gain.min()) / 2
        if powering:
            step = _AVERAGING * excess
        else:
            kernel = problem.kernel(softmaxes).projection(np.ones(blocks.n))
            step = solver(kernel, max(spread / reach, _LEAST_DISCOUNT), excess)
        step -= step.max()
        theta = theta + step
        softmaxes = blocks.shift(softmaxes, step)
        gain = blocks.gains(softmaxes, theta) + log_totals
        monitor.record(float(np.ptp(gain)))
        if powering:
            powering = np.ptp(gain) < _SLOWEST_RATE * spread
        elif np.ptp(gain) < _SETBACK * spread:
            reach *= 2
        else:
            reach = max(reach / 4, _REACH)
    return theta - theta.max(), softmaxes, float(gain.max() + gain.min()) / 2


class _DiscountedSolver:
    """Solves ((1 + σ) I − P) d = r up to a constant, by Krylov's method until that first fails."""

    def __init__(self) -> None:
        self._direct: bool | None = None

    def __call__(self, kernel: Factored, sigma: float, r: Array) -> Array:
        from scipy.sparse.linalg import LinearOperator, lgmres

        n, size = len(r), np.abs(r).max()
        if self._direct:
            if inverse := _factorised(kernel, sigma):
                # The first solve finds the constant part, which is of order 1 / σ and would hide
                # the rest in rounding.
                return inverse(r - sigma * inverse(r).mean())
            self._direct = False
        deflated = LinearOperator(
            (n, n), lambda v: (1 + sigma) * v - kernel.apply(v) + v.mean(), dtype=float
        )
        rounds = 4 if self._direct is None else 60
        step, failed = lgmres(deflated, r / size, rtol=1e-4 / np.sqrt(n), maxiter=rounds)
        if failed and self._direct is None:
            self._direct = True
            return self(kernel, sigma, r)
        return size * step


def _factorised(kernel: Factored, sigma: float) -> Operator | None:
    """The inverse of (1 + σ) I − P, in which hubs are unknowns that are not discounted."""
    links, n = kernel.unfolded(), kernel.shape[0]
    padding = (0, links.shape[0] - n)
    inverse = factorise(laplacian(links) + diagonal(np.pad(np.full(n, sigma), padding)))
    return inverse and (lambda r: inverse(np.pad(r, padding))[:n])
