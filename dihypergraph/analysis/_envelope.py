"""Bounds on where one step can take any distribution in a box.

A box is a pair of vectors l ≤ q ≤ u. With ε = 1 − Σl, every q in it is l + ε z for a distribution
z ≤ (u − l) / ε. So each member of a tail is drawn either from l, which is known, or from z, which
is *free*. The tails with no free member give a known vector, those with one give a matrix times z,
and the rest are bounded by a matrix times z. ``docs/model.md`` has the proof.

There are three levels of cost. Each class here tightens the bounds of `Envelope`, the cheapest.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._laws import BLOCK, StochasticRows, batches
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import canonical

MOST_TENSOR_ENTRIES = 300_000  # in the dense tensors of all tail sizes together
# The most entries of the largest tensor, when it is used as a last resort and sorted only once.
_MOST_PRESORTED = 10_000_000
MOST_MATRIX_NODES = 1000  # for bounds that are n × n matrices
_MOST_MATRIX_WORK = 5e7  # multiplications that it may take to make one such matrix
_MOST_KEPT_ENTRIES = 10_000_000  # of the matrices that are kept, one for each tail size
_SORTING = 10  # multiplications that take as long as sorting one entry


@dataclass(frozen=True, eq=False)
class Boxes:
    """Sets of distributions, each between a row of ``lower`` and that row of ``upper``."""

    lower: Array  # (boxes, nodes)
    upper: Array

    @classmethod
    def simplex(cls, n: int) -> Boxes:
        """The one box that holds every distribution."""
        return cls(np.zeros((1, n)), np.ones((1, n)))

    def __len__(self) -> int:
        return len(self.lower)

    @cached_property
    def free(self) -> Array:
        """ε: the mass that ``lower`` does not place, of shape (boxes, 1)."""
        return np.maximum(1 - self.lower.sum(axis=1, keepdims=True), np.finfo(float).eps)

    @cached_property
    def caps(self) -> Array:
        """The most that z can have at each node."""
        return np.clip((self.upper - self.lower) / self.free, 0, 1)

    @property
    def width(self) -> float:
        """The sum of the lengths of all sides."""
        return float((self.upper - self.lower).sum())

    def hull(self) -> Boxes:
        """The least box that holds them all."""
        return Boxes(self.lower.min(axis=0, keepdims=True), self.upper.max(axis=0, keepdims=True))

    def within(self, box: Boxes) -> Boxes:
        """What each shares with one ``box`` and with the simplex, unless that is nothing."""
        lower, upper = np.maximum(self.lower, box.lower), np.minimum(self.upper, box.upper)
        # The others hold at least their lower ends and at most their upper ones.
        rounding = 64 * np.finfo(float).eps
        spare = 1 - lower.sum(axis=1, keepdims=True) + rounding
        upper = np.minimum(upper, lower + spare)
        excess = upper.sum(axis=1, keepdims=True) * (1 + rounding) - 1
        lower = np.maximum(lower, upper - excess)
        kept = (lower <= upper).all(axis=1)
        return Boxes(lower[kept], upper[kept])

    def cut(self, number: int) -> Boxes:
        """At least ``number`` pieces that cover this one box, by halving their longest sides."""
        pieces = self
        for _ in range(2 * number.bit_length()):  # pieces that miss the simplex drop out
            if len(pieces) >= number:
                break
            sides = pieces.upper - pieces.lower
            longest = np.arange(sides.shape[1]) == sides.argmax(axis=1, keepdims=True)
            middle = pieces.lower + sides / 2
            pieces = Boxes(
                np.vstack([pieces.lower, np.where(longest, middle, pieces.lower)]),
                np.vstack([np.where(longest, middle, pieces.upper), pieces.upper]),
            ).within(self)
        return pieces


def least_mean(values: Array, caps: Array) -> Array:
    """The least of ``values @ z`` over the distributions z ≤ ``caps``: fill the smallest first.

    ``values`` is of shape (boxes, rows, nodes), and ``caps`` of shape (boxes, nodes).
    """
    order = np.argsort(values)
    room = np.take_along_axis(caps[:, None], order, axis=2)
    return _filled(np.take_along_axis(values, order, axis=2), room)


def _filled(ascending: Array, room: Array) -> Array:
    """The mean of each row of values, if one unit of mass fills their ``room`` from the left."""
    z = np.cumsum(room, axis=-1)
    z -= room
    return np.einsum("...i,...i", ascending, np.clip(np.subtract(1, z, out=z), 0, room, out=z))


class _Expansion(NamedTuple):
    """F around the lower end l of one box, by the number of free members in a tail."""

    known: Array  # (nodes,): what the tails with none deliver
    gross: Array  # (nodes,): the size of the terms in that sum, to which its rounding is relative
    gradient: sp.csr_array  # (contexts, nodes): ∂m_c/∂q_i at l
    itself: float  # Σ_r Λ_r s^(r−1): how much the free member's own row of B counts
    others: float  # Σ_r Λ_r (r − 1) s^(r−2): how much lB, from the other members, counts
    crowded: Array  # (tail sizes,): the chance of a tail of that size with two or more


class Envelope:
    """The cheapest level: of the tails with a free member, count only those that jump."""

    detail = "its jumps alone"
    takes_pieces = False  # whether `image` serves several boxes at once

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.contexts = kernel, kernel.contexts
        self.sizes = np.array(list(self.contexts.size_weights))
        self.shares = np.array(list(self.contexts.size_weights.values()))
        # A sum of k terms is off by at most k roundings of the terms' size. The longest sums at a
        # node go over its listings in tails, and over the contexts or, with back-off, hyperedges.
        # The last count allows for the logarithms by which products over a tail are taken.
        firing = len(self.contexts.rows if kernel.rule.parts else self.contexts)
        listings = np.bincount(self.contexts.tails.items).max()
        terms = listings + firing + kernel.n + 1000 * self.sizes.max()
        self.error = np.finfo(float).eps * terms * (self.shares @ self.sizes)

    @property
    def cost(self) -> float:
        """About how many multiplications the image of one box takes."""
        return self.kernel.entries + _SORTING * (len(self.contexts.tails.items) + self.kernel.n)

    def image(self, boxes: Boxes) -> Boxes:
        """For each box, one that holds F(q) for every q in it."""
        lower, free, rho = boxes.lower[0], boxes.free.item(), self.kernel.rule.rho
        terms = self._expand(lower, free)
        if rho is None:
            return self._widened(terms.known, np.ones(len(lower)), terms.gross)
        chance = free * self._jumps_of_one(terms, lower).min() + self._crowded_jumps(terms.crowded)
        return self._widened(terms.known + chance * rho, np.ones(len(rho)), terms.gross + rho)

    def _widened(self, lower: Array, upper: Array, gross: Array | float) -> Boxes:
        """Allow for rounding. It is subtracted, as a factor would leave a true 0 positive."""
        margin = self.error * gross
        return Boxes(np.atleast_2d(lower - margin), np.atleast_2d(upper + margin))

    def _crowded(self, free: Array | float) -> Array:
        """For each size r, the chance of a tail of that size with two or more free members."""
        r, s = self.sizes, 1 - free
        return self.shares * np.maximum(1 - s**r - r * s ** (r - 1) * free, 0) * (r > 1)

    def _expand(self, lower: Array, free: float) -> _Expansion:
        kernel, r, s = self.kernel, self.sizes, 1 - free
        mass, itself = self.contexts.mass(lower), self.shares @ s ** (r - 1)
        fired = kernel.main.deliver(mass)
        return _Expansion(
            known=fired + kernel.rule.resolve(itself * lower, mass),
            gross=fired + kernel.rule.resolve(itself * lower, np.zeros(len(mass))),
            gradient=self.contexts.mass_gradient(lower),
            itself=itself,
            others=self.shares @ ((r - 1) * s ** np.maximum(r - 2, 0)),
            crowded=self._crowded(free),
        )

    @cached_property
    def _member_jumps(self) -> Array:
        return self.kernel.rule.member_jumps()

    @cached_property
    def _extra_jumps(self) -> Array:
        """How much likelier each context is to jump than it would be if it dangled."""
        jumps = 0 if self.kernel.main.jumps is None else self.kernel.main.jumps
        return jumps - self.contexts.tail_shares @ self._member_jumps

    def _jumps_of_one(self, terms: _Expansion, lower: Array) -> Array:
        """The share of ρ in the matrix of the tails with one free member, by that member."""
        alone = self._member_jumps
        dangling = terms.itself * alone + terms.others * (lower @ alone)
        return dangling + self._extra_jumps @ terms.gradient

    @cached_property
    def _limits(self) -> Array:
        """Four rows, with a column for each tail size. `_crowded_jumps` names them."""
        contexts, columns = self.contexts, []
        # By the AM–GM inequality, a context is likeliest where q equals its own t_c.
        shares = canonical(contexts.tail_shares)
        log_peaks = self.contexts.log_multiplicity + contexts.tails.sizes * (
            Ragged(shares.indptr, shares.indices).sum(shares.data * np.log(shares.data))
        )
        for r, span in contexts.spans.items():
            least = dangling = self.kernel.main.overlap(span)
            if r in contexts.dangling_counts:
                dangling = self._member_jumps.min()
            # Two draws from z coincide with chance Σz² ≥ 1/n. If no context repeats a member, the
            # tail then dangles.
            coincide = np.diff(contexts.members(r)).all() / contexts.n
            columns.append(
                [min(least, dangling), dangling, coincide, np.exp(log_peaks[span]).sum()]
            )
        return np.transpose(columns)

    def _crowded_jumps(self, crowded: Array) -> Array:
        """The least chance that a tail has two or more free members, and jumps."""
        of_any, of_dangling, coincide, most_listed = self._limits
        dangling = np.maximum(coincide * crowded, crowded - most_listed)
        return crowded @ of_any + dangling @ (of_dangling - of_any)

    def _bounds(
        self, boxes: Boxes, known: Array, single: Array, crowded: Array, gross: Array | float
    ) -> Boxes:
        """The image, from the terms of F with no free member, with one, and with more.

        ``single`` is a matrix for each box, with a column for the free member. ``crowded`` has
        twice the rows: a bound from below on the last terms, and then one on their negatives.
        """
        n, rho = self.kernel.n, self.kernel.rule.rho
        least = least_mean(np.hstack([single, -single]) + crowded, boxes.caps)
        lower, upper = known + least[:, :n], known - least[:, n:]
        if rho is not None:
            # The bound by jumps holds for the mean over z, not for each free member. So it can be
            # compared with the other only here, and not entry by entry.
            jumps = self._crowded_jumps(self._crowded(boxes.free))[:, None] * rho
            lower = np.maximum(lower, known + least_mean(single, boxes.caps) + jumps)
        return self._widened(lower, upper, gross)


class MatrixEnvelope(Envelope):
    """Bound a tail with several free members by the extremes over all tails that hold the first."""

    detail = "the least and greatest chances after each node"

    @property
    def cost(self) -> float:
        """About how many multiplications the image of one box takes."""
        return _matrix_work(self.kernel) + 3 * _SORTING * self.kernel.n**2

    def image(self, boxes: Boxes) -> Boxes:
        """For each box, one that holds F(q) for every q in it."""
        lower, free, alone = boxes.lower[0], boxes.free.item(), self._alone
        terms = self._expand(lower, free)
        completing = sp.csr_array(terms.gradient.T)
        single = (completing @ self._laws.sparse).toarray()
        if alone.sparse.nnz:
            dangling = terms.itself * np.eye(len(lower)) + terms.others * lower
            dangling -= (completing @ self.contexts.tail_shares).toarray()
            single += dangling @ alone.sparse.toarray()
        if (rho := self.kernel.rule.rho) is not None:
            single += np.outer(self._jumps_of_one(terms, lower), rho)
        weights = np.bincount(self._slots, terms.crowded)
        crowded = np.tensordot(weights, self._extremes, 1)
        # The entries of the matrices are at most ε each. 2/n allows for the rounding of ε itself.
        gross = terms.gross + free + 2 / len(lower)
        return self._bounds(boxes, terms.known, free * single.T[None], crowded, gross)

    @cached_property
    def _laws(self) -> StochasticRows:
        return self.kernel.main.laws(slice(None))

    @cached_property
    def _alone(self) -> StochasticRows:
        """B: a dangling tail's law is the mean of its members' rows."""
        return self.kernel.rule.laws(np.arange(self.kernel.n)[:, None])

    @cached_property
    def _slots(self) -> Array:
        """Which of `_extremes` serves each tail size. The rarest sizes may have to share one."""
        ranks = np.argsort(np.argsort(-self.shares * (self.sizes > 1), kind="stable"))
        return np.minimum(ranks, max(_MOST_KEPT_ENTRIES // (2 * self.kernel.n**2) - 1, 0))

    @cached_property
    def _extremes(self) -> Array:
        """Entry (j, i): the least chance of j after a tail that holds i; then minus the most."""
        n = self.kernel.n
        result = np.ones((self._slots.max() + 1, 2 * n, n))
        for r, slot in zip(self.sizes.tolist(), self._slots.tolist(), strict=True):
            if r > 1:
                least, most = self._extremes_of_size(r)
                np.minimum(result[slot], np.vstack([least.T, -most.T]), out=result[slot])
        return result

    def _extremes_of_size(self, r: int) -> tuple[Array, Array]:
        """Row i of each: the least and the most chance of each node after a tail that holds i."""
        n, members = self.kernel.n, self.contexts.members(r)
        is_new = np.diff(members, prepend=-1) > 0
        holders = Ragged.from_sizes(is_new.sum(axis=1), members[is_new])
        least, most = _listed_extremes(self._laws.take(self.contexts.spans[r]), holders)
        listed = np.bincount(holders.items, minlength=n)
        dangles = listed < min(math.comb(n + r - 2, r - 1), len(members) + 1)
        B = self._alone.dense()
        least[dangles] = np.minimum(least, (B + (r - 1) * B.min(axis=0)) / r)[dangles]
        most[dangles] = np.maximum(most, (B + (r - 1) * B.max(axis=0)) / r)[dangles]
        return least, most


def _listed_extremes(laws: StochasticRows, holders: Ragged) -> tuple[Array, Array]:
    """The least and the most of the laws that each node holds; 1 and 0 if it holds none."""
    n, owners = laws.sparse.shape[1], holders.owners()
    least, most, seen = np.ones(n * n), np.zeros(n * n), np.zeros(n * n, int)
    for part in batches(len(owners), max(BLOCK // n, laws.batch)):
        rows = laws.sparse[owners[part]]
        cells = np.repeat(holders.items[part] * np.int64(n), np.diff(rows.indptr)) + rows.indices
        np.minimum.at(least, cells, rows.data)
        np.maximum.at(most, cells, rows.data)
        seen += np.bincount(cells, minlength=n * n)
    # Where one of a node's laws has no entry, the least is 0.
    in_all = seen.reshape(n, n) == np.bincount(holders.items, minlength=n)[:, None]
    least, most = least.reshape(n, n) * in_all, most.reshape(n, n)
    if laws.jumps is not None and laws.rho is not None:
        rarest, likeliest = np.ones(n), np.zeros(n)
        np.minimum.at(rarest, holders.items, laws.jumps[owners])
        np.maximum.at(likeliest, holders.items, laws.jumps[owners])
        least += np.outer(rarest, laws.rho)
        most += np.outer(likeliest, laws.rho)
    return least, most


class TensorEnvelope(Envelope):
    """Bound the free members of a tail one after another, on the dense tensors."""

    detail = "its dense tensors"
    takes_pieces = True

    @property
    def cost(self) -> float:
        """About how many multiplications the image of one box takes."""
        return 2 * _SORTING * _tensor_entries(self.kernel)

    @cached_property
    def _tensors(self) -> dict[int, Array]:
        """For each size r, Λ_r times the law of every ordered tail, flat, the next node first."""
        n = self.kernel.n
        return {
            r: share
            * self.kernel.transitions(np.arange(n**r)[:, None] // n ** np.arange(r) % n)
            .dense()
            .T.ravel()
            for r, share in self.contexts.size_weights.items()
        }

    @cached_property
    def _presorted(self) -> tuple[Array, Array]:
        """The largest tensor sorted along its last place, and the order that sorts it."""
        rows = self._tensors[self.sizes.max()].reshape(-1, self.kernel.n)
        order = np.argsort(rows)
        return np.take_along_axis(rows, order, axis=1), order

    def image(self, boxes: Boxes) -> Boxes:
        """For each box, one that holds F(q) for every q in it."""
        (number, n), largest = boxes.lower.shape, self.sizes.max()
        # terms[k] is the part of F with k free members: a tensor with a place for each of them.
        terms = [np.zeros((number, n ** (k + 1))) for k in range(largest)]
        for r, tensor in self._tensors.items():
            part = tensor[None]
            for k in range(r, -1, -1):
                if k < largest:
                    terms[k] += math.comb(r, k) * boxes.free**k * part
                if k:
                    part = (part.reshape(len(part), -1, n) @ boxes.lower[:, :, None])[:, :, 0]
        # The term with all members free is the largest tensor, scaled. So its order never changes.
        values, order = self._presorted
        room = boxes.caps.take(order, axis=1)
        least, most = _filled(values, room), _filled(values[:, ::-1], room[:, :, ::-1])
        crowded: Array = boxes.free**largest * np.hstack([least, -most])
        # As in Horner's rule, add the term with one free place fewer, and bound its last one.
        for term in terms[:1:-1]:
            both = crowded + np.hstack([term, -term])
            crowded = least_mean(both.reshape(number, -1, n), boxes.caps)
        single = terms[1].reshape(number, n, n)
        return self._bounds(boxes, terms[0], single, crowded.reshape(number, -1, n), 1.0)


def _tensor_entries(kernel: Kernel) -> int:
    return sum(kernel.n ** (r + 1) for r in kernel.contexts.size_weights)


def _matrix_work(kernel: Kernel) -> float:
    """The multiplications in the matrix of the tails with one free member."""
    sizes = kernel.contexts.tails.sizes
    by_member = kernel.rule.stays or bool(kernel.rule.parts)
    return float(sizes @ (kernel.main.links.row_entries() + by_member * sizes))


def tightest_envelope(kernel: Kernel) -> Envelope:
    """The level with the tightest bounds that are affordable for a nonlinear walk."""
    if _tensor_entries(kernel) <= MOST_TENSOR_ENTRIES:
        return TensorEnvelope(kernel)
    if kernel.n <= MOST_MATRIX_NODES and _matrix_work(kernel) <= _MOST_MATRIX_WORK:
        return MatrixEnvelope(kernel)
    return Envelope(kernel)


def last_resort(tried: Envelope) -> Envelope | None:
    """The dense level, where it is too costly to begin with but can be had if ``tried`` stalls."""
    entries = _tensor_entries(tried.kernel)
    is_affordable = entries <= _MOST_PRESORTED and entries <= MOST_TENSOR_ENTRIES * tried.kernel.n
    return TensorEnvelope(tried.kernel) if is_affordable and not tried.takes_pieces else None
