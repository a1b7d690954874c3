"""Whether every start leads to p: by the graph of a linear walk, and by an envelope otherwise."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from dihypergraph._display import Progress
from dihypergraph._errors import ConvergenceError, DiHypergraphError, count
from dihypergraph._types import Array, Verdict
from dihypergraph.analysis._envelope import Boxes, Envelope, last_resort, tightest_envelope
from dihypergraph.analysis._long_run import LongRun
from dihypergraph.analysis._orbits import distance
from dihypergraph.analysis._witnesses import Search
from dihypergraph.analysis._worst_start import distance_bounds
from dihypergraph.model._kernel import Kernel

_MOST_STEPS, _LEAST_STEPS = 10_000, 100  # the default budget, for the smallest and largest walks
_WORK = 2e10  # multiplications, which set the default budget between those two
_WORK_FOR_P = 2e9  # multiplications
_STALLED = 0.01  # the share by which the box must be able to shrink in the whole budget
_CUTTING_WORK = 3e8  # multiplications for the pieces of a box that has stalled
_FEWEST_PIECES, _MOST_PIECES = 8, 4096
# If a round of cutting leaves more than this share of the width, the next round uses more pieces.
_WORTHWHILE = 0.98
_NO_LIMIT = (
    "So it settles, but it is so nearly cut in parts that its limit could not be computed. That "
    "may be far from p. Fit it with teleport=."
)


@dataclass(frozen=True, eq=False, repr=False)
class Ergodicity:
    """Whether every start leads to p: the result of `Walk.ergodicity`.

    Read `verdict`. The result itself is neither true nor false, since the question may be open.

    Attributes
    ----------
    verdict : {"proved", "refuted", "open"}
        *Proved* means that every start ends within `eps` of p. That cannot exclude a second fixed
        point which is nearer to p than `eps`.
    reason : str
        Why, in plain words.
    eps : float
        The distance from p that was asked for, in the 1-norm.
    steps : int or None
        If proved, every start is within `eps` of p after this many steps, and stays there.
        It is ``None`` for a linear walk whose bounds ran out of steps.
    distances : numpy.ndarray
        At each time from 0, a bound on the distance from p over all starts. It holds whatever the
        verdict, and its last entry holds at all later times too. It may be just ``[2]``.
    lower, upper : numpy.ndarray
        Bounds on what each node can hold in the long run, from any start, in node order.
    witness : numpy.ndarray or None
        If refuted, a start that does not lead to p.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([([0, 0, 0], 0), ([0, 0, 1], 0), ([0, 1, 1], 1), ([1, 1, 1], 1)])
    >>> found = H.random_walk().ergodicity()  # the majority of three wins
    >>> found.verdict, found.witness
    ('refuted', array([1., 0.]))
    """

    verdict: Verdict
    reason: str
    eps: float
    distances: Array
    lower: Array
    upper: Array
    steps: int | None = None
    witness: Array | None = None

    def __bool__(self) -> NoReturn:
        raise DiHypergraphError(
            "An Ergodicity is neither true nor false, since the question may be open. Test "
            f".verdict == 'proved'; here it is {self.verdict!r}."
        )

    def __repr__(self) -> str:
        return textwrap.fill(
            f"<Ergodicity: {self.verdict}. {self.reason}>", 88, subsequent_indent="  "
        )


def chain_ergodicity(
    long_run: LongRun, p: Array | None, eps: float, max_steps: int | None, progress: bool
) -> Ergodicity:
    """The verdict on a linear walk. ``p`` is given if a fit chose it, and so it may be inexact."""
    chain = long_run.chain
    labels, closed = chain.classes
    labels = labels[: chain.n]
    bounds = np.array([2.0]), np.zeros(chain.n), 1.0 * closed[labels]
    if chain.forgets_its_start():
        reason, away, steps = "The walk is linear, with one closed class and no period.", 0.0, None
        try:
            limit = chain.limit(np.full(chain.n, 1 / chain.n))
        except ConvergenceError:
            if p is not None:  # then nothing shows that the limit is the p of the fit
                return Ergodicity("open", f"{reason} {_NO_LIMIT}", eps, *bounds)
        else:
            p = limit if p is None else p
            away = distance(limit, p)
            with Progress(progress, "Bounding", "steps", "within") as bar:
                distances = distance_bounds(long_run.kernel, p, away, eps, max_steps, bar.show)
            bounds = distances, limit, limit.copy()
            steps = len(distances) - 1 if distances[-1] <= eps else None
        if away > eps:
            return Ergodicity("open", f"{reason} {_too_loose(away)}", eps, *bounds)
        reason += " So every start converges to p."
        if steps is not None:
            reason += f" After {count(steps, 'step')}, each is within {eps:g} of it for good."
        return Ergodicity("proved", reason, eps, *bounds, steps=steps)
    if closed.sum() > 1:
        reason = f"The walk has {closed.sum():,} closed classes, and the witness stays in one."
    else:
        reason = f"The walk has period {chain.period}, so the witness cycles for ever."
    # Start in the closed class that holds least of p. Any one will do if p is spread over all.
    held = np.bincount(labels, p, len(closed))
    node = np.where(closed[labels], held[labels], np.inf).argmin()
    return Ergodicity("refuted", reason, eps, *bounds, witness=1.0 * (np.arange(chain.n) == node))


def _too_loose(away: float) -> str:
    return (
        f"Every start settles, but {away:.2g} from p: the fit is too loose for this eps. Fit with "
        "a smaller tol, or raise eps."
    )


class Proof:
    """A box that holds the distribution at the present step, whatever the start.

    F maps the simplex into itself, so its images are nested. A box that holds one of them
    therefore holds all the later ones.
    """

    def __init__(
        self,
        envelope: Envelope,
        p: Array | None,
        eps: float,
        max_steps: int | None,
        report: Callable[[float], None],
    ) -> None:
        self.p, self.eps, self._report, self._asked_steps = p, eps, report, max_steps
        self.box, self.distances = Boxes.simplex(envelope.kernel.n), [2.0]
        self.use(envelope)

    def use(self, envelope: Envelope) -> None:
        """Take the next steps by this envelope, with a budget of their own."""
        affordable = int(np.clip(_WORK / envelope.cost, _LEAST_STEPS, _MOST_STEPS))
        self.envelope = envelope
        self.max_steps = self.steps + affordable if self._asked_steps is None else self._asked_steps

    @property
    def steps(self) -> int:
        """How many steps have been bounded."""
        return len(self.distances) - 1

    @property
    def is_complete(self) -> bool:
        """Whether every start is within eps of p."""
        return self.p is not None and self.distances[-1] <= self.eps

    @property
    def is_closed(self) -> bool:
        """Whether the box is too small for further steps to bring it within eps of p."""
        return 2 * self.box.free.item() <= self.eps / 100

    @property
    def is_over(self) -> bool:
        """Whether no further step is needed, or allowed."""
        return self.is_complete or self.is_closed or self.steps >= self.max_steps

    def _advance(self, pieces: Boxes) -> Boxes:
        """Take one step from pieces that cover the present distributions."""
        pieces = self.envelope.image(pieces).within(self.box)
        self.box = pieces.hull()
        # Both q and p are at least min(l, p), so they can differ only in the rest.
        shared = 0 if self.p is None else np.minimum(self.box.lower[0], self.p).sum()
        self.distances.append(min(2 * (1 - shared) + self.envelope.error, self.distances[-1]))
        self._report(self.distances[-1])
        return pieces

    def shrink(self) -> None:
        """Take steps until the box no longer shrinks."""
        while not self.is_over:
            before = self.box
            self._advance(before)
            # A lower end that is tiny, but grows by a steady factor, is progress too.
            lower = self.box.lower
            growth = ((lower - before.lower) / np.where(lower > 0, lower, 1)).max()
            if max(growth, 1 - self.box.width / before.width) * self.max_steps < _STALLED:
                return

    def cut(self) -> None:
        """Cut a stalled box into pieces, whose bounds are tighter, and follow those."""
        number, work = _FEWEST_PIECES, _CUTTING_WORK
        while not self.is_over and number <= _MOST_PIECES:
            if work < number * self.envelope.cost:
                return
            pieces, first, idle = self.box.cut(number), self.box.width, 0
            while not self.is_over and idle < 2 and work > 0:
                work -= len(pieces) * self.envelope.cost
                before, pieces = self.box.width, self._advance(pieces)
                idle = idle + 1 if self.box.width > 0.999 * before else 0
            if self.box.width > _WORTHWHILE * first:
                number *= 4
            self.shrink()

    def result(self, verdict: Verdict, reason: str, **rest: Any) -> Ergodicity:
        """What is known so far."""
        bounds = np.array(self.distances), self.box.lower[0], self.box.upper[0]
        return Ergodicity(verdict, reason, self.eps, *bounds, **rest)


def steps_for_p(kernel: Kernel) -> float:
    """How many steps may go into finding p, before the verdict is sought without it."""
    return max(_WORK_FOR_P / kernel.entries, 2 * _LEAST_STEPS)


def kernel_ergodicity(
    kernel: Kernel,
    p: Array | None,
    is_target: bool,
    eps: float,
    max_steps: int | None,
    rng: np.random.Generator,
    progress: bool,
) -> Ergodicity:
    """The verdict on a nonlinear walk. ``p`` is a fit's target, was searched for, or is None."""
    with Progress(progress, "Proving", "steps", "within") as bar:
        proof = Proof(tightest_envelope(kernel), p, eps, max_steps, bar.show)
        return _decide(proof, is_target, rng)


def _decide(proof: Proof, is_target: bool, rng: np.random.Generator) -> Ergodicity:
    """Shrink the box. If it stalls, look for a witness before going to costlier bounds."""
    eps = proof.eps
    proof.shrink()
    if not proof.is_complete:
        search = Search(proof.envelope.kernel, proof.p, is_target, eps)
        if not proof.is_closed and (witness := search.witness(proof.box, rng)):
            return proof.result("refuted", f"The witness {witness.fate}.", witness=witness.start)
        if proof.envelope.takes_pieces:
            proof.cut()
        elif not proof.is_over and (denser := last_resort(proof.envelope)):
            proof.use(denser)
            proof.shrink()
        if not proof.is_complete:
            return proof.result("open", _how_far(proof, search))
    reason = f"After {count(proof.steps, 'step')}, every start is within {eps:g} of p for good."
    return proof.result("proved", reason, steps=proof.steps)


def _how_far(proof: Proof, search: Search) -> str:
    """Why the question is open, and what may settle it."""
    away, steps = proof.distances[-1], count(proof.steps, "step")
    if proof.p is None:
        return (
            "No p was found within the budget, nor two starts that are sure to end apart. Reading "
            "walk.p first gives its search all the time that it needs."
        )
    is_off = search.center is not None and distance(search.center, proof.p) > proof.eps / 2
    if search.is_target and proof.is_closed and (is_off or search.is_loose):
        return _too_loose(away)
    if proof.steps >= proof.max_steps:
        text = f"After {steps}, every start is within {away:.3g} of p. Raise max_steps to go on."
    elif away < 2:
        text = f"Every start comes within {away:.3g} of p, where the bound stalls after {steps}."
    else:
        text = "The bound on the distance from p stays at 2, which says nothing."
    text += f" Bounds were taken from {proof.envelope.detail}."
    if search.tried:
        text += f" Of {count(search.tried, 'start')} tried, {search.settled} settled at p."
    if search.is_loose:
        text += " The fit is too loose for p to be a fixed point. Fit with a smaller tol."
    return text
