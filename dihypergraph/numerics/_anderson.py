"""Anderson's acceleration of a fixed-point iteration x ← g(x)."""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array

_CONDITION = 1e-13  # directions of the Gram matrix below this share of the largest are rounding


class Anderson:
    """Mixes the last few values of g, with the weights that would best cancel their residuals."""

    def __init__(self, memory: int, size: int) -> None:
        self._residuals, self._images = np.empty((2, memory, size))  # as changes from step to step
        self._gram = np.empty((memory, memory))
        self.restart()

    def restart(self) -> None:
        """Forget the past."""
        self._last: tuple[Array, Array] | None = None
        self._steps = 0

    def next(self, image: Array, residual: Array) -> Array:
        """The next x, from g(x) and from g(x) − x, which may be weighted."""
        last, self._last = self._last, (image, residual)
        if last is None:
            return image
        at, used = self._steps % len(self._gram), min(self._steps + 1, len(self._gram))
        self._steps += 1
        change = residual - last[1]
        size = float(np.linalg.norm(change)) or 1.0
        self._residuals[at], self._images[at] = change / size, (image - last[0]) / size
        past = self._residuals[:used]
        self._gram[at, :used] = self._gram[:used, at] = past @ past[at]
        mix = np.linalg.lstsq(self._gram[:used, :used], past @ residual, _CONDITION)[0]
        return image - mix @ self._images[:used]
