"""Learning the weights from many periods, by expectation–maximisation with a prior."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array
from dihypergraph.flows.counts._counts import Counts, Names
from dihypergraph.flows.solving._solve import FlowSolution
from dihypergraph.flows.solving._stack import Stack, plan
from dihypergraph.numerics._anderson import Anderson
from dihypergraph.numerics._floats import TINY
from dihypergraph.numerics._sparse import scale_rows

PRIOR = 0.1  # how much the flows under the given weights count, beside those under the learned
# The weights have converged once a round changes them by this share, in the 1-norm.
_CHANGE = 1e-4
_MEMORY = 8
# Anderson's acceleration may work through this many entries of A, within these limits on its
# rounds. Under the default prior, real data settles within the lower limit.
_ANDERSON_WORK, _ANDERSON_ROUNDS = 1e6, (30, 200)
_MOST_MOMENTUM = 0.99
_ROUGH = 1e-6  # a tolerance of the fits that is far finer than the change in the weights
# After this many extra rounds, stop if convergence would take over three times as many more.
_PATIENCE, _COSTLY_PATIENCE = 600, 150
_COSTLY = 50_000  # entries of A, over all periods
_ENDLESS = 1e6  # if Σw grows by this factor, it is diverging


def learn_weights(
    solve: Callable[[Array, Array | None, float], FlowSolution],
    given: Array,
    prior: float,
    counts: Counts,
) -> tuple[Array, FlowSolution]:
    """Find w = (Σ_t f_t(w) + prior Σ_t f_t(given)) / (1 + prior), and give it with its fit.

    ``solve`` fits all periods under some weights, from some potentials, and to at least some
    tolerance. Anderson's acceleration of the rounds is the quickest near a solution. It works on
    √w, where small and large weights settle at more nearly one pace. But it is also drawn to points
    that plain rounds only pass slowly. So if it takes long, momentum takes over, on rough fits.
    """
    found = solve(given, None, 0)
    weights, histories, start = found.flows, [found.history], None
    floor = prior / (1 + prior) * weights
    mixer, momentum = Anderson(_MEMORY, len(given)), _Momentum()
    slowness, entries = max(PRIOR / prior, 1) ** 0.5, counts.members.nnz * len(counts.values)
    switch = int(np.clip(_ANDERSON_WORK / max(entries, 1), *_ANDERSON_ROUNDS) * slowness)
    patience = int((_COSTLY_PATIENCE if entries > _COSTLY else _PATIENCE) * slowness)
    records = [np.inf]  # the least relative change so far, after each round
    first, last, tol = weights.sum(), np.inf, 0.0
    while weights.sum() <= _ENDLESS * first and not _is_hopeless(records[switch:], patience):
        found = solve(weights, start, tol)
        histories.append(found.history)
        image, start = found.flows / (1 + prior) + floor, found.potentials
        change = np.abs(image - weights).sum()
        if change <= _CHANGE * weights.sum():
            if not tol:
                found.history = np.concatenate(histories)
                return weights, found
            tol = 0  # refit these weights to the full tolerance
            continue
        records.append(min(records[-1], change / weights.sum()))
        if len(records) > switch:
            weights, tol = momentum.next(weights, image), _ROUGH
        else:
            if change > 2 * last:
                mixer.restart()
            root = np.sqrt(image)
            weights = np.maximum(mixer.next(root, root - np.sqrt(weights)), 0) ** 2
        # No fixed point is below the prior's part, and a weight of 0 could never come back.
        weights, last = np.maximum(weights, floor), change
    advice = f"Give prior={10 * prior:g}, which holds them nearer to the given ones."
    if _has_uncounted(counts, given):
        advice = "That of a hyperedge in no count can grow for ever. Give total= for every period."
    trouble = f"they still change by {records[-1]:.2g} of their sum"
    if weights.sum() > _ENDLESS * first:
        trouble = f"their sum has grown over {_ENDLESS:,.0f} times"
    raise ConvergenceError(
        f"The learned weights do not settle: after {len(histories)} rounds {trouble}. {advice}"
    )


class _Momentum:
    """Nesterov's momentum on log w, which starts afresh when a round turns against it."""

    def __init__(self) -> None:
        self._last: Array | None = None
        self._run = 0

    def next(self, weights: Array, image: Array) -> Array:
        """The next weights, from these and from what a plain round makes of them."""
        last, self._last = image if self._last is None else self._last, image
        root = np.sqrt(image)
        self._run = self._run + 1 if (root - np.sqrt(weights)) @ (root - np.sqrt(last)) > 0 else 0
        share = min(self._run / (self._run + 3), _MOST_MOMENTUM)
        return image * np.clip(((image + TINY) / (last + TINY)) ** share, 1 / np.e, np.e)


def _is_hopeless(records: list[float], patience: int) -> bool:
    if len(records) <= patience:
        return False
    gain = records[-1] / records[-patience // 2]
    return records[-1] * gain**6 > _CHANGE


def _has_uncounted(counts: Counts, weights: Array) -> bool:
    """Whether in some period a live hyperedge is in no count."""
    stacks = (Stack.of(counts.take(periods), weights) for periods in plan(counts))
    return any((np.diff(stack.members.indptr) == 0).any() for stack in stacks)


def fix_the_total(names: Names, counts: Counts, weights: Array) -> bool:
    """Whether each period's counts fix its Σ_e f_e: whether some u has Aᵀu = 1."""
    from scipy.sparse.linalg import lsqr

    for periods in plan(counts):
        subset = counts.take(periods)
        stack = Stack.of(subset, weights)
        rows, starts = subset.values.items[stack.entries.items], stack.edges.ptr[:-1]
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
