"""The line search of a `FlowDual`, which gives each period a step length of its own.

A length at which no flow grows more than e-fold is sure to go downhill. From there it is doubled
while the dual falls. It may pass 1 where flows are vanishing: a Newton step only divides those by
e, and whole-number counts make many of them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from dihypergraph._types import Array
from dihypergraph.flows.solving._dual import FlowDual, FlowPoint
from dihypergraph.numerics._floats import ROUNDING
from dihypergraph.numerics._ragged import Ragged

_VANISHING = 0.5  # a step that lowers some log f_e by more may be on its way to f_e = 0
# One step may lower the logarithm of a flow by at most this, unless the flow is negligible.
_DEEPEST = 40.0
# The longest move of θ in one step. Beyond it, rounding would change the flows.
_FARTHEST = 1e8
_MOST_LOG = 300.0  # caps the logarithm of a trial term, against overflow


class _Terms(NamedTuple):
    """Along a step, the dual is a linear part plus terms size × exp(length × rate)."""

    periods: Ragged  # the terms of each
    logs: Array  # of the sizes
    sizes: Array
    rates: Array

    def excess(self, chosen: Array, lengths: Array) -> Array:
        """How far the terms of each ``chosen`` period lie above their tangent."""
        rows = self.periods if len(chosen) == len(self.periods) else self.periods.take(chosen)
        which = slice(None) if rows is self.periods else rows.items
        x = self.rates[which] * rows.spread(lengths)
        terms = self.sizes[which] * (np.expm1(np.minimum(x, _MOST_LOG)) - x)
        if x.max() > _DEEPEST:  # then a size that has underflowed may count again
            far = np.flatnonzero(x > _DEEPEST)
            terms[far] = np.exp(np.minimum(self.logs[which][far] + x[far], _MOST_LOG))
        return rows.sum(terms)


def search_by_period(dual: FlowDual, point: FlowPoint, step: Array) -> tuple[FlowPoint, float]:
    """The new point, and the share of the step that the worst period took."""
    parts = [_Terms(dual.edges, point.log_flows, point.flows, dual.products.times(step))]
    if dual.epsilon.any():
        inverse = 1 / np.where(dual.epsilon > 0, dual.epsilon, 1)  # an exact count's rate is 0
        logs = np.log(dual.b * inverse) - dual.epsilon * point.theta
        parts.append(_Terms(dual.counts, logs, point.wanted * inverse, -dual.epsilon * step))
    rise = np.max([_largest(part.periods, part.rates) for part in parts], axis=0)
    longest = np.minimum(
        _longest(dual, parts[0]), _FARTHEST / np.maximum(_largest(dual.counts, np.abs(step)), 1)
    )
    lengths = np.minimum(1 / np.maximum(rise, 1), longest)
    slopes = dual.counts.sum(point.gradient * step)

    def change(chosen: Array, lengths: Array) -> Array:
        """The change in the dual, summed so that no large terms cancel."""
        return slopes[chosen] * lengths + sum(part.excess(chosen, lengths) for part in parts)

    chosen = np.flatnonzero(lengths < longest)
    best = change(chosen, lengths[chosen]) if len(chosen) else slopes[:0]
    while len(chosen):
        now = lengths[chosen]
        trial = np.minimum(np.where(now < 1, np.minimum(2 * now, 1), 2 * now), longest[chosen])
        found = change(chosen, trial)
        better = found < best
        lengths[chosen[better]] = trial[better]
        going = better & (trial < longest[chosen])
        chosen, best = chosen[going], found[going]
    moved = dual.move(point, step * dual.counts.spread(lengths))
    return moved, float(lengths[point.errors.argmax()])


def _largest(periods: Ragged, values: Array) -> Array:
    return np.maximum.reduceat(values, periods.ptr[:-1])


def _longest(dual: FlowDual, flows: _Terms) -> Array:
    """The longest step to try in each period, going by the flows that have not vanished yet."""
    if flows.rates.min() > -_VANISHING:
        return np.ones(len(flows.periods))
    floor = ROUNDING * np.minimum.reduceat(dual.b, dual.counts.ptr[:-1])
    fall = _largest(flows.periods, -flows.rates * (flows.sizes > flows.periods.spread(floor)))
    return np.where(fall > _VANISHING, _DEEPEST / np.maximum(fall, _VANISHING), 1)
