"""The interface between Newton's method and a problem: a `Dual`, its `Point` and its `Hessian`.

A dual is a smooth convex function of the potentials θ, with one potential for each constraint. Its
gradient is what each constraint *receives* less what it *wants*. Both are positive, and what is
received grows about exponentially with θ. Unless a comment says otherwise, arrays here have the
shape (constraints,); for a walk, that is (nodes,).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._floats import TINY
from dihypergraph.numerics._linalg import Operator

NODE_SLACK = 1e4  # a single constraint's relative residual may be this many times the tolerance


@dataclass(frozen=True, eq=False, kw_only=True)
class Point:
    """A value of θ, and the gradient there. A dual adds what it needs to move on from it."""

    theta: Array
    received: Array
    wanted: Array  # sums to about 1, so that the 1-norm of a residual is relative
    # The rounding error of ``wanted``. A smaller residual counts as 0.
    noise: Array | float = 0.0

    @cached_property
    def gradient(self) -> Array:
        """``received`` less ``wanted``, as far as that is beyond the noise."""
        gap = self.received - self.wanted
        return gap if isinstance(self.noise, float) else gap - np.clip(gap, -self.noise, self.noise)

    @cached_property
    def scale(self) -> Array:
        """What each constraint's residual is measured against."""
        return np.maximum(self.wanted, TINY)

    @cached_property
    def error(self) -> float:
        """The least tolerance that this point meets."""
        return self.measure(self.gradient)

    def measure(self, residual: Array) -> float:
        """The larger of a residual's 1-norm, and its worst relative entry over `NODE_SLACK`."""
        size = np.abs(residual)
        return max(float(size.sum()), float((size / self.scale).max()) / NODE_SLACK)

    def log_ratios(self) -> Array:
        """log(wanted / received)."""
        return np.log(self.scale) - np.log(np.maximum(self.received, TINY))


@dataclass(frozen=True, eq=False, kw_only=True)
class Hessian:
    """The dual's Hessian at a point, in each form that a linear solver may ask for."""

    matvec: Operator
    diagonal: Array  # roughly
    matrix: Callable[[], sp.sparray]  # exact, but for a term of low rank
    outline: Callable[[], sp.sparray]  # a sparse approximation, for preconditioning
    entries: Callable[[], float]  # at most how many ``matrix`` would have
    work: int  # the multiplications in one product
    damping_scale: Array | float = 1.0  # less for a constraint whose θ must move far to matter
    is_rough: bool = False  # whether it is too poor a model to be worth an accurate solve


P = TypeVar("P", bound=Point)
P_in = TypeVar("P_in", bound=Point, contravariant=True)


class Secants(Protocol[P_in]):
    """A model of the curvature that sees further than the Hessian does."""

    def hessian(self, point: P_in) -> Hessian:
        """What to use in the Hessian's place."""

    def update(self, point: P_in, step: Array, length: float) -> None:
        """Learn from a Newton ``step`` at ``point``, of which the share ``length`` was taken."""


class Dual(ABC, Generic[P]):
    """A function to minimise. The first three methods define it, and the rest have defaults."""

    has_rise = False  # whether `rise` can compare two points accurately

    @abstractmethod
    def start(self, theta: Array | None = None) -> P:
        """The point at ``theta``, or at 0."""

    @abstractmethod
    def move(self, point: P, step: Array) -> P:
        """The point at θ + ``step``."""

    @abstractmethod
    def hessian(self, point: P) -> Hessian:
        """The derivative of the gradient."""

    def sensitivity(self, point: P) -> Array | float:
        """How fast log(received / wanted) can grow with each constraint's own θ."""
        return 1.0

    def denoised_gradient(self, point: P) -> Array:
        """The gradient, less any part that is known to be rounding error."""
        return point.gradient

    def secants(self, point: P) -> Secants[P] | None:
        """A model to turn to once the line search has cut a step short, if there is one."""
        return None

    def rise(self, before: P, after: P) -> float:
        """By how much the dual is higher at ``after``. It is asked only if `has_rise`."""
        raise NotImplementedError

    def scaling_step(self, point: P) -> Array:
        """The step of iterative scaling, which puts every constraint on the right scale at once."""
        return point.log_ratios() / self.sensitivity(point)

    def best_start(self, theta: Array | None) -> P:
        """The point at 0, or at an earlier fit's ``theta`` if that is nearer to the solution."""
        points = [self.start()] if theta is None else [self.start(), self.start(theta)]
        return min(points, key=lambda point: point.error)
