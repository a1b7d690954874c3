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

_PRIOR = 0.1  # how much the flows under the given weights count, beside those under the learned
_CHANGE = 1e-4  # of Σw in the 1-norm, at which the weights have settled
_MEMORY = 8
_PATIENCE = 50  # rounds in a row that may fail to lower the change by a hundredth


def learn_weights(
    solve: Callable[[Array, Array | None], Solution], given: Array
) -> tuple[Array, Solution]:
    """Find w = (Σ_t f_t(w) + 0.1 Σ_t f_t(given)) / 1.1, and give it with its fit.

    ``solve`` fits all periods under some weights, from some potentials. The rounds are accelerated
    on √w, where small and large weights settle at more nearly one pace.
    """
    found = solve(given, None)
    weights, histories, start = found.flows, [found.history], None
    prior, mixer = _PRIOR * weights, Anderson(_MEMORY, len(given))
    last, least, idle = np.inf, np.inf, 0
    while idle < _PATIENCE:
        found = solve(weights, start)
        histories.append(found.history)
        image, start = (found.flows + prior) / (1 + _PRIOR), found.potentials
        change = np.abs(image - weights).sum()
        if change <= _CHANGE * weights.sum():
            found.history = np.concatenate(histories)
            return weights, found
        least, idle = (change, 0) if change < 0.99 * least else (least, idle + 1)
        if change > 2 * last:
            mixer.restart()
        roots = mixer.next(np.sqrt(image), np.sqrt(image) - np.sqrt(weights))
        # No fixed point is below the prior's part, and a weight of 0 could never come back.
        weights, last = np.maximum(np.maximum(roots, 0) ** 2, prior / (1 + _PRIOR)), change
    raise ConvergenceError(
        f"The learned weights do not settle: after {len(histories)} rounds they still change by "
        f"{change / weights.sum():.2g} of their sum. That of a hyperedge in no count can grow for "
        "ever. Give total= if you have not, or leave learn out."
    )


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
