"""The record of a running fit: its history, its budget and its progress bar."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from dihypergraph._progress import Progress
from dihypergraph._types import Array

OnSlow: TypeAlias = Callable[[Array, Array], None]  # is shown θ and the step when a solver is slow


class StalledError(Exception):
    """A solver gave up."""

    def __init__(self, reason: str, theta: Array) -> None:
        super().__init__(reason)
        self.theta = theta


class Monitor(Progress):
    """Counts iterations, across all the stages of one fit."""

    def __init__(self, tol: float, max_iter: int, progress: bool) -> None:
        super().__init__(progress, "Fitting", "iterations", "residual")
        self.tol, self.max_iter = tol, max_iter
        self.history: list[float] = []

    def record(self, error: float) -> None:
        """Note the residual at the start, or after an iteration."""
        self.history.append(error)
        self.show(error, steps=len(self.history) > 1)

    def proceed(self, error: float, theta: Array, tol: float | None = None) -> bool:
        """Whether another iteration is needed. Raises if it is needed and not allowed."""
        if not self.history:
            self.record(error)
        if error <= (self.tol if tol is None else tol):
            return False
        if len(self.history) > self.max_iter:
            raise StalledError("it reached max_iter", theta)
        return True
