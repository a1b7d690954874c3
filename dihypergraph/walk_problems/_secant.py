"""Curvature for the hyperedges that are all but switched off, and may come back.

Newton's model sees no cost in raising a tiny x_e, and the exponential then overshoots. Near a
linear programme that cuts every step short. As in primal-dual methods, an estimate of each x_e is
therefore kept apart from θ, and the Hessian weighs a hyperedge by the slope of the secant from its
x_e to that estimate. The gradient stays the true one, so the solution does not change.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._floats import TINY
from dihypergraph.solver._dual import Hessian
from dihypergraph.walk_problems._blocks import Block, Blocks, Softmax, WalkPoint

_FIRST = 0.1  # a first estimate is at most this share of the hyperedge's cap
_FAR = 1e-6  # an error at which some node may still be off by a hundredth
_KEEP = 0.2  # a full step leaves at least this share of an estimate
_RISE = 2.0  # if a logit rises by more in one step, the estimate follows exp, and not its tangent


class SecantModel:
    """An estimate of x_e for every hyperedge."""

    def __init__(
        self, blocks: Blocks, point: WalkPoint, hessian: Callable[[WalkPoint, WalkPoint], Hessian]
    ) -> None:
        self._blocks, self._hessian = blocks, hessian
        self._estimates = [
            _FIRST * cap / (1 + np.maximum(np.log(cap) - softmax.log_x(block.edges), 0))
            for block, softmax, cap in zip(
                blocks.parts, point.softmaxes, self._caps(point), strict=True
            )
        ]

    def _caps(self, point: WalkPoint) -> list[Array]:
        """The x_e at which a hyperedge alone would about fill the nodes of its head."""
        crowding = np.pad(1 / point.scale, (0, self._blocks.hubs), constant_values=1)

        def cap(block: Block) -> Array:
            return 1 / np.maximum(
                block.edges.spread(point.mass[block.contexts]) * block.heads.apply(crowding), 1
            )

        return self._blocks.map(cap)

    def _weights(self, block: Block, softmax: Softmax, estimate: Array) -> Array:
        """The slope (edges,) of exp from log x_e to the log of its estimate, and at least x_e."""
        height = np.log(np.maximum(estimate, TINY)) - softmax.log_x(block.edges)
        return np.maximum(softmax.x, estimate / (1 + np.maximum(height, 0)))

    def hessian(self, point: WalkPoint) -> Hessian:
        """The dual's Hessian, with the slopes of the secants in place of x."""
        mass = point.mass.copy()

        def update(block: Block, softmax: Softmax, estimate: Array) -> Softmax:
            weights = self._weights(block, softmax, estimate)
            totals = block.edges.sum(weights)
            mass[block.contexts] *= totals
            return replace(softmax, x=weights / block.edges.spread(totals))

        softmaxes = self._blocks.map(update, point.softmaxes, self._estimates)
        secant_point = replace(point, softmaxes=softmaxes, mass=mass)
        shares = _mean_shares(self._blocks, secant_point)
        return replace(
            self._hessian(point, secant_point), damping_scale=shares, is_rough=point.error > _FAR
        )

    def update(self, point: WalkPoint, step: Array, length: float) -> None:
        """Take what the full ``step`` from ``point`` predicts, of which ``length`` was taken."""
        step = self._blocks.lift(point.softmaxes, step)

        def estimate(block: Block, softmax: Softmax, old: Array, cap: Array) -> Array:
            weights, rise = self._weights(block, softmax, old), block.scores(step)
            rise -= block.edges.spread(block.edges.sum(weights * rise) / block.edges.sum(weights))
            woken = np.exp(np.minimum(softmax.log_x(block.edges) + rise, 0)) * (rise > _RISE)
            kept = old * (1 - length * (1 - _KEEP))
            return np.minimum(np.maximum.reduce([softmax.x + weights * rise, woken, kept]), cap)

        self._estimates = self._blocks.map(
            estimate, point.softmaxes, self._estimates, self._caps(point)
        )


def _mean_shares(blocks: Blocks, point: WalkPoint) -> Array:
    """Each node's mean share of the heads that feed it. In large heads, its θ must move far."""

    def moments(block: Block, softmax: Softmax) -> Array:
        flows = block.flows(softmax, point.mass)
        return np.array([block.deliver(flows), block.deliver_squares(flows)])

    first, second = blocks.sum(moments, point.softmaxes)[:, : blocks.n]
    return np.where(second > TINY, second / np.maximum(first, TINY), 1)
