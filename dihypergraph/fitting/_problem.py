"""From contexts and a distribution to the blocks, masses and demands of the convex problem."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dihypergraph._types import Array
from dihypergraph.fitting._blocks import Block, Blocks, Choice
from dihypergraph.fitting._certificate import ProofError
from dihypergraph.model._contexts import Contexts
from dihypergraph.model.dangling._rule import Demand
from dihypergraph.numerics._ragged import Ragged, offsets

_TAU_FLOOR = -300.0  # the least logarithm of τ, whose inverse θ must be able to reach
_LOG_HUGE = 709.0  # the largest logarithm of a float


@dataclass(frozen=True, eq=False, kw_only=True)
class Goal:
    """What a fit to p is asked."""

    contexts: Contexts
    log_a: Array
    demand: Demand
    p: Array
    log_omega: Array | None = None  # gives τ, under the kernel objective


@dataclass(frozen=True, eq=False)
class Problem:
    """The blocks of one fit, and the way back from its choices to probabilities."""

    blocks: Blocks
    kept: Array | None  # the hyperedges that take part, if not all
    restarts: bool
    log_tau_unit: float  # the logarithm of the largest true τ

    def probabilities(self, choices: list[Choice]) -> tuple[Array, Array | None]:
        """x_e for all hyperedges, and ρ if there is one."""
        parts = [choice.x for choice in choices]
        rho = parts.pop() if self.restarts else None
        x = np.concatenate(parts)
        if self.kept is not None:
            x, fitted = np.zeros(len(self.kept)), x
            x[self.kept] = fitted
        return x, rho

    def divergence(self, choices: list[Choice], mass: Array, log_unit: float = 0.0) -> float:
        """The objective Σ_c (m_c / τ_c) KL(x_c ‖ a_c)."""
        total = 0.0
        for block, kl in zip(
            self.blocks.parts, self.blocks.map(Block.divergences, choices), strict=True
        ):
            weights = mass[block.contexts]
            total += float((kl * (weights if block.tau is None else weights / block.tau)).sum())
        return (
            float(np.exp(min(np.log(total) + log_unit - self.log_tau_unit, _LOG_HUGE)))
            if total
            else 0.0
        )


def build_problem(goal: Goal, exact: bool) -> Problem:
    """Lay out the blocks. An ``exact`` fit leaves out the hyperedges that cannot fire."""
    contexts, log_a, demand, log_omega = goal.contexts, goal.log_a, goal.demand, goal.log_omega
    tau, log_tau_unit = None, 0.0
    if log_omega is not None:
        log_tau_unit = float(log_omega.max())
        tau = np.exp(np.maximum(log_omega - log_tau_unit, _TAU_FLOOR))
        tau = None if tau.min() > 1 - 1e-15 else tau
    ptr, heads, kept = contexts.edges.ptr, contexts.heads, None
    if exact and not (demand.b > 0).all():
        kept = _open_edges(contexts, demand)
        ptr, heads, log_a = offsets(kept)[ptr], heads.take(np.flatnonzero(kept)), log_a[kept]
    blocks = Blocks(contexts.n)
    blocks.append(ptr, heads, log_a, tau)
    if demand.restarts:
        own_tau = None if tau is None else np.array([np.average(tau, weights=demand.mass[:-1])])
        nodes = Ragged.from_rows(np.arange(contexts.n, dtype=np.int32)[:, None])
        blocks.append(np.array([0, contexts.n]), nodes, np.log(goal.p), own_tau)
    return Problem(blocks, kept, demand.restarts, log_tau_unit)


def _open_edges(contexts: Contexts, demand: Demand) -> Array:
    """Mark the hyperedges that avoid every node with b_j = 0, which may receive nothing."""
    closed = demand.b <= 0
    leak = contexts.head_shares @ closed.astype(float)
    forced = (
        demand.mass @ np.minimum.reduceat(leak, contexts.edges.ptr[:-1]) - demand.b[closed].sum()
    )
    if forced > 0:
        raise ProofError(1.0 - closed, forced, np.flatnonzero(~closed))
    return leak == 0


def check_reached(blocks: Blocks, b: Array) -> None:
    """Refuse a demand at nodes that are in no head."""
    unreached = (b > 0) & (blocks.sum(lambda block: block.deliver(np.ones(len(block.log_a)))) == 0)
    if unreached.any():
        raise ProofError(1.0 * unreached, b[unreached].sum(), np.flatnonzero(unreached))
