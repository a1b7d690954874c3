"""The walk before any fit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.model.dangling._rule import Probabilities, Rule
from dihypergraph.numerics._logs import log_sum, log_sums


class LogProbabilities(NamedTuple):
    """The logarithms of a reference, over one set of contexts."""

    edges: Array
    jumps: Array | None  # of each context, if the walk teleports

    def chances(self) -> Probabilities:
        """The probabilities themselves."""
        return Probabilities(np.exp(self.edges), None if self.jumps is None else np.exp(self.jumps))


@dataclass(frozen=True, eq=False, kw_only=True)
class Reference:
    """(1 − t) a_e on each hyperedge, and t v_j on a jump to each node."""

    rule: Rule
    by_layer: bool  # whether layer weights were given
    teleport: float
    landing: Array  # v, which is also the reference of a restart

    def logs(self) -> list[LogProbabilities]:
        """For the walk's contexts, and then for any that its rule adds."""
        contexts, t = self.rule.contexts, self.teleport
        parts = [(contexts, self.by_layer), *((own, False) for own in self.rule.added)]
        if not t:
            return [LogProbabilities(own.log_reference(by_layer), None) for own, by_layer in parts]
        return [
            LogProbabilities(
                own.log_reference(by_layer) + math.log1p(-t), np.full(len(own), math.log(t))
            )
            for own, by_layer in parts
        ]

    def free_logs(self) -> tuple[LogProbabilities, Array]:
        """With p free, weights stay unscaled: give the logs, and each node's log total."""
        contexts, t = self.rule.contexts, self.teleport
        log_w = contexts.log_weights(self.by_layer)
        totals = log_sums(log_w, contexts.edges.ptr)
        if not t:
            return LogProbabilities(log_w - contexts.edges.spread(totals), None), totals
        log_jump = math.log(t) + log_sum(totals) - math.log(contexts.n)  # t W
        totals = np.logaddexp(totals + math.log1p(-t), log_jump)
        by_node = np.full(contexts.n, log_jump)
        by_node[contexts.tails.items] = totals
        edges = log_w + math.log1p(-t) - contexts.edges.spread(totals)
        return LogProbabilities(edges, log_jump - totals), by_node

    def kernel(self) -> Kernel:
        """The walk that is not fitted."""
        jumps = self.teleport or self.rule.restarts
        chances = [logs.chances() for logs in self.logs()]
        return Kernel.of(self.rule, chances, self.landing if jumps else None)
