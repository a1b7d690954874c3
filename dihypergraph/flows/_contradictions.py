"""The error for a period that has no fit, with the plainest cause that can be proved.

A *certificate* is a u with Aᵀu ≤ 0 on the live hyperedges, and b·u > 0. Flows that met the counts
would give b·u = f·Aᵀu ≤ 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import DiHypergraphError, InfeasibleError
from dihypergraph._types import Array
from dihypergraph.flows._counts import SIDES, Counts, Names
from dihypergraph.flows._programmes import sharpest_contradiction
from dihypergraph.flows._solve import PeriodError, Settings
from dihypergraph.flows._stack import Stack
from dihypergraph.numerics._floats import ROUNDING
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.solver._fit import Fit, stalled

_NAMED = 4  # counts on each side of a contradiction


def amount(value: float, digits: int = 6) -> str:
    """A count in a message."""
    return f"{value:,.0f}" if 10**digits <= value < 1e15 else f"{value:,.{digits}g}"


def explain(
    failure: PeriodError, names: Names, counts: Counts, weights: Array, settings: Settings
) -> DiHypergraphError:
    """The error that the user sees."""
    period = _Period(names, counts, weights, failure.period)
    if not settings.relax:
        for rows, u, cause in period.causes(failure.proof, max(settings.tol, ROUNDING) / 2):
            counted = names.of(rows[u != 0])
            error = InfeasibleError(
                f"No flows meet the counts{names.where(failure.period)}: {cause}. Correct them, or "
                "give relax=0.1 for the flows that come nearest. The proof is in this error's "
                ".certificate.",
                dict.fromkeys(label for name, label in counted if name in SIDES),
                dict(zip(counted, u[u != 0].tolist(), strict=True)),
            )
            error.period = names.periods and names.periods[failure.period]
            return error
    potentials = np.zeros(counts.members.shape[1])
    potentials[period.rows] = 0 if failure.theta is None else failure.theta
    history = np.ones(1) if failure.history is None else failure.history
    fit = Fit("newton", "rate", history, None, potentials, settings.relax)
    reason = failure.reason or "the counts all but contradict each other"
    advice = (
        f"Raise max_iter or tol, or give {'a larger relax' if settings.relax else 'relax=0.1'}."
    )
    return stalled(fit, reason, settings.tol, advice, names.where(failure.period))


class _Period:
    """One period's problem, with the counts as they were given."""

    def __init__(self, names: Names, counts: Counts, weights: Array, period: int) -> None:
        self._names, self._counts = names, counts.take(np.array([period]))
        self._stack = Stack.of(self._counts, weights)
        self.rows = self._counts.values.items[self._stack.entries.items]
        self._b, self._members = self._counts.b[self._stack.entries.items], self._stack.members

    def causes(self, proof: Array | None, margin: float) -> Iterator[tuple[Array, Array, str]]:
        """Certificates, the plainest first: the rows that each goes by, its u, and its words."""
        if len(self._stack.unreached):
            yield self._unreached(self._stack.unreached[0])
        for guess, words in self._guesses(proof):
            u = _made_exact(self._members, self._b, guess)
            if self._b @ u > margin * (self._b @ np.abs(u)):
                yield self.rows, u, words or self._clash(u)

    def _guesses(self, proof: Array | None) -> Iterator[tuple[Array, str]]:
        yield from self._sums()
        for u in (sharpest_contradiction(self._members, self._b), proof):
            if u is not None:
                yield u, ""

    def _unreached(self, entry: int) -> tuple[Array, Array, str]:
        row = self._counts.values.items[entry]
        why = "no hyperedge adds to it"
        if (self._counts.members.indices == row).any():
            why = "each hyperedge that adds to it has weight 0, or is in a count of 0"
        words = f"{self._names.describe(row)} is {amount(self._counts.b[entry])}, but {why}"
        return np.array([row]), np.ones(1), words

    def _sums(self) -> Iterator[tuple[Array, str]]:
        """One argument may add up to more than another allows."""
        marks = self._names.marks(self.rows)
        for small, large in permutations(marks, 2):
            x, y = self._members @ marks[small], self._members @ marks[large]
            if not y.any() or y[x == 0].any():
                continue
            best = np.argmax(y / np.where(x > 0, x, 1))
            sums = {name: float(self._b @ marks[name]) for name in marks if name in (small, large)}
            digits = next(
                (d for d in (6, 12) if len({f"{v:.{d}g}" for v in sums.values()}) > 1), 17
            )
            (first, one), (second, other) = ((n, amount(v, digits)) for n, v in sums.items())
            verb = "is" if second == "total" else "to"
            words = f"{first} sums to {one} but {second} {verb} {other}"
            if x[best] != y[best]:
                words += (
                    f", and a hyperedge adds at most {y[best] / x[best]:.3g} to {large} for each 1 "
                    f"that it adds to {small}"
                )
            yield x[best] * marks[large] - y[best] * marks[small], words

    def _clash(self, u: Array) -> str:
        """Name the counts that weigh most on each side of a certificate."""

        def listed(shares: Array) -> str:
            order = np.argsort(-shares, kind="stable")[: np.sum(shares > 1e-9 * shares.max())]
            text = ", ".join(
                f"{self._names.describe(self.rows[at])} = {amount(self._b[at], 12)}"
                for at in order[:_NAMED]
            )
            return text + f" and {len(order) - _NAMED:,} more" * (len(order) > _NAMED)

        return (
            f"the hyperedges that could make up {listed(self._b * u)} would add too much to "
            f"{listed(-self._b * u)}"
        )


def _made_exact(members: sp.csr_array, b: Array, u: Array) -> Array:
    """Change u a little, so that Aᵀu ≤ 0 holds in exact arithmetic."""
    if (members.data % 1 == 0).all() and u.any():  # then whole numbers add up without rounding
        whole = np.round(u / np.abs(u).max() * 5040)
        if (
            np.allclose(whole / 5040, u / np.abs(u).max(), 1e-11, 0)
            and (members @ whole).max() <= 0
        ):
            return whole / np.gcd.reduce(whole.astype(int))
    rows = Ragged(members.indptr, members.indices)
    rounding = 4 * np.finfo(float).eps * (rows.sizes + 2) * (members @ np.abs(u))
    excess = rows.spread(np.maximum(members @ u + rounding, 0))
    # A hyperedge's excess is taken off the count at which that costs b·u least.
    costs = np.append(b[rows.items] / members.data, np.inf)
    cheapest = np.flatnonzero(costs[:-1] == rows.spread(np.minimum.reduceat(costs, rows.ptr[:-1])))
    cheapest = cheapest[np.unique(rows.owners()[cheapest], return_index=True)[1]]
    cuts = np.zeros(len(u))
    np.maximum.at(cuts, rows.items[cheapest], (excess / members.data)[cheapest])
    return u - cuts
