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
        self._overlaps = np.zeros(memory)  # of each of those changes with the last residual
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
        size = float(np.linalg.norm(np.subtract(residual, last[1], out=self._residuals[at]))) or 1.0
        np.subtract(image, last[0], out=self._images[at])
        self._residuals[at] /= size
        self._images[at] /= size
        past = self._residuals[:used]
        self._gram[at, :used] = self._gram[:used, at] = past @ past[at]
        self._overlaps[:used] += size * self._gram[at, :used]
        self._overlaps[at] = past[at] @ residual
        mix = np.linalg.lstsq(self._gram[:used, :used], self._overlaps[:used], _CONDITION)[0]
        return image - mix @ self._images[:used]
