"""How well a walk predicts what came next."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import DiHypergraphError, check_choice, check_integer, show
from dihypergraph.core._parse import as_list, as_nodes, as_side, is_group, label_ranks
from dihypergraph.core._ragged import Array, Ragged, canonical
from dihypergraph.walks._diameter import BLOCK
from dihypergraph.walks._kernel import Kernel
from dihypergraph.walks._walk import Walk

_TIE = 1e-12  # probabilities this close, relatively, are equal but for rounding


def hit_rate(
    walk: Walk,
    events: Iterable[Any],
    at: Any = (10, 20, 30, 40, 100),
    ties: str = "average",
) -> dict[int, float]:
    """Return the share of events whose next node is among the walk's top predictions.

    Parameters
    ----------
    walk : Walk
        It ranks all its nodes by `Walk.transition`.
    events : iterable
        ``(tail, next node)`` pairs, of nodes that the walk has.
    at : int or iterable of int
        The lengths of the lists of predictions.
    ties : {"average", "label"}
        Take the expectation over random orders of tied nodes, or order them by ascending label.

    Returns
    -------
    dict
        The hit rate for each length.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> walk = dh.from_sequences([list("abcabcabd")]).random_walk()
    >>> dh.hit_rate(walk, [(["a", "b"], "c"), (["a", "b"], "d")], at=[1, 2])
    {1: 0.5, 2: 1.0}
    """
    check_choice("ties", ties, ("average", "label"))
    lengths = [check_integer("at", length, 1) for length in (at if is_group(at) else [at])]
    if not isinstance(walk, Walk):
        raise DiHypergraphError(f"hit_rate needs a walk, not {show(walk)}. Fit one first.")
    tails, nexts = _parse_events(walk, as_list("events", events))
    order = label_ranks(walk.nodes) if ties == "label" else np.arange(len(walk.nodes))
    counts = np.empty((3, len(nexts)))
    for size, rows in tails.by_size():
        members = walk._tails(tails.rectangle(rows, size))
        counts[:, rows] = _standings(walk._kernel, members, nexts[rows], order)
    above, tied, tied_before = counts
    if ties == "label":
        return {length: float((above + tied_before < length).mean()) for length in lengths}
    return {length: float(np.clip((length - above) / tied, 0, 1).mean()) for length in lengths}


def _parse_events(walk: Walk, events: list[Any]) -> tuple[Ragged, Array]:
    table, tails, nexts = walk._table, [], []
    for event in events:
        pair = list(event) if is_group(event) else []
        if len(pair) != 2 or len(following := as_nodes(pair[1], table.has_node)) != 1:
            raise DiHypergraphError(f"{show(event)} is not an event. Give (tail, next node).")
        tails.append(as_side(pair[0], table.has_node))
        nexts += following
    if not events:
        raise DiHypergraphError("There are no events. Give (tail, next node) pairs.")
    members = table.locate(node for tail in tails for node in tail)
    return Ragged.from_sizes(np.array([len(tail) for tail in tails]), members), table.locate(nexts)


def _standings(kernel: Kernel, tails: Array, nexts: Array, order: Array) -> Array:
    """For each event, the nodes that beat its next node, tie with it, and tie but come first."""
    found, result = kernel.contexts.find(tails), np.empty((3, len(nexts)))
    known, dangling = np.flatnonzero(found >= 0), np.flatnonzero(found < 0)
    size = max(1, BLOCK // int(np.diff(kernel.laws.indptr).max()))
    for part in np.split(known, range(size, len(known), size)):
        result[:, part] = _in_rows(kernel.laws[found[part]], nexts[part], order)
    if kernel.jump is None:
        stays = canonical(Ragged.from_rows(tails[dangling]).shares(kernel.n))
        result[:, dangling] = _in_rows(stays, nexts[dangling], order)
    else:
        result[:, dangling] = _in_law(kernel.jump, order)[:, nexts[dangling]]
    return result


def _in_rows(laws: sp.csr_array, nexts: Array, order: Array) -> Array:
    """Standings in sparse laws. The nodes that a row leaves out all tie at 0."""
    rows = Ragged(laws.indptr, laws.indices)
    own = np.zeros(len(nexts))
    hit = rows.items == rows.spread(nexts)
    own[rows.owners()[hit]] = laws.data[hit]
    level, first = rows.spread(own), order[rows.items] < rows.spread(order[nexts])
    tied = np.abs(laws.data - level) <= _TIE * level
    above = rows.count(~tied & (laws.data > level))
    positive = above, rows.count(tied), rows.count(tied & first)
    zero = above, laws.shape[1] - rows.sizes, order[nexts] - rows.count(first)
    return np.where(own > 0, positive, zero)


def _in_law(law: Array, order: Array) -> Array:
    """Every node's standing in one dense law."""
    descending = np.argsort(-law)
    levels = np.empty(len(law), int)
    levels[descending] = np.r_[0, np.cumsum(-np.diff(law[descending]) > _TIE * law[descending][1:])]
    sizes = np.bincount(levels)
    above = (np.cumsum(sizes) - sizes)[levels]
    return np.array([above, sizes[levels], np.argsort(np.lexsort((order, levels))) - above])
