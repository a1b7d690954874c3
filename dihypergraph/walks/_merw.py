"""The methods of a hypergraph that make a walk."""

from __future__ import annotations

from typing import Any

from dihypergraph.core._base import Base
from dihypergraph.walks._build import fitted_walk, reference_walk
from dihypergraph.walks._options import Options
from dihypergraph.walks._walk import BroadcastWalk, ManyToManyWalk, MergeWalk, Walk


def broadcast_merw(
    H: Base,
    p: Any = None,
    weights: Any = None,
    *,
    objective: str | None = None,
    dangling: str = "error",
    weight: Any = "weight",
    relax: float | None = None,
    source: Any = None,
    method: str = "newton",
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
    rest = weight, relax, source, method, tol, max_iter, warm_start, progress
    return fitted_walk(
        H._table(weight), Options("broadcast", p, weights, objective, dangling, *rest)
    )


def merge_merw(
    H: Base,
    p: Any,
    weights: Any = None,
    *,
    objective: str | None = None,
    dangling: str = "restart",
    weight: Any = "weight",
    relax: float | None = None,
    source: Any = None,
    method: str = "newton",
    tol: float = 1e-10,
    max_iter: int | None = None,
    warm_start: Walk | None = None,
    progress: bool = False,
) -> MergeWalk:
    """Fit the maximum-entropy walk in which a group of nodes resolves to one.

    Every head must be one node. The parameters and errors are those of `broadcast_merw`, except
    that ``p`` is required, dangling tails restart, and the default objective is ``"kernel"``
    (``"rate"`` under ``relax``).

    Returns
    -------
    MergeWalk

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([([0, 0], 0), ([0, 1], 0), ([0, 1], 1), ([1, 1], 1)])
    >>> H.merge_merw([0.7, 0.3]).transition([0, 1]).round(3)
    array([0.5, 0.5])
    """
    rest = weight, relax, source, method, tol, max_iter, warm_start, progress
    return fitted_walk(H._table(weight), Options("merge", p, weights, objective, dangling, *rest))


def merw(
    H: Base,
    p: Any,
    weights: Any = None,
    *,
    objective: str | None = None,
    dangling: str = "restart",
    weight: Any = "weight",
    relax: float | None = None,
    source: Any = None,
    method: str = "newton",
    tol: float = 1e-10,
    max_iter: int | None = None,
    warm_start: Walk | None = None,
    progress: bool = False,
) -> ManyToManyWalk:
    """Fit the maximum-entropy walk on hyperedges of any shapes.

    The parameters and errors are those of `broadcast_merw`, except that ``p`` is required,
    dangling tails restart, and ``weights`` goes by shape, (tail size, head size).

    Returns
    -------
    ManyToManyWalk

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([(["a", "b"], ["c", "d"]), ("c", "a"), ("d", "b")])
    >>> walk = H.merw("uniform", {(1, 1): 1, (2, 2): 1})
    >>> walk.step(walk.p).round(6)
    array([0.25, 0.25, 0.25, 0.25])
    """
    rest = weight, relax, source, method, tol, max_iter, warm_start, progress
    return fitted_walk(H._table(weight), Options("any", p, weights, objective, dangling, *rest))


def random_walk(
    H: Base, weights: Any = None, *, dangling: str = "restart", weight: Any = "weight"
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
    return reference_walk(H._table(weight), weights, dangling)
