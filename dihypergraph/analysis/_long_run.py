"""Where a walk ends up, and how fast: by its chain if it is linear, and by search if not."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

from dihypergraph._types import Array
from dihypergraph.analysis._chain import Chain
from dihypergraph.analysis._fixed_points import (
    attractor,
    distinct_points,
    find_fixed_point,
    newton_fixed_point,
)
from dihypergraph.analysis._spectrum import MAX_PRODUCTS, spectral_radius
from dihypergraph.model._kernel import Kernel


@dataclass(frozen=True, eq=False)
class LongRun:
    """The questions about one kernel that share a chain."""

    kernel: Kernel

    @cached_property
    def chain(self) -> Chain:
        """The Markov chain of a linear walk."""
        return Chain(self.kernel)

    def limit(self, start: Array, newton_first: bool = False) -> Array:
        """The stationary distribution that ``start`` leads to."""
        if self.kernel.contexts.is_linear:
            return self.chain.limit(start)
        return find_fixed_point(self.kernel, start, newton_first)

    def fixed_points(self, p: Array, starts: Iterable[Array]) -> list[Array]:
        """p, and the other fixed points that the dynamics or Newton's method find."""
        finders: list[Callable[[Array], Array | None]] = [self.limit]
        if not self.kernel.contexts.is_linear:
            finders = [partial(find, self.kernel) for find in (attractor, newton_fixed_point)]
        return distinct_points(chain([p.copy()], (find(q) for q in starts for find in finders)))

    def gap(self, q: Array, products: int = MAX_PRODUCTS) -> float:
        """The spectral gap at the fixed point ``q``, within a budget of products."""
        if self.kernel.contexts.is_linear and not self.chain.forgets_its_start():
            return 0.0
        return 1 - spectral_radius(self.kernel, q, products)
