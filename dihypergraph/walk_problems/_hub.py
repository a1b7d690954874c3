"""Fitting teleports without listing a jump from each context to each node.

The jumps of a context have the same sum R = Σ_j v_j exp(θ_j) everywhere. So they stand as one
hyperedge to one more column, the *hub*, whose θ is log R. What the hub receives, it passes to the
restart, which is the last block and shares it out by ρ.
"""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._linalg import dot
from dihypergraph.numerics._logs import log_sum
from dihypergraph.walk_problems._block import Softmax
from dihypergraph.walk_problems._blocks import Blocks


class HubBlocks(Blocks):
    """Blocks in which each context's last hyperedge leads to the hub."""

    hubs = 1

    def softmaxes(self, theta: Array | None = None) -> list[Softmax]:
        """The hub's θ is log R."""
        if theta is not None:
            theta = np.append(theta, log_sum(self.parts[-1].log_a + theta))
        return super().softmaxes(theta)

    def shift(self, softmaxes: list[Softmax], step: Array) -> list[Softmax]:
        """The hub's θ grows as log R does."""
        growth = log_sum(softmaxes[-1].logits + step) - softmaxes[-1].log_sums[0]
        return super().shift(softmaxes, np.append(step, growth))

    def deliver(self, softmaxes: list[Softmax], mass: Array) -> tuple[Array, Array]:
        """All jumps add to the restart's mass, and land by ρ."""
        received = super().deliver(softmaxes, mass)[1]
        return np.append(mass[:-1], mass[-1] + received[-1]), self.fold(softmaxes, received)

    def lift(self, softmaxes: list[Softmax], v: Array) -> Array:
        """To first order, the hub's θ changes by the mean of ``v`` under ρ."""
        return np.append(v, dot(softmaxes[-1].x, v))

    def fold(self, softmaxes: list[Softmax], values: Array) -> Array:
        """Share the hub's value out by ρ."""
        return values[:-1] + values[-1] * softmaxes[-1].x
