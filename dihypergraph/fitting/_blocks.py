"""Blocks of contexts. Every sum over hyperedges in a solver is a sum over these blocks."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import config
from dihypergraph._errors import check_integer
from dihypergraph._types import Array
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import csr, scale_rows

T = TypeVar("T")

_BLOCK_ENTRIES = 300_000  # head members in a block, at the least


@dataclass(frozen=True, eq=False)
class Choice:
    """A distribution over each context's hyperedges, for one block.

    The logits are updated step by step and never rebuilt from θ. So they keep their precision
    where θ is huge, as it is when τ spans many orders of magnitude.
    """

    logits: Array  # log x, plus a small constant in each context
    x: Array
    log_sums: Array  # that constant
    shifts: Array | float  # what has been taken off each context's logits

    @property
    def log_z(self) -> Array:
        """The logarithm of Z_c = Σ_e a_e exp(τ_c h_e·θ)."""
        return self.log_sums + self.shifts


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive contexts with their hyperedges."""

    contexts: slice  # their place among all contexts
    edges: Ragged  # each context's hyperedges, numbered within the block
    heads: sp.csr_array  # h_e
    width: int | None  # the size of every head, if they have one size
    log_a: Array
    tau: Array | None  # None where it is 1 throughout

    @cached_property
    def _heads_t(self) -> sp.csc_array:
        return self.heads.T

    @property
    def head_sizes(self) -> Array | int:
        """The number of members of each head."""
        return self.width or np.diff(self.heads.indptr)

    def scores(self, theta: Array) -> Array:
        """τ_c h_e·θ for each hyperedge."""
        return self.times_tau(self.heads @ theta)

    def times_tau(self, values: Array) -> Array:
        """Multiply each hyperedge's value by its τ_c."""
        return values if self.tau is None else values * self.edges.spread(self.tau)

    def deliver(self, flows: Array) -> Array:
        """Σ_e flow_e h_e."""
        return self._heads_t @ flows

    def flows(self, choice: Choice, mass: Array) -> Array:
        """m_c x_e, from the masses of all contexts."""
        flows = self.edges.spread(mass[self.contexts])
        flows *= choice.x
        return flows

    def choose(self, logits: Array, shifts: Array | float = 0.0) -> Choice:
        """The softmax of ``logits`` in each context."""
        with np.errstate(over="ignore"):
            x = np.exp(logits)
            sums = self.edges.sum(x)
        if not 1e-6 < sums.min() <= sums.max() < 1e6:
            top = np.maximum.reduceat(logits, self.edges.ptr[:-1])
            logits, shifts = logits - self.edges.spread(top), shifts + top
            x = np.exp(logits)
            sums = self.edges.sum(x)
        x *= self.edges.spread(1 / sums)
        return Choice(logits, x, np.log(sums), shifts)

    def averager(self, choice: Choice) -> sp.csr_array:
        """The matrix that takes each context's mean under x."""
        return self.edges.matrix(len(choice.x), choice.x)

    def divergences(self, choice: Choice) -> Array:
        """KL(x_c ‖ a_c) for each context."""
        excess = self.averager(choice) @ (choice.logits - self.log_a) - choice.log_sums
        return np.maximum(excess, 0)

    def covariance(self, choice: Choice, weights: Array) -> sp.csr_array:
        """Σ_c weights_c Cov_{x_c}(h), as a matrix."""
        laws = self.averager(choice) @ self.heads
        second = self._heads_t @ scale_rows(self.heads, self.edges.spread(weights) * choice.x)
        return second - laws.T @ scale_rows(laws, weights)


@dataclass(eq=False)
class Blocks:
    """All blocks of a problem, and the means to map over them."""

    n: int
    parts: list[Block] = field(default_factory=list)
    _pool: ThreadPoolExecutor | None = None

    def append(self, ptr: Array, heads: Ragged, log_a: Array, tau: Array | None) -> None:
        """Add contexts, cut into blocks of a size that depends on the problem alone."""
        first = self.parts[-1].contexts.stop if self.parts else 0
        entries = len(heads.items)
        number = max(1, 2 * (entries // (2 * max(_BLOCK_ENTRIES, 4 * self.n))))
        if entries > _BLOCK_ENTRIES:
            number = max(number, 2)
        cuts = np.unique(np.searchsorted(heads.ptr[ptr], np.linspace(0, entries, number + 1)))
        # Where heads have one size, the blocks differ in their members alone, and share the rest.
        counter = np.arange(np.diff(ptr[cuts]).max() + 1, dtype=np.int32)
        if width := heads.width:
            shares, starts = np.full((len(counter) - 1) * width, 1 / width), counter * width
        for start, stop in pairwise(cuts.tolist()):
            low, high = ptr[start], ptr[stop]
            members = _alias(heads.items[heads.ptr[low] : heads.ptr[high]])
            if width:
                matrix = csr(shares[: len(members)], members, starts[: high - low + 1], self.n)
            else:
                matrix = Ragged(heads.ptr[low : high + 1] - heads.ptr[low], members).shares(self.n)
            edges = Ragged(ptr[start : stop + 1] - low, counter[: high - low])
            own_tau = None if tau is None else tau[start:stop]
            contexts = slice(first + start, first + stop)
            self.parts.append(Block(contexts, edges, matrix, width, log_a[low:high], own_tau))

    @contextmanager
    def threads(self) -> Iterator[None]:
        """Spread the blocks over the cores while inside."""
        usable = getattr(os, "sched_getaffinity", None)
        cores = len(usable(0)) if usable else os.cpu_count() or 1
        most = cores if config.threads is None else check_integer("threads", config.threads, 1)
        large = sum(block.heads.nnz > _BLOCK_ENTRIES // 4 for block in self.parts)
        if min(most, large) < 2:
            yield
            return
        with ThreadPoolExecutor(min(most, large)) as self._pool:
            try:
                yield
            finally:
                self._pool = None

    def map(self, function: Callable[..., T], *columns: Sequence[Any]) -> list[T]:
        """Call ``function`` on each block and its entry of each column."""
        return list(self._each(function, columns))

    def sum(self, function: Callable[..., Any], *columns: Sequence[Any]) -> Any:
        """Add up what `map` would give, always in the same order."""
        return reduce(operator.iadd, self._each(function, columns))

    def _each(self, function: Callable[..., T], columns: Sequence[Sequence[Any]]) -> Iterable[T]:
        return (self._pool.map if self._pool else map)(function, self.parts, *columns)


def _alias(part: Array) -> Array:
    """The same memory, without the sign of being a slice that makes SciPy copy it."""
    return np.frombuffer(part.data, part.dtype)
