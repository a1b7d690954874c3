"""The public walk classes."""

from __future__ import annotations

from dihypergraph.walks._export import Export
from dihypergraph.walks._linear import LinearAnalysis
from dihypergraph.walks._summary import Summary


class Walk(Summary, LinearAnalysis, Export):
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
