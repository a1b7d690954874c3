"""A *block*: consecutive contexts, and the sums over their hyperedges.

In the shapes here, *contexts* and *edges* count those of one block, and *columns* counts the nodes
and any hub.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import diagonal

_OUTLINE = 16  # members of heads that a context keeps in a sparse outline of the Hessian
_MOST_SUM = 1e6  # of a context's exponentials, before its logits are shifted back to near 0


@dataclass(frozen=True, eq=False)
class Softmax:
    """A distribution over each context's hyperedges, for one block.

    The logits are updated step by step and never rebuilt from θ. So they keep their precision
    where θ is huge, as it is when τ spans many orders of magnitude.
    """

    logits: Array  # (edges,) log x, plus a small constant in each context
    x: Array  # (edges,)
    log_sums: Array  # (contexts,) that constant
    shifts: Array | float  # (contexts,) what has been taken off each context's logits

    @property
    def log_z(self) -> Array:
        """The logarithm of Z_c = Σ_e a_e exp(τ_c h_e·θ)."""
        return self.log_sums + self.shifts

    def log_x(self, edges: Ragged) -> Array:
        """The logarithm of x, which stays finite where x underflows."""
        return self.logits - edges.spread(self.log_sums)


@dataclass(frozen=True, eq=False, kw_only=True)
class Block:
    """Consecutive contexts with their hyperedges."""

    contexts: slice  # their place among all contexts
    edges: Ragged  # each context's hyperedges, numbered within the block
    heads: Factored  # (edges, columns) h_e
    width: int | None  # the size of every head, if they are equal splits of one size
    log_a: Array  # (edges,) the logarithm of the reference
    tau: Array | None  # (contexts,) None where it is 1 throughout
    is_restart: bool  # one context, with a hyperedge to each node

    @cached_property
    def written_out(self) -> sp.csr_array:
        """h_e, as one matrix."""
        return self.heads.matrix("Scaling under objective='kernel'", "Use method='newton'")

    @cached_property
    def _squares(self) -> Factored:
        return self.heads.squared()

    def deliver_squares(self, values: Array) -> Array:
        """Σ_e value_e h_e², squared entry by entry: from (edges,) to (columns,).

        Each repeat of a member is squared apart. That is near enough, as it only feeds
        preconditioners.
        """
        return self.deliver(values / self.width) if self.width else self._squares.T.apply(values)

    def scores(self, theta: Array) -> Array:
        """τ_c h_e·θ for each hyperedge: from (columns,) to (edges,)."""
        return self.times_tau(self.heads.apply(theta))

    def times_tau(self, values: Array) -> Array:
        """Multiply each hyperedge's value by its τ_c."""
        return values if self.tau is None else values * self.edges.spread(self.tau)

    def deliver(self, flows: Array) -> Array:
        """What each column receives, Σ_e flow_e h_e: from (edges,) to (columns,)."""
        return self.heads.T.apply(flows)

    def flows(self, softmax: Softmax, mass: Array) -> Array:
        """m_c x_e for each hyperedge of this block. ``mass`` covers the contexts of all blocks."""
        flows = self.edges.spread(mass[self.contexts])
        flows *= softmax.x
        return flows

    def softmax(self, logits: Array, shifts: Array | float = 0.0) -> Softmax:
        """Exponentiate ``logits`` (edges,), and scale them to sum to 1 in each context.

        The usual guard against overflow, taking off each context's largest logit, costs a pass. So
        it runs only once a sum has drifted far from 1.
        """
        with np.errstate(over="ignore"):
            x = np.exp(logits)
            sums = self.edges.sum(x)
        if not 1 / _MOST_SUM < sums.min() <= sums.max() < _MOST_SUM:
            top = np.maximum.reduceat(logits, self.edges.ptr[:-1])
            logits, shifts = logits - self.edges.spread(top), shifts + top
            x = np.exp(logits)
            sums = self.edges.sum(x)
        x *= self.edges.spread(1 / sums)
        return Softmax(logits, x, np.log(sums), shifts)

    def averager(self, softmax: Softmax) -> sp.csr_array:
        """The (contexts, edges) matrix that takes each context's mean under x."""
        return self.edges.matrix(len(softmax.x), softmax.x)

    def divergences(self, softmax: Softmax) -> Array:
        """KL(x_c ‖ a_c) for each context."""
        excess = self.averager(softmax) @ (softmax.logits - self.log_a) - softmax.log_sums
        return np.maximum(excess, 0)

    def hessian_entries(self) -> float:
        """At most how many entries the block adds to the Hessian."""
        widths = self.edges.sum(self.heads.row_entries())
        return float(widths.sum() if self.is_restart else np.square(widths).sum())

    def covariance(self, softmax: Softmax, weights: Array) -> sp.sparray:
        """Σ_c weights_c Cov_{x_c}(h), as a sparse (columns, columns) matrix.

        For the restart, the product of the means is left out, as it is dense and of rank one.
        """
        second = self.heads.gram(self.edges.spread(weights) * softmax.x)
        return second if self.is_restart else second - self.laws(softmax).gram(weights)

    def laws(self, softmax: Softmax) -> Factored:
        """Each context's next-node law Σ_e x_e h_e, as a (contexts, columns) matrix."""
        laws = self.heads.mixed(self.averager(softmax))
        return Factored.of(laws.matrix("The Hessian", "Use method='sinkhorn'"))

    def outline(self, softmax: Softmax) -> tuple[Block, Array]:
        """A sparser copy of the block, and marks (edges,) of the heads that it leaves empty.

        A small context keeps all its heads. A large one keeps those whose x_e is large for their
        size.
        """
        sizes = self.heads.row_entries()
        whole = self.edges.spread(self.edges.sum(sizes) <= _OUTLINE)
        kept = (whole | (softmax.x * _OUTLINE >= sizes)) & (not self.is_restart)
        heads = self.heads.mixed(diagonal(1.0 * kept)).matrix(
            "The Hessian", "Use method='sinkhorn'"
        )
        return replace(self, heads=Factored.of(heads)), ~kept
