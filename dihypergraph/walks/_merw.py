"""The methods of a hypergraph that make a walk."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from dihypergraph._types import (
    Dangling,
    Distribution,
    LayerWeights,
    Method,
    Objective,
    UnfittedDangling,
)
from dihypergraph.core._queries import Readable
from dihypergraph.walks._build import fitted_walk, reference_walk
from dihypergraph.walks._classes import BroadcastWalk, ManyToManyWalk, MergeWalk, Walk
from dihypergraph.walks._options import FitOptions, Options


def broadcast_merw(
    H: Readable,
    p: Distribution | None = None,
    weights: LayerWeights | None = None,
    *,
    objective: Objective | None = None,
    dangling: Dangling = "error",
    weight: Hashable = "weight",
    relax: float | None = None,
    source: Distribution | None = None,
    method: Method = "newton",
    tol: float = 1e-10,
    max_iter: int | None = None,
    warm_start: Walk | None = None,
    progress: bool = False,
) -> BroadcastWalk:
    """Fit the maximum-entropy walk in which one node passes to a group.

    Of all walks with stationary distribution ``p``, it is the nearest to the hyperedge weights in
    relative entropy. Every tail must be one node.

    Parameters
    ----------
    p : mapping, sequence, "uniform" or None
        The stationary distribution, on any positive scale: by node, or in the order of `nodes`.
        ``None`` takes the walk of greatest entropy rate, whatever its ``p``.
    weights : mapping or sequence, optional
        The layer weights, by hyperedge size or over the sizes present in ascending order. The
        default is each layer's share of the total hyperedge weight.
    objective : {"rate", "kernel"}, optional
        Weigh each tail by how often it occurs (the default here), or all tensor entries alike.
    dangling : {"error", "restart", "target", "stay"}
        A tail without a hyperedge is refused, jumps to a fitted law, jumps to ``p``, or resolves
        to one of its own members.
    weight : hashable or None
        The hyperedge attribute that gives the reference weights; ``None`` for all 1.
    relax : float, optional
        Accept a stationary distribution near ``p``. The smaller this is, the nearer.
    source : mapping or sequence, optional
        Ask that one step takes this positive distribution to ``p``, instead of ``p`` to itself.
    method : {"newton", "sinkhorn", "algorithm1"}
        Newton's method, the paper's scaling made convergent, or its Algorithm 1 as printed.
    tol : float
        The relative residual to reach in the 1-norm. Each node's may be 10,000 times as large.
    max_iter : int, optional
        The default is 500 for Newton's method and 10,000 for scaling.
    warm_start : Walk, optional
        An earlier fit to start from. Its nodes are matched by label.
    progress : bool
        Show a progress bar.

    Returns
    -------
    BroadcastWalk
        The fitted walk.

    Raises
    ------
    InfeasibleError
        If no walk has this ``p``.
    ConvergenceError
        If the fit stops short of ``tol``.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([("a", ["b", "c"]), ("b", "a"), ("b", "c"), ("c", "a"), ("c", "b")])
    >>> walk = H.broadcast_merw({"a": 0.4, "b": 0.3, "c": 0.3})
    >>> walk.step("b").round(3)
    array([0.667, 0.   , 0.333])
    """
    return _fit(kind="broadcast", **locals())


def merge_merw(
    H: Readable,
    p: Distribution,
    weights: LayerWeights | None = None,
    *,
    objective: Objective | None = None,
    dangling: Dangling = "restart",
    weight: Hashable = "weight",
    relax: float | None = None,
    source: Distribution | None = None,
    method: Method = "newton",
    tol: float = 1e-10,
    max_iter: int | None = None,
    warm_start: Walk | None = None,
    progress: bool = False,
) -> MergeWalk:
    """Fit the maximum-entropy walk in which a group of nodes resolves to one.

    Every head must be one node. The errors are those of `broadcast_merw`.

    Parameters
    ----------
    p : mapping, sequence or "uniform"
        The stationary distribution, on any positive scale: by node, or in the order of `nodes`.
    weights : mapping or sequence, optional
        The layer weights, by hyperedge size or over the sizes present in ascending order.
    objective : {"rate", "kernel"}, optional
        The default is ``"kernel"``, which weighs all tensor entries alike, or ``"rate"``
        under ``relax``.
    dangling : {"restart", "target", "stay", "error"}
        A tail without a hyperedge jumps to a fitted law, jumps to ``p``, resolves to one of its own
        members, or is refused.
    weight, relax, source, method, tol, max_iter, warm_start, progress
        As for `broadcast_merw`.

    Returns
    -------
    MergeWalk
        The fitted walk.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([([0, 0], 0), ([0, 1], 0), ([0, 1], 1), ([1, 1], 1)])
    >>> H.merge_merw([0.7, 0.3]).transition([0, 1]).round(3)
    array([0.5, 0.5])
    """
    return _fit(kind="merge", **locals())


def merw(
    H: Readable,
    p: Distribution,
    weights: LayerWeights | None = None,
    *,
    objective: Objective | None = None,
    dangling: Dangling = "restart",
    weight: Hashable = "weight",
    relax: float | None = None,
    source: Distribution | None = None,
    method: Method = "newton",
    tol: float = 1e-10,
    max_iter: int | None = None,
    warm_start: Walk | None = None,
    progress: bool = False,
) -> ManyToManyWalk:
    """Fit the maximum-entropy walk on hyperedges of any shapes.

    The errors are those of `broadcast_merw`.

    Parameters
    ----------
    p : mapping, sequence or "uniform"
        The stationary distribution, on any positive scale: by node, or in the order of `nodes`.
    weights : mapping or sequence, optional
        The layer weights, by (tail size, head size) or over the shapes present in ascending order.
    objective : {"rate", "kernel"}, optional
        The default is ``"rate"``, which weighs each tail by how often it occurs.
    dangling : {"restart", "target", "stay", "error"}
        A tail without a hyperedge jumps to a fitted law, jumps to ``p``, resolves to one of its own
        members, or is refused.
    weight, relax, source, method, tol, max_iter, warm_start, progress
        As for `broadcast_merw`.

    Returns
    -------
    ManyToManyWalk
        The fitted walk.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([(["a", "b"], ["c", "d"]), ("c", "a"), ("d", "b")])
    >>> walk = H.merw("uniform", {(1, 1): 1, (2, 2): 1})
    >>> walk.step(walk.p).round(6)
    array([0.25, 0.25, 0.25, 0.25])
    """
    return _fit(kind="any", **locals())


def random_walk(
    H: Readable,
    weights: LayerWeights | None = None,
    *,
    dangling: UnfittedDangling = "restart",
    weight: Hashable = "weight",
) -> Walk:
    """Return the walk that follows the hyperedge weights as they are: the reference of a fit.

    Parameters
    ----------
    weights : mapping or sequence, optional
        The layer weights: by size if all tails or all heads are single, or by shape.
    dangling : {"restart", "stay", "error"}
        What a tail without a hyperedge does. Restarts are uniform.
    weight : hashable or None
        The hyperedge attribute that gives the weights; ``None`` for all 1.

    Returns
    -------
    Walk
        Of the class that the shapes call for.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([("a", "b"), ("a", "c", {"weight": 3})]).random_walk().probabilities
    {0: 0.25, 1: 0.75}
    """
    return reference_walk(H, Options(weights=weights, dangling=dangling, weight=weight))


def _fit(H: Readable, **arguments: Any) -> Any:
    """Take all the arguments of a method, by name."""
    return fitted_walk(H, FitOptions(**arguments))
