"""The public walk classes."""

from __future__ import annotations

import numpy as np

from dihypergraph._errors import count
from dihypergraph.walks._export import Export

_RULES = {"restart": "restart", "target": "jump to the target", "stay": "stay"}


class Walk(Export):
    """A random walk on a directed hypergraph.

    Walks come from `DiHypergraph.broadcast_merw`, `DiHypergraph.merge_merw`, `DiHypergraph.merw`
    and `DiHypergraph.random_walk`, not from this class's constructor. A walk is an immutable
    snapshot. Vectors are arrays in the order of `nodes`; wherever one is taken, a node or a
    mapping does too.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([("a", "b"), ("b", "a")]).broadcast_merw("uniform")
    <BroadcastWalk on 2 nodes and 2 hyperedges
      fit       rate objective, by newton: 0 iterations, residual 0.0e+00
      p         the target
      coverage  1>
    """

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

    def _title(self) -> str:
        size = f"{count(self._table.n, 'node')} and {count(len(self._table), 'hyperedge')}"
        return f"{type(self).__name__} on {size}"

    def __repr__(self) -> str:
        lines = "".join(f"\n  {label:<9} {text}" for label, text in self._facts().items())
        return f"<{self._title()}{lines}>"


class BroadcastWalk(Walk):
    """A `Walk` on hyperedges with single tails. Its dynamics are linear.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> type(dh.DiHypergraph([("a", ["b", "c"])]).random_walk()).__name__
    'BroadcastWalk'
    """


class MergeWalk(Walk):
    """A `Walk` on hyperedges with single heads. Its dynamics are polynomial.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> type(dh.DiHypergraph([(["a", "b"], "c")]).random_walk()).__name__
    'MergeWalk'
    """


class ManyToManyWalk(Walk):
    """A `Walk` on hyperedges of any shapes.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> type(dh.DiHypergraph([(["a", "b"], ["c", "d"])]).random_walk()).__name__
    'ManyToManyWalk'
    """
