"""What every dangling rule must answer. Where no tail dangles, the answers are all nothing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._stems import Stems
from dihypergraph.numerics._diameter import diameter
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._laws import Laws
from dihypergraph.numerics._logs import LOG_TINY, log_sum


@dataclass(frozen=True, eq=False, kw_only=True)
class Demand:
    """What the contexts have to give, and what they must deliver. Both sum to 1."""

    mass: Array  # of each context, and then of the restart if there is one
    b: Array
    log_unit: float = 0.0  # the logarithm of the true Σb
    restarts: bool = False  # whether the law ρ is fitted too


@dataclass(frozen=True, eq=False)
class Rule:
    """The part of a walk that its dangling tails make. This base class serves if there are none.

    A rule is made from the contexts, asked for its `demand`, and then `settled` by the fit.
    """

    contexts: Contexts
    rho: Array | None = None  # the law that jumps land by

    does: ClassVar[str] = ""  # ends the sentence "the other steps ..."
    needs_target: ClassVar[bool] = False

    def demand(self, p: Array, q: Array) -> Demand:
        """What the contexts must deliver so that F(q) = p. It is never a difference from p."""
        log_mass = self.contexts.log_mass(q)
        log_coverage = log_sum(log_mass)
        mass = np.exp(np.maximum(log_mass - log_coverage, LOG_TINY))
        return Demand(mass=mass, b=p, log_unit=log_coverage)

    def settled(self, target: Array | None, rho: Array | None) -> Rule:
        """The rule of the finished walk, given what was asked for and what was fitted."""
        return self

    def step(self, q: Array, mass: Array) -> Array | float:
        """The dangling term of F(q), given m_c(q)."""
        return 0.0

    def resolve(self, members: Array, mass: Array) -> Array | float:
        """The dangling term as a linear map, which gives its Jacobian and its tensor.

        ``members`` is the law of a member of a drawn tail, and ``mass`` that of the contexts.
        """
        return 0.0

    def mobility(self, gradient: sp.csr_array) -> Array | float:
        """The rate at which each node's mass is moved, given ∂m_c/∂q."""
        return 1.0

    def projection(self, q: Array, chances: sp.csr_array) -> Factored | None:
        """The dangling term of P(q), given each node's chance of completing each context."""
        return None

    def laws(self, tails: Array) -> Laws:
        """The next-node law of each dangling tail."""
        return Laws(sp.csr_array((len(tails), self.contexts.n)))

    def sample(self, tails: Array, rng: np.random.Generator) -> tuple[Array, Array | int]:
        """A next node for each dangling tail, and the table row that fired, or -1."""
        raise NotImplementedError

    def delta(self, laws: Laws, r: int, goal: float) -> float:
        """δ_r over the contexts' ``laws`` and the dangling tails. It may stop at ``goal``."""
        return diameter(laws, goal)

    def sharp_delta(self, laws: Laws, stems: Stems, goal: float) -> float:
        """The largest distance between two tails with one stem, of which at least one dangles."""
        return 0.0
