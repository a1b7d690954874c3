"""The record of a running fit: its history, its budget and its progress bar."""

from __future__ import annotations

from collections.abc import Callable
from types import TracebackType
from typing import Any, Self, TypeAlias

from dihypergraph._types import Array

OnSlow: TypeAlias = Callable[[Array, Array], None]  # is shown θ and the step when a solver is slow


class StalledError(Exception):
    """A solver gave up."""

    def __init__(self, reason: str, theta: Array) -> None:
        super().__init__(reason)
        self.theta = theta


class Monitor:
    """Counts iterations, across all the stages of one fit."""

    def __init__(self, tol: float, max_iter: int, progress: bool) -> None:
        self.tol, self.max_iter = tol, max_iter
        self.history: list[float] = []
        self._bar: Any = None
        if progress:
            from tqdm.auto import tqdm

            self._bar = tqdm(desc="Fitting", unit=" iterations")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: object, traceback: TracebackType | None) -> None:
        if self._bar is not None:
            self._bar.close()

    def record(self, error: float) -> None:
        """Note the residual at the start, or after an iteration."""
        self.history.append(error)
        if self._bar is not None:
            self._bar.set_postfix_str(f"residual {error:.1e}", refresh=False)
            self._bar.update(len(self.history) > 1)

    def proceed(self, error: float, theta: Array, tol: float | None = None) -> bool:
        """Whether another iteration is needed. Raises if it is needed and not allowed."""
        if not self.history:
            self.record(error)
        if error <= (self.tol if tol is None else tol):
            return False
        if len(self.history) > self.max_iter:
            raise StalledError("it reached max_iter", theta)
        return True
