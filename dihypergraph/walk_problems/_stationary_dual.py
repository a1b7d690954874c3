"""The dual of fits that choose a linear walk and its stationary distribution π together."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._floats import TINY, log_sums
from dihypergraph.numerics._grouping import group_equal
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.solver._dual import Hessian
from dihypergraph.walk_problems._blocks import Block, Blocks, Softmax, WalkPoint
from dihypergraph.walk_problems._duals import WalkDual


@dataclass(frozen=True, eq=False)
class Shares:
    """Groups of nodes, and the share of π that each must hold."""

    labels: Array  # the group of each node, from 0
    shares: Array

    @classmethod
    def whole(cls, n: int) -> Shares:
        """One group, which asks for nothing."""
        return cls(np.zeros(n, int), np.ones(1))

    @cached_property
    def _members(self) -> Ragged:
        return group_equal(self.labels)

    def log_scaled(self, logs: Array) -> Array:
        """Shift logarithms so that each group holds its share."""
        totals = log_sums(logs[self._members.items], self._members.ptr)
        return logs + (np.log(self.shares) - totals)[self.labels]

    def centred(self, values: Array, pi: Array) -> Array:
        """Values less their group's mean under π."""
        return values - (np.bincount(self.labels, pi * values) / self.shares)[self.labels]


class StationaryDual(WalkDual):
    """Σ_g (share_g / ε) log Σ_{i in g} p_i exp(ε (log Z_i(θ) − θ_i)): a penalty on KL(π ‖ p).

    The first contexts are the nodes, in order.
    """

    def __init__(self, blocks: Blocks, log_p: Array, epsilon: float, groups: Shares) -> None:
        super().__init__(blocks, np.exp(log_p), np.exp(log_p))
        self.log_p, self.epsilon, self.groups = log_p, epsilon, groups

    def log_pi(self, theta: Array, softmaxes: list[Softmax]) -> Array:
        """The logarithm of π, which is proportional to the terms of the sum."""
        gains = self.blocks.gains(softmaxes, theta)
        return self.groups.log_scaled(
            self.log_p + self.epsilon * self.groups.centred(gains, self.b)
        )

    def point(self, theta: Array, softmaxes: list[Softmax]) -> WalkPoint:
        """Complete a point from its softmaxes."""
        pi = np.exp(self.log_pi(theta, softmaxes))
        mass, received = self.blocks.deliver(softmaxes, self.blocks.padded(pi))
        return WalkPoint(theta=theta, softmaxes=softmaxes, mass=mass, received=received, wanted=pi)

    def sensitivity(self, point: WalkPoint) -> float:
        """θ raises what a node receives, and lowers its own share ε times as fast."""
        return 1 + 2 * self.epsilon

    def hessian(self, point: WalkPoint, secant_point: WalkPoint | None = None) -> Hessian:
        """The covariance under π, plus ε times the covariance of the rows of P − I."""
        blocks, softmaxes, pi, epsilon = self.blocks, point.softmaxes, point.wanted, self.epsilon
        point = secant_point or point
        flows = blocks.map(lambda block, softmax: block.flows(softmax, point.mass), point.softmaxes)
        averagers, n = blocks.map(Block.averager, point.softmaxes), blocks.n
        dilution = pi / np.maximum(point.mass[:n], TINY)  # 1, unless the point is secant_point

        def matvec(v: Array) -> Array:
            lifted = blocks.lift(softmaxes, v)

            def look(block: Block, averager: sp.csr_array) -> tuple[Array, Array]:
                u = block.heads.apply(lifted)
                return u, averager @ u

            def product(block: Block, flow: Array, seen: tuple[Array, Array]) -> Array:
                u = seen[0]
                u -= block.edges.spread(means[block.contexts])
                u *= flow
                return block.deliver(u)

            seen = blocks.map(look, averagers)
            means = np.concatenate([ahead for _, ahead in seen])
            change = epsilon * self.groups.centred(means[:n] - v, pi)  # of log π
            means[:n] -= change * dilution
            return blocks.fold(softmaxes, blocks.sum(product, flows, seen)) - pi * change

        diagonal = self._diagonal(point, flows) + epsilon * (pi + point.received / 2)
        return self._complete(point, matvec, diagonal)

    def _block_matrix(self, block: Block, softmax: Softmax, weights: Array) -> sp.sparray:
        covariance = block.covariance(softmax, weights)
        if block.is_restart:
            return covariance
        laws = block.laws(softmax).plus[0][0]
        drift = Factored.of(sp.csr_array(laws - sp.eye_array(*laws.shape, k=block.contexts.start)))
        return covariance + drift.gram(self.epsilon * weights)
