"""The paper's contraction bound Σ_r Λ_r r δ_r."""

from __future__ import annotations

import math

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import DiHypergraphError
from dihypergraph.core._ragged import (
    Array,
    Ragged,
    canonical,
    group_equal,
    multiset_keys,
    ranges,
    repeats,
)
from dihypergraph.walks._diameter import BLOCK, ONE, diameter, distances_to, paired_distances
from dihypergraph.walks._kernel import Kernel

MAX_LISTED_TAILS = 2_000_000  # dangling tails that may be listed under dangling="stay"
_LARGE_GROUP = 24


def contraction_bound(kernel: Kernel, sharp: bool, enough: float = math.inf) -> float:
    """The bound, or a lower estimate of it as soon as one reaches ``enough``."""
    total = 0.0
    for r, share in sorted(
        kernel.contexts.size_weights.items(), key=lambda item: -item[0] * item[1]
    ):
        weight = share * r
        if weight and total < enough:
            goal = min(ONE, (enough - total) / weight)
            delta = (sharp_delta if sharp and r > 1 else plain_delta)(kernel, r, goal)
            total += weight * (1.0 if delta >= ONE else delta)
    return total


def plain_delta(kernel: Kernel, r: int, goal: float) -> float:
    """δ_r: the largest total-variation distance between the laws of two tails of size r."""
    contexts = kernel.contexts
    laws = kernel.laws[contexts.spans[r]]
    missing = contexts.dangling_counts.get(r, 0)
    if not missing:
        return diameter(laws, goal)
    if kernel.jump is not None:
        return diameter(laws, goal, float(distances_to(laws, kernel.jump).max()))
    pure = np.arange(min(kernel.n, laws.shape[0] + 2))[:, None].repeat(r, axis=1)
    if (contexts.find(pure) < 0).sum() >= 2:
        return 1.0
    halves = range(kernel.n // 2), range(kernel.n // 2, kernel.n)
    if all(next(contexts.dangling_tails(r, half), None) is not None for half in halves):
        return 1.0
    if missing > MAX_LISTED_TAILS:
        raise DiHypergraphError(
            f"The bound would have to list over {MAX_LISTED_TAILS:,} dangling tails of size {r}. "
            "Use sharp=True, which lists none."
        )
    stays = Ragged.from_rows(np.concatenate(list(contexts.dangling_tails(r)))).shares(kernel.n)
    return diameter(sp.vstack([laws, canonical(stays)], format="csr"), goal)


def sharp_delta(kernel: Kernel, r: int, goal: float) -> float:
    """δ_r over the tails that differ in one member, and so share a stem of r − 1."""
    contexts, n = kernel.contexts, kernel.n
    laws, tails = kernel.laws[contexts.spans[r]], contexts.members(r)
    owner, left_out = np.divmod(np.flatnonzero(repeats(Ragged.from_rows(tails)) == 0), r)
    columns = np.arange(r - 1, dtype=np.int32)
    stems = tails[owner[:, None], columns + (columns >= left_out[:, None])]
    families = group_equal(multiset_keys(stems, n))
    exposed = families.items[families.spread(families.sizes < n)]  # next to a dangling tail
    best = 0.0
    if kernel.jump is not None and len(exposed):
        best = float(distances_to(laws, kernel.jump)[owner[exposed]].max())
    elif len(exposed):
        if math.comb(n + r - 2, r - 1) > (families.sizes >= n - 1).sum():
            best = 1 / r  # two dangling tails share a stem
        best = max(best, _to_staying(laws, owner, stems, tails[owner, left_out], families))
    return _within(laws, families.relabel(owner), goal, best)


def _within(laws: sp.csr_array, families: Ragged, goal: float, best: float) -> float:
    """The largest distance between two laws of one family, if it beats ``best``."""
    large = families.sizes > _LARGE_GROUP
    small = families.take(np.flatnonzero(~large))
    later = small.spread(small.ptr[1:]) - np.arange(len(small.items)) - 1
    for offset in range(1, int(later.max(initial=0)) + 1):
        if best < goal:
            first = np.flatnonzero(later >= offset)
            pairs = small.items[first], small.items[first + offset]
            best = max(best, float(paired_distances(laws, *pairs).max()))
    for family in np.flatnonzero(large).tolist():
        if best < goal:
            best = diameter(laws[families[family]], goal, best)
    return best


def _to_staying(
    laws: sp.csr_array, owner: Array, stems: Array, added: Array, families: Ragged
) -> float:
    """The largest distance from a context to a dangling tail, stem + {j}, that stays."""
    n, r = laws.shape[1], stems.shape[1] + 1
    family = families.owners()[families.spread(families.sizes < n)]
    members = families.items[families.spread(families.sizes < n)]
    best, widths = 0.0, np.diff(laws.indptr)
    size = max(1, BLOCK // int(widths.max() + r))
    for start in range(0, len(members), size):
        rows, kin = members[start : start + size], family[start : start + size]
        law, stem = laws[owner[rows]], canonical(Ragged.from_rows(stems[rows]).matrix(n)) / r
        overlap = law.minimum(stem).sum(axis=1)
        # What j adds to the overlap is 0 for a j outside the law's support, if one is free.
        crowded = np.flatnonzero(widths[owner[rows]] + families.sizes[kin] >= n)
        for part in np.array_split(crowded, 1 + len(crowded) * n // BLOCK):
            gain = np.clip((law[part] - stem[part]).toarray(), 0, 1 / r)
            sizes = families.sizes[kin[part]]
            taken = added[families.items[ranges(families.ptr[kin[part]], sizes)]]
            gain[np.repeat(np.arange(len(part)), sizes), taken] = np.inf
            overlap[part] += gain.min(axis=1)
        best = max(best, 1 - float(overlap.min()))
    return best
