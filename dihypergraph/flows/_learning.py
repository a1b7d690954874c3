"""Learning the weights from many periods, by expectation–maximisation with a prior."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array
from dihypergraph.flows._counts import Counts, Names
from dihypergraph.flows._solve import Solution
from dihypergraph.flows._stack import Stack, plan
from dihypergraph.numerics._anderson import Anderson
from dihypergraph.numerics._sparse import scale_rows

PRIOR = 0.1  # how much the flows under the given weights count, beside those under the learned
_CHANGE = 1e-4  # of Σw in the 1-norm, at which the weights have settled
_MEMORY = 8
_WANDERING = 50  # rounds in a row with no lower change, after which the acceleration is misled
_WANDERING_AGAIN = 10  # the same, once it has been
_PLAIN = 20  # rounds without it then, and twice as many each time
_MOST_ROUNDS = 3000
_ENDLESS = 1e3  # a growth of Σw that shows it to have no limit


def learn_weights(
    solve: Callable[[Array, Array | None], Solution], given: Array, prior: float, counts: Counts
) -> tuple[Array, Solution]:
    """Find w = (Σ_t f_t(w) + prior Σ_t f_t(given)) / (1 + prior), and give it with its fit.

    ``solve`` fits all periods under some weights, from some potentials. The rounds are accelerated
    on √w, where small and large weights settle at more nearly one pace. But acceleration is also
    drawn to points that plain rounds only pass slowly, so it pauses when it gains nothing.
    """
    found = solve(given, None)
    weights, histories, start = found.flows, [found.history], None
    floor, mixer = prior / (1 + prior) * weights, Anderson(_MEMORY, len(given))
    first, last, least, idle, plain, pause = weights.sum(), np.inf, np.inf, 0, 0, _PLAIN
    while len(histories) < _MOST_ROUNDS and weights.sum() <= _ENDLESS * first:
        found = solve(weights, start)
        histories.append(found.history)
        image, start = found.flows / (1 + prior) + floor, found.potentials
        change = np.abs(image - weights).sum()
        if change <= _CHANGE * weights.sum():
            found.history = np.concatenate(histories)
            return weights, found
        least, idle = (change, 0) if change < 0.99 * least else (least, idle + 1)
        if idle >= (_WANDERING if pause == _PLAIN else _WANDERING_AGAIN):
            plain, pause = pause, 2 * pause
        if plain or change > 2 * last:
            mixer.restart()
        if plain:
            plain, least, idle = plain - 1, np.inf, 0
        roots = mixer.next(np.sqrt(image), np.sqrt(image) - np.sqrt(weights))
        # No fixed point is below the prior's part, and a weight of 0 could never come back.
        weights, last = np.maximum(np.maximum(roots, 0) ** 2, floor), change
    advice = f"Give prior={10 * prior:g}, which holds them nearer to the given ones."
    if _has_uncounted(counts, given):
        advice = "That of a hyperedge in no count can grow for ever. Give total= for every period."
    raise ConvergenceError(
        f"The learned weights do not settle: after {len(histories)} rounds they still change by "
        f"{last / weights.sum():.2g} of their sum. {advice}"
    )


def _has_uncounted(counts: Counts, weights: Array) -> bool:
    """Whether in some period a live hyperedge is in no count."""
    stacks = (Stack.of(counts.take(periods), weights) for periods in plan(counts))
    return any((np.diff(stack.members.indptr) == 0).any() for stack in stacks)


def fix_the_total(names: Names, counts: Counts, weights: Array) -> bool:
    """Whether each period's counts fix its Σ_e f_e: whether some u has Aᵀu = 1."""
    from scipy.sparse.linalg import lsqr

    for periods in plan(counts):
        own = counts.take(periods)
        stack = Stack.of(own, weights)
        rows, starts = own.values.items[stack.entries.items], stack.edges.ptr[:-1]
        # Usually one argument adds the same amount for every hyperedge.
        is_open = np.ones(len(stack.periods), bool)
        for marks in names.marks(rows).values():
            added = stack.members @ marks
            least = np.minimum.reduceat(added, starts)
            is_open &= (least == 0) | (least < np.maximum.reduceat(added, starts))
        if is_open.any():
            matrix = stack.members[stack.edges.spread(is_open)].T.tocsr()
            matrix = scale_rows(matrix, np.maximum(matrix.power(2).sum(axis=1), 1e-300) ** -0.5).T
            u = lsqr(matrix, np.ones(matrix.shape[0]), atol=1e-10, btol=1e-10, iter_lim=2000)[0]
            if np.abs(matrix @ u - 1).max() > 1e-4:
                return False
    return True
