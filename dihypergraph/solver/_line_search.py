"""How far to go along a step."""

from __future__ import annotations

from dihypergraph._types import Array
from dihypergraph.numerics._linalg import dot
from dihypergraph.solver._dual import Dual, P

_TRIALS = 40  # halving this often reaches rounding


def backtrack(dual: Dual[P], point: P, step: Array) -> tuple[P, float]:
    """Backtrack from the full ``step`` until the dual's slope is no longer steeply uphill.

    It gives the new point, and the share of the step that was taken. It reads slopes only, since
    the values of a dual lose all precision when its terms differ by many orders of magnitude.
    """
    start = dot(dual.denoised_gradient(point), step)
    length, trial = 1.0, point
    for _ in range(_TRIALS):
        trial = dual.move(point, length * step)
        slope = dot(dual.denoised_gradient(trial), step)
        if slope <= 0 or (slope <= 0.5 * abs(start) and trial.error < point.error):
            break
        if trial.error < point.error / 2 or start >= 0:
            break
        # To the secant's root, kept off the ends; or by half, if the slope has hardly turned.
        length *= min(max(start / (start - slope), 0.1), 0.9) if slope > -2 * start else 0.5
    return trial, length
