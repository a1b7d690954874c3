"""What a walk is made of, and the values that follow from that at once."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, show_some
from dihypergraph._types import Array, Shape
from dihypergraph.analysis._chain import Chain
from dihypergraph.analysis._long_run import LongRun
from dihypergraph.core._edge_table import Table
from dihypergraph.core._vectors import as_distribution
from dihypergraph.model._kernel import Kernel
from dihypergraph.model._tensor_layer import Layer
from dihypergraph.numerics._factored import Factored
from dihypergraph.walks._outputs import EdgeValues, Fit


@dataclass(frozen=True, eq=False, kw_only=True)
class WalkState:
    """An immutable snapshot: later edits of the hypergraph do not reach it."""

    table: Table  # with the weights that were used
    kernel: Kernel
    dangling: str
    layer_weights: dict[Any, float] | None = None  # as they were given, scaled to sum to 1
    target: Array | None = None
    source: Array | None = None
    fit: Fit | None = None
    known_p: Array | None = None
    tensor_layers: dict[Shape, Layer] = field(default_factory=dict)  # those that were asked for

    @cached_property
    def long_run(self) -> LongRun:
        """The analysis of the kernel."""
        return LongRun(self.kernel)

    @cached_property
    def p(self) -> Array:
        """The stationary distribution."""
        if self.known_p is not None:
            return self.known_p
        if self.target is None:
            return self.long_run.limit(self.distribution("start", None))
        return self.long_run.limit(self.target, newton_first=True)

    @cached_property
    def flows(self) -> Array:
        """m_c(p) x_e, in the order of the contexts."""
        contexts = self.kernel.contexts
        return contexts.edges.spread(contexts.mass(self.p)) * self.kernel.x

    @property
    def coverage(self) -> float:
        """The share of the stationary walk's steps that follow a hyperedge."""
        contexts = self.kernel.contexts
        return min(float(contexts.mass(self.p).sum()), 1.0) if contexts.dangling_counts else 1.0

    @cached_property
    def probabilities(self) -> EdgeValues:
        """x_e, by key."""
        return self.by_key(self.kernel.x)

    def by_key(self, values: Array) -> EdgeValues:
        """Label values that are in the order of the contexts; other hyperedges get 0."""
        result = np.zeros(len(self.table))
        result[self.kernel.contexts.edges.items] = values
        return EdgeValues(self.table.keys, result)

    def distribution(self, name: str, value: Any) -> Array:
        """The distribution that a user's argument stands for."""
        return as_distribution(self.table, name, value)

    def projection(self, at: Any) -> Factored:
        """P(q), at a user's q or else at p."""
        if at is None and not self.kernel.contexts.is_linear:
            return self.kernel.projection(self.p)
        return self.kernel.projection(self.distribution("at", at))


def check_tails(state: WalkState, positions: Array) -> Array:
    """Check that rows of node positions are of a size that the walk draws."""
    sizes = state.kernel.contexts.size_weights
    if positions.shape[1] not in sizes:
        raise DiHypergraphError(
            f"The tail {show(state.table.labels(positions[0]))} has size {positions.shape[1]}, "
            f"but this walk's tails have size {show_some(sizes, 12)}. Give one of those."
        )
    return positions


def linear_chain(state: WalkState, method: str, instead: str) -> Chain:
    """The Markov chain that ``method`` needs, or a refusal that says what to use ``instead``."""
    if not state.kernel.contexts.is_linear:
        raise DiHypergraphError(
            f"{method}() needs a linear walk, but here tails have several nodes. Use {instead}."
        )
    return state.long_run.chain
