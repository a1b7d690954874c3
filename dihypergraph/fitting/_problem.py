"""From contexts and a distribution to the blocks, masses and demands of the convex problem."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dihypergraph.core._contexts import Contexts, log_sum
from dihypergraph.core._ragged import Array, Ragged, offsets
from dihypergraph.fitting._blocks import Block, Blocks, Choice
from dihypergraph.fitting._certificate import ProofError

_FLOOR = -690.0  # the least logarithm of a relative mass, so that none rounds to 0
_TAU_FLOOR = -300.0  # the same for τ, whose inverse θ must be able to reach


@dataclass(frozen=True, eq=False)
class Demand:
    """What the contexts have to give, and what they must deliver. Both sum to 1."""

    mass: Array  # of each context, and then of the restart if there is one
    b: Array
    log_unit: float  # the logarithm of the true Σb
    restarts: bool


def demand(contexts: Contexts, p: Array, q: Array, dangling: str) -> Demand:
    """Take the masses at ``q`` and ask for F(q) = p. b is never found by subtraction from p."""
    log_mass = contexts.log_multiplicity + contexts.log_omega(q)
    if contexts.dangling_counts and dangling == "restart":
        mass = np.exp(np.maximum(log_mass, _FLOOR))
        rest = max(contexts.dangling_mass(q, mass), np.exp(_FLOOR))
        return Demand(np.append(mass, rest), p, 0.0, True)
    log_coverage = log_sum(log_mass)
    mass = np.exp(np.maximum(log_mass - log_coverage, _FLOOR))
    b = p
    if contexts.dangling_counts and dangling == "stay":
        b = contexts.tail_shares.T @ mass
        if q is not p:
            change = np.where(np.abs(p - q) > 1e-15 * p, p - q, 0)  # rounding asks for nothing
            b += change * np.exp(-max(log_coverage, _FLOOR))
    return Demand(mass, b, log_coverage, False)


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
            float(np.exp(min(np.log(total) + log_unit - self.log_tau_unit, 709))) if total else 0.0
        )


def build_problem(
    contexts: Contexts, log_a: Array, need: Demand, p: Array, log_omega: Array | None, exact: bool
) -> Problem:
    """Lay out the blocks. ``log_omega`` gives τ under the kernel objective."""
    tau, log_tau_unit = None, 0.0
    if log_omega is not None:
        log_tau_unit = float(log_omega.max())
        tau = np.exp(np.maximum(log_omega - log_tau_unit, _TAU_FLOOR))
        tau = None if tau.min() > 1 - 1e-15 else tau
    ptr, heads, kept = contexts.edges.ptr, contexts.heads, None
    if exact and not (need.b > 0).all():
        kept = _open_edges(contexts, need)
        ptr, heads, log_a = offsets(kept)[ptr], heads.take(np.flatnonzero(kept)), log_a[kept]
    blocks = Blocks(contexts.n)
    blocks.append(ptr, heads, log_a, tau)
    if need.restarts:
        own_tau = None if tau is None else np.array([np.average(tau, weights=need.mass[:-1])])
        nodes = Ragged.from_rows(np.arange(contexts.n, dtype=np.int32)[:, None])
        blocks.append(np.array([0, contexts.n]), nodes, np.log(p), own_tau)
    return Problem(blocks, kept, need.restarts, log_tau_unit)


def _open_edges(contexts: Contexts, need: Demand) -> Array:
    """Mark the hyperedges that avoid every node with b_j = 0, which may receive nothing."""
    closed = need.b <= 0
    leak = contexts.head_shares @ closed.astype(float)
    forced = need.mass @ np.minimum.reduceat(leak, contexts.edges.ptr[:-1]) - need.b[closed].sum()
    if forced > 0:
        raise ProofError(1.0 - closed, forced, np.flatnonzero(~closed))
    return leak == 0


def check_reached(blocks: Blocks, b: Array) -> None:
    """Refuse a demand at nodes that are in no head."""
    unreached = (b > 0) & (blocks.sum(lambda block: block.deliver(np.ones(len(block.log_a)))) == 0)
    if unreached.any():
        raise ProofError(1.0 * unreached, b[unreached].sum(), np.flatnonzero(unreached))
