"""A start for one large period, from the flows that single counts decide.

A count with one hyperedge fixes that flow. A count that the fixed flows use up empties its other
hyperedges. Each may lead to more of both, and in heavy-tailed data that decides most flows. They
are also the ones that conjugate gradients find hardest. So only the *core* that is left is solved
for, and the other potentials follow from it, last found first.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dihypergraph._types import Array
from dihypergraph.flows.solving._dual import FlowDual
from dihypergraph.numerics._floats import ROUNDING
from dihypergraph.numerics._ragged import Ragged

_MOST_ROUNDS = 300  # a chain is peeled two links at a time, and its factors are cheap anyway
_USED_UP = 100 * ROUNDING  # a count is used up once only this share of it is left
_EMPTY = 1e-18  # a flow of 0 is stored as this share of the least count


class _Round(NamedTuple):
    """Counts that were peeled together, with the hyperedges that each decides, and their flows."""

    counts: Array
    edges: Ragged
    flows: Array


def peeled_start(dual: FlowDual, solve: Callable[[FlowDual], Array]) -> Array | None:
    """Potentials that should meet the counts, or ``None`` if none peels or they disagree."""
    degrees = np.bincount(dual.members.indices, minlength=len(dual.b))
    if degrees.min() > 1:
        return None
    rounds, left, is_open = _peel(dual, degrees)
    core = (degrees > 0) & (left > _USED_UP * dual.b)
    if (np.abs(left) > _USED_UP * dual.b)[~core].any():
        return None
    theta = np.zeros(len(dual.b))
    if core.any():
        theta[core] = solve(dual.part(np.flatnonzero(is_open), np.flatnonzero(core), left[core]))
    for peeled, rows, flows in reversed(rounds):  # each θ gives its hyperedges their flows
        lacking = np.log(flows) - dual.log_a[rows.items] - dual.members[rows.items] @ theta
        shifts = np.minimum.reduceat(lacking / rows.all_values, rows.ptr[:-1])
        theta[peeled] = np.where(flows[0] > _EMPTY * dual.b.min(), shifts, np.minimum(shifts, 0))
    return theta


def _peel(dual: FlowDual, degrees: Array) -> tuple[list[_Round], Array, Array]:
    """The rounds, what is left of each count, and a mark on the hyperedges that are still open.

    ``degrees`` counts the open hyperedges of each count, and is kept up to date.
    """
    members, transposed = dual.members, dual.members.T.tocsr()
    by_count = Ragged(transposed.indptr, transposed.indices, transposed.data)
    left, is_open = dual.b.copy(), np.ones(members.shape[0], bool)
    rounds: list[_Round] = []
    while len(rounds) < _MOST_ROUNDS:
        used_up = np.flatnonzero((degrees > 0) & (left <= _USED_UP * dual.b))
        counts = used_up if len(used_up) else np.flatnonzero(degrees == 1)
        if not len(counts):
            break
        rows = by_count.take(counts)
        rows = rows.keep(is_open[rows.items])
        edges, first = np.unique(rows.items, return_index=True)
        if len(used_up):
            flows = np.full(len(rows.items), _EMPTY * dual.b.min())
        else:
            counts, rows = counts[first], rows.take(first)
            flows = left[counts] / rows.all_values
            left -= members[edges].T @ flows
        rounds.append(_Round(counts, rows, flows))
        is_open[edges] = False
        degrees -= np.bincount(members[edges].indices, minlength=len(degrees))
    return rounds, left, is_open
