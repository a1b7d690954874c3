"""Proofs that no choice of hyperedges delivers b."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dihypergraph.core._linalg import dot
from dihypergraph.core._ragged import Array
from dihypergraph.fitting._blocks import Block
from dihypergraph.fitting._duals import NODE_SLACK, Dual


@dataclass(eq=False)
class ProofError(Exception):
    """b asks for a higher mean of ``c`` than the contexts can deliver, by ``excess``."""

    c: Array
    excess: float
    nodes: Array  # those most short of their share; all of them if c is a set's indicator

    @property
    def is_set(self) -> bool:
        """Whether ``c`` is the indicator of ``nodes``."""
        return bool(np.isin(self.c, (0, 1)).all()) and len(self.nodes) == self.c.sum()


class Prover:
    """Tries the vectors that a struggling solver comes up with as proofs."""

    def __init__(self, dual: Dual, tol: float) -> None:
        self._dual, self._tol, self._calls = dual, tol, 0

    def capacity(self, c: Array) -> float:
        """Σ_c m_c max_e h_e·c: the highest mean of ``c`` that the contexts can deliver."""

        def part(block: Block) -> float:
            best = np.maximum.reduceat(block.heads @ c, block.edges.ptr[:-1])
            return dot(self._dual.mass[block.contexts], best)

        return self._dual.blocks.sum(part)

    def excess(self, c: Array) -> float:
        """By how much ``c`` proves infeasibility; 0 if within what the stopping rule allows."""
        b, tol = self._dual.b, self._tol
        overall = tol * np.ptp(c) / 2 + 1e-14 * np.abs(c).max()
        by_node = (NODE_SLACK * tol + 1e-12) * dot(np.abs(c), b)
        excess = dot(c, b) - self.capacity(c)
        return excess if excess > min(overall, by_node) else 0.0

    def __call__(self, theta: Array, step: Array) -> None:
        """Raise a `ProofError` if θ, the step or a threshold on either proves infeasibility."""
        self._calls += 1
        for c in (step, theta):
            if not 0 < np.ptp(c) < np.inf:
                continue
            c = (c - c.min()) / np.ptp(c)
            excess = self.excess(c)
            if excess or self._calls > 2:
                shortfall = self._dual.b - self._best_response(c)
                self._try_sets(c, shortfall, thorough=bool(excess))
            if excess:
                blame = np.maximum(shortfall, 0) * c
                order = np.argsort(-blame, kind="stable")
                most = np.searchsorted(np.cumsum(blame[order]), 0.9 * blame.sum()) + 1
                raise ProofError(c, excess, order[:most])

    def _best_response(self, c: Array) -> Array:
        """What the nodes receive when every context takes its best hyperedges by ``c``."""

        def part(block: Block) -> Array:
            scores, edges = block.heads @ c, block.edges
            best = 1.0 * (scores == edges.spread(np.maximum.reduceat(scores, edges.ptr[:-1])))
            return block.deliver(
                best * edges.spread(self._dual.mass[block.contexts] / edges.sum(best))
            )

        return self._dual.blocks.sum(part)

    def _try_sets(self, c: Array, shortfall: Array, thorough: bool) -> None:
        """Try the nodes above a threshold of ``c``, and those below one, as a proof."""
        b, order = self._dual.b, np.argsort(-c, kind="stable")
        # Upper bounds on each threshold's excess, summed from either end to keep tiny sets exact.
        above = np.cumsum(shortfall[order])[:-1]
        below = -np.cumsum(shortfall[order[::-1]])[-2::-1]
        relative_above = above / np.maximum(np.cumsum(b[order])[:-1], 1e-300)
        relative_below = below / np.maximum(np.cumsum(b[order[::-1]])[-2::-1], 1e-300)
        sizes = [above.argmax(), relative_above.argmax(), relative_below.argmax()]
        if thorough:
            sizes += [size for size in (4, 19, 99, 999) if size < len(above) and above[size] > 0]
        for size in dict.fromkeys(sizes):
            inside = np.zeros(len(c))
            inside[order[: size + 1]] = 1
            if excess := self.excess(inside) or self.excess(inside - 1):
                nodes = order[: size + 1]
                raise ProofError(
                    inside, excess, nodes[np.argsort(-shortfall[nodes], kind="stable")]
                )
