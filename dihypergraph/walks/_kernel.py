"""The dynamics of a walk, on arrays: the map F, its derivative and its projection."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import check_size
from dihypergraph.core._contexts import Contexts
from dihypergraph.core._linalg import Operator
from dihypergraph.core._ragged import Array, Ragged, canonical, scale_rows

_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Kernel:
    """A probability x_e for each hyperedge, and a rule for the tails that have none."""

    contexts: Contexts
    x: Array
    jump: Array | None  # the law that a dangling tail jumps to; without one it stays

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.contexts.n

    @property
    def stays(self) -> bool:
        """Whether there are dangling tails that resolve to their own members."""
        return self.jump is None and bool(self.contexts.dangling_counts)

    @cached_property
    def laws(self) -> sp.csr_array:
        """The next-node law of each context."""
        return canonical(self.contexts.laws(self.x))

    @cached_property
    def _laws_t(self) -> sp.csr_array:
        return sp.csr_array(self.laws.T)

    def step(self, q: Array) -> Array:
        """F(q), renormalised: off the simplex, rounding error would grow like r^t."""
        mass = self.contexts.mass(q)
        result = self._laws_t @ mass
        if self.jump is not None:
            result += self.contexts.dangling_mass(q, mass) * self.jump
        elif self.stays:
            result += np.maximum(q - self.contexts.tail_shares.T @ mass, 0)
        return result / result.sum()

    def transitions(self, tails: Array) -> Array:
        """The next-node law of each row of node positions, as a dense matrix."""
        found = self.contexts.find(tails)
        laws = self.laws[np.maximum(found, 0)].toarray()
        dangling = np.flatnonzero(found < 0)
        if self.jump is not None:
            laws[dangling] = self.jump
        elif len(dangling):
            laws[dangling] = Ragged.from_rows(tails[dangling]).shares(self.n).toarray()
        return laws

    def mass_gradient(self, q: Array) -> sp.csr_array:
        """∂m_c/∂q_i: a product over each tail with one member left out, which may be a zero."""
        tails = self.contexts.tails
        zero = (q <= 0)[tails.items]
        logs = np.log(np.where(q > 0, q, 1))[tails.items]
        others = tails.spread(self.contexts.log_multiplicity + tails.sum(logs)) - logs
        others[tails.spread(tails.count(zero)) > zero] = -np.inf
        return tails.matrix(self.n, np.exp(others))

    def jacobian(self, q: Array) -> Operator:
        """The derivative of F at q, after projecting along q onto the vectors that sum to 0."""
        gradient = self.mass_gradient(q)

        def apply(v: Array) -> Array:
            v = v - v.sum() * q
            change = gradient @ v
            result = self._laws_t @ change
            if self.jump is not None:
                result -= change.sum() * self.jump
            elif self.stays:
                result += v - self.contexts.tail_shares.T @ change
            return result

        return apply

    def projection(self, q: Array) -> Projection:
        """P(q): the chance of j when one tail member is i and the others are drawn from q."""
        contexts = self.contexts
        chances = sp.csr_array(scale_rows(self.mass_gradient(q), 1 / contexts.tails.sizes).T)
        nothing = np.zeros(self.n)
        if self.stays:
            own = sum(share / r for r, share in contexts.size_weights.items())
            others = np.full(self.n, 0.0 if contexts.is_linear else 1 - own)
            return Projection(chances, self.laws - contexts.tail_shares, own, others, q)
        if self.jump is None:
            return Projection(chances, self.laws, 0.0, nothing, nothing)
        dangling = 1 - chances.sum(axis=1)
        return Projection(chances, self.laws, 0.0, dangling * (dangling > _ROUNDING), self.jump)


@dataclass(frozen=True, eq=False)
class Projection:
    """The matrix ``chances @ laws + diagonal * I + outer(left, right)``."""

    chances: sp.csr_array
    laws: sp.csr_array
    diagonal: float
    left: Array
    right: Array

    def matvec(self, v: Array) -> Array:
        """P v."""
        return self.chances @ (self.laws @ v) + self.diagonal * v + self.left * (self.right @ v)

    def rmatvec(self, v: Array) -> Array:
        """Pᵀ v."""
        return (v @ self.chances) @ self.laws + self.diagonal * v + self.right * (self.left @ v)

    def matrix(self) -> sp.csr_array:
        """The matrix itself, unless it is too large."""
        n = len(self.left)
        widths = np.diff(self.laws.indptr).astype(float)[self.chances.indices]
        entries = widths.sum()
        entries += float(np.count_nonzero(self.left)) * np.count_nonzero(self.right)
        check_size(12 * min(entries, n**2), "This projected kernel", "Use projected_operator()")
        jumps = sp.csr_array(self.left[:, None]) @ sp.csr_array(self.right[None])
        matrix = self.chances @ self.laws + self.diagonal * sp.eye_array(n, format="csr") + jumps
        if self.diagonal:  # the terms cancel where a tail that stays has a hyperedge after all
            matrix.data[matrix.data < _ROUNDING * self.diagonal / 100] = 0
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix
