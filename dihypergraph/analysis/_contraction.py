"""The paper's contraction bound Σ_r Λ_r r δ_r."""

from __future__ import annotations

import math

import numpy as np

from dihypergraph.model._kernel import Kernel
from dihypergraph.model._stems import Stems
from dihypergraph.numerics._laws import ONE, StochasticRows, diameter
from dihypergraph.numerics._ragged import Ragged

# A margin on each tail size's threshold, so that rare sizes can be skipped.
_SPARE = 1.05
_SAMPLE = 32  # laws among which a disjoint pair is likely, if the hypergraph is sparse
_LARGE_FAMILY = 24  # laws past which a search for the diameter beats trying every pair


def contraction_bound(
    kernel: Kernel, sharp: bool, enough: float = math.inf, each: float = ONE
) -> float:
    """The bound; or less, once it reaches ``enough`` or where a δ_r reaches ``each``."""
    total = 0.0
    for r, share in sorted(
        kernel.contexts.size_weights.items(), key=lambda item: -item[0] * item[1]
    ):
        weight = share * r
        if weight and total < enough:
            goal = min(each, (enough - total) / weight)
            delta = (sharp_delta if sharp and r > 1 else plain_delta)(kernel, r, goal)
            total += weight * (1.0 if delta >= ONE else delta)
    return total


def is_contractive(kernel: Kernel, sharp: bool) -> bool:
    """Whether the bound is below 1 by more than rounding."""
    if kernel.contexts.is_linear and 1 - kernel.main.overlap() < ONE:
        return True
    # Most walks are far from contractive. Giving each tail size the same threshold shows that
    # soonest.
    sizes = kernel.contexts.size_weights
    even = min(_SPARE / sum(r * share for r, share in sizes.items()), ONE)
    if len(sizes) > 1 and contraction_bound(kernel, sharp, 1.0, each=even) >= ONE:
        return False
    return contraction_bound(kernel, sharp, enough=1.0) < ONE


def plain_delta(kernel: Kernel, r: int, goal: float) -> float:
    """δ_r: the largest total-variation distance between the laws of two tails of size r."""
    contexts, span = kernel.contexts, kernel.contexts.spans[r]
    # Shared heads may be too large to write out, so try a few laws first.
    if not kernel.main.links.is_plain:
        few = np.unique(np.linspace(span.start, span.stop - 1, _SAMPLE).astype(int))
        ceiling = ONE - kernel.main.overlap(span)
        best = diameter(kernel.main.laws(few), goal)
        if best >= goal or (best >= ceiling and r not in contexts.dangling_counts):
            return best
    laws = kernel.main.laws(span)
    return (
        kernel.rule.delta(laws, r, goal) if r in contexts.dangling_counts else diameter(laws, goal)
    )


def sharp_delta(kernel: Kernel, r: int, goal: float) -> float:
    """δ_r over the tails that differ in one member, and so share a stem of r − 1."""
    contexts = kernel.contexts
    laws, stems = kernel.main.laws(contexts.spans[r]), Stems.of(contexts.members(r), kernel.n)
    best = kernel.rule.sharp_delta(laws, stems, goal) if r in contexts.dangling_counts else 0.0
    return _within(laws, stems.families.relabel(stems.owners), goal, best)


def _within(laws: StochasticRows, families: Ragged, goal: float, best: float) -> float:
    """The largest distance between two laws of one family, if it beats ``best``."""
    large = families.sizes > _LARGE_FAMILY
    small = families.take(np.flatnonzero(~large))
    later = small.spread(small.ptr[1:]) - np.arange(len(small.items)) - 1
    for offset in range(1, int(later.max(initial=0)) + 1):
        if best < goal:
            first = np.flatnonzero(later >= offset)
            pairs = small.items[first], small.items[first + offset]
            best = max(best, float(laws.distances_between(*pairs).max()))
    for family in np.flatnonzero(large).tolist():
        if best < goal:
            best = diameter(laws.take(families[family]), goal, best)
    return best
