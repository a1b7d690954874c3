"""All the contexts of a problem, cut into blocks that fit the cache and can go to threads.

An array is either whole, as θ (nodes,) and the masses (contexts,) are, or a list with one part
for each block, as the softmaxes are.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Any, ClassVar, TypeVar

import numpy as np

from dihypergraph._config import thread_count
from dihypergraph._types import Array
from dihypergraph.model._heads import Heads
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import alias, csr
from dihypergraph.solver._dual import Point
from dihypergraph.walk_problems._block import Block, Softmax

T = TypeVar("T")

_BLOCK_ENTRIES = 300_000  # head members in a block, at the least


@dataclass(frozen=True, eq=False, kw_only=True)
class WalkPoint(Point):
    """A value of θ, with the walk that follows from it."""

    softmaxes: list[Softmax]  # one for each block
    mass: Array  # (contexts,)


@dataclass(eq=False)
class Blocks:
    """All blocks of a problem, and the means to map over them.

    The columns of a block's heads are the nodes, and then any ``hubs``: see `_hub`.
    """

    hubs: ClassVar[int] = 0
    n: int
    head_sizes: Callable[[], Array]  # of all hyperedges, for the one solver that asks
    parts: list[Block] = field(default_factory=list)
    _pool: ThreadPoolExecutor | None = None

    def append(
        self, ptr: Array, heads: Heads, log_a: Array, tau: Array | None, is_restart: bool = False
    ) -> None:
        """Add contexts, cut into blocks of a size that depends on the problem alone.

        ``ptr`` (contexts + 1,) says where each context's hyperedges start in ``heads`` and
        ``log_a``.
        """
        first, columns = self.parts[-1].contexts.stop if self.parts else 0, self.n + self.hubs
        lists, cuts = heads.lists, self._cuts(ptr, heads)
        # Where heads have one size, the blocks differ in their members alone, and share the rest.
        counter = np.arange(np.diff(ptr[cuts]).max() + 1, dtype=np.int32)
        if width := heads.width:
            shares, starts = np.full((len(counter) - 1) * width, 1 / width), counter * width
        for start, stop in pairwise(cuts.tolist()):
            low, high = ptr[start], ptr[stop]
            if heads.list_of is not None:
                matrix = heads.matrix(columns)
            else:
                span = slice(*lists.starts([low, high]))
                members = alias(lists.items[span])
                if width:
                    own = csr(shares[: len(members)], members, starts[: high - low + 1], columns)
                    matrix = Factored.of(own)
                else:
                    values = None if lists.values is None else lists.values[span]
                    own_lists = Ragged(lists.ptr[low : high + 1] - span.start, members, values)
                    matrix = Heads(own_lists).matrix(columns)
            self.parts.append(
                Block(
                    contexts=slice(first + start, first + stop),
                    edges=Ragged(ptr[start : stop + 1] - low, counter[: high - low]),
                    heads=matrix,
                    width=width,
                    log_a=log_a[low:high],
                    tau=None if tau is None else tau[start:stop],
                    is_restart=is_restart,
                )
            )

    def _cuts(self, ptr: Array, heads: Heads) -> Array:
        """The first context of each block, and then the number of contexts.

        The number of blocks is 1 or even, so that two threads get equal work. Heads that several
        moves share stay in one block.
        """
        entries = len(heads.lists.items)
        if heads.list_of is not None or entries <= _BLOCK_ENTRIES:
            return np.array([0, len(ptr) - 1])
        number = max(2, 2 * (entries // (2 * max(_BLOCK_ENTRIES, 4 * self.n))))
        return np.unique(
            np.searchsorted(heads.lists.starts(ptr), np.linspace(0, entries, number + 1))
        )

    def softmaxes(self, theta: Array | None = None) -> list[Softmax]:
        """The softmaxes at ``theta``; at 0 they are the reference."""
        if theta is None:
            return self.map(lambda block: block.softmax(block.log_a))
        return self.map(lambda block: block.softmax(block.log_a + block.scores(theta)))

    def shift(self, softmaxes: list[Softmax], step: Array) -> list[Softmax]:
        """The softmaxes after θ has grown by ``step``."""

        def update(block: Block, old: Softmax) -> Softmax:
            logits = block.scores(step)
            logits += old.logits
            return block.softmax(logits, old.shifts)

        return self.map(update, softmaxes)

    def deliver(self, softmaxes: list[Softmax], mass: Array) -> tuple[Array, Array]:
        """The mass of each context, and what each node receives: Σ_c m_c Σ_e x_e h_e."""
        return mass, self.sum(lambda block, c: block.deliver(block.flows(c, mass)), softmaxes)

    def lift(self, softmaxes: list[Softmax], v: Array) -> Array:
        """Extend a change of θ from the nodes to all columns."""
        return v

    def fold(self, softmaxes: list[Softmax], values: Array) -> Array:
        """The transpose of `lift`: bring values over all columns back to the nodes."""
        return values

    def padded(self, mass: Array) -> Array:
        """A mass for every context. A restart that only teleports use has none of its own."""
        return np.concatenate([mass, np.zeros(self.parts[-1].contexts.stop - len(mass))])

    def gains(self, softmaxes: list[Softmax], theta: Array) -> Array:
        """Each node's *gain* log Z_i − θ_i. The first contexts must be the nodes, in order."""
        return np.concatenate([softmax.log_z for softmax in softmaxes])[: self.n] - theta

    @contextmanager
    def threads(self) -> Iterator[None]:
        """Spread the blocks over the cores while inside."""
        most = thread_count()
        large = sum(block.heads.stored > _BLOCK_ENTRIES // 4 for block in self.parts)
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
