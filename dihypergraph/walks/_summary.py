"""A walk in plain words."""

from __future__ import annotations

import textwrap

import numpy as np

from dihypergraph import _html
from dihypergraph._errors import count
from dihypergraph.walks._nonlinear import NonlinearAnalysis, stability
from dihypergraph.walks._spectrum import UnresolvedError

_RULES = {"restart": "restart", "target": "jump to the target", "stay": "stay"}
_NEAR = {
    "attracting": "p attracts the starts near it",
    "repelling": "p repels some starts near it",
    "neutral": "p is neutral, as when some total is conserved",
}
_WORK = 10**9  # multiplications for the gap: a summary must be quick, even if it is then rough


class _Text(str):
    """Text that a prompt or a notebook shows as it would print."""

    __slots__ = ()
    __repr__ = str.__str__


class Summary(NonlinearAnalysis):
    """The ``repr`` of a walk, and the longer account."""

    def _title(self) -> str:
        size = f"{count(self._table.n, 'node')} and {count(len(self._table), 'hyperedge')}"
        return f"{type(self).__name__} on {size}"

    def _facts(self) -> dict[str, str]:
        """What was fitted, as labelled lines."""
        fit, facts = self._fit, {"fit": "none: the hyperedge weights as they are"}
        if fit is not None:
            facts["fit"] = (
                f"{fit.objective} objective, by {fit.method}: "
                f"{count(fit.iterations, 'iteration')}, residual {fit.residual:.1e}"
            )
            if fit.eigenvalue is not None:
                facts["p"] = f"free: greatest entropy rate, eigenvalue {fit.eigenvalue:.6g}"
            elif fit.relax is not None:
                gap = np.abs(self.p - self._target).sum()
                facts["p"] = f"{gap:.3g} from the target in the 1-norm, with relax={fit.relax:g}"
            elif self._source is not None:
                facts["p"] = "solved for; one step takes the source to the target"
            else:
                facts["p"] = "the target"
        if self._weights is not None:
            shares = [f"{layer}: {share:.3g}" for layer, share in self._weights.items()]
            facts["weights"] = ", ".join(shares[:8] + ["..."] * (len(shares) > 8))
        facts["coverage"] = "1"
        if self._kernel.contexts.dangling_counts:
            facts["coverage"] = f"{self.coverage:.3g}; the other steps {_RULES[self._dangling]}"
        return facts

    def __repr__(self) -> str:
        lines = "".join(f"\n  {label:<9} {text}" for label, text in self._facts().items())
        return f"<{self._title()}{lines}>"

    def _repr_html_(self) -> str:
        top = np.argsort(-self._p, kind="stable")[:5]
        likeliest = ", ".join(f"{_html.label(self.nodes[i])} ({self._p[i]:.3g})" for i in top)
        return _html.table(self._title(), [], [*self._facts().items(), ("most visited", likeliest)])

    def summary(self) -> str:
        """Say in plain words how the fit went, and what is known about convergence.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> print(dh.DiHypergraph([(0, 1), (1, 0)]).random_walk().summary())
        BroadcastWalk on 2 nodes and 2 hyperedges.
        It is not fitted: it follows the hyperedge weights as they are.
        Every tail has a hyperedge.
        It has period 2, so most starts cycle, and reach p only on average.
        """
        paragraphs = f"{self._title()}.", self._on_fit(), self._on_coverage(), self._on_mixing()
        return _Text("\n".join(textwrap.fill(paragraph, 88) for paragraph in paragraphs))

    def _on_fit(self) -> str:
        fit = self._fit
        if fit is None:
            return "It is not fitted: it follows the hyperedge weights as they are."
        text = (
            f"The fit converged in {count(fit.iterations, 'iteration')} of the {fit.method} "
            f"method, to a residual of {fit.residual:.1e}. Its divergence from the hyperedge "
            f"weights is {fit.divergence:.3g}, under the {fit.objective} objective. "
        )
        if fit.eigenvalue is not None:
            return text + "p was left free, and is that of the walk of greatest entropy rate."
        if self._source is not None:
            return text + "One step takes the source to the target, which need not be stationary."
        if fit.relax is None:
            return text + "The target is stationary."
        distance = np.abs(self._p - self._target).sum()
        return (
            text + f"With relax={fit.relax:g}, p is {distance:.3g} from the target in the 1-norm."
        )

    def _on_coverage(self) -> str:
        if not self._kernel.contexts.dangling_counts:
            return "Every tail has a hyperedge."
        text = (
            f"Hyperedges cover {100 * self.coverage:.3g}% of the stationary walk's steps. The "
            f"others have no hyperedge, and {_RULES[self._dangling]}."
        )
        return text + " So that rule shapes the dynamics most." * (self.coverage < 0.5)

    def _on_mixing(self) -> str:
        linear = self._kernel.contexts.is_linear
        if linear and (classes := int(self._chain.classes[1].sum())) > 1:
            return f"It has {classes:,} closed classes, so where it ends depends on the start."
        if linear and (period := self._chain.period) > 1:
            return f"It has period {period}, so most starts cycle, and reach p only on average."
        try:
            gap = self._gap_at(self._p, min(_WORK // self._kernel.laws.nnz, 10_000))
            speed = f"The spectral gap is {round(gap, 13) + 0:.3g}."
        except UnresolvedError as error:
            gap, speed = None, f"The spectral gap is roughly {error.gap:.2g} or less."
        if linear:
            kind = "ergodic" if self._chain.is_irreducible() else "aperiodic, with one closed class"
            return f"It is {kind}, so every start converges to p. {speed}"
        if self.is_contractive(sharp=True):
            return f"It is contractive by the sharp bound, so every start converges to p. {speed}"
        near = "" if gap is None else f" So {_NEAR[stability(gap)]}."
        return (
            f"It is not contractive, which leaves convergence open. {speed}{near} "
            "fixed_points() searches for other stationary distributions."
        )
