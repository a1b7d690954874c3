"""Refusals of a hypergraph that lacks the hyperedges that a walk needs, with the ways out."""

from __future__ import annotations

import numpy as np

from dihypergraph._errors import DiHypergraphError, InfeasibleError, count, show_some
from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._reference import RULES

CORE = "H.strongly_connected_core()"
JUMPS = "teleport=0.15"


def refuse_dangling(contexts: Contexts, remedy: str | None = None, has_target: bool = True) -> None:
    """Raise if some tail has no hyperedge."""
    if not contexts.dangling_counts:
        return
    table = contexts.moves.table
    r, number = next(iter(contexts.dangling_counts.items()))
    if r == 1:
        nodes = table.labels(np.flatnonzero(contexts.node_contexts < 0))
        fault = f"No hyperedge leaves {count(number, 'node')}: {show_some(nodes)}."
    else:
        tails = [tuple(table.labels(tail)) for tail in next(contexts.dangling_tails(r))[:3]]
        nodes = list(dict.fromkeys(node for tail in tails for node in tail))
        amount = f"{number:,}" if number < 10**15 else "most"
        fault = (
            f"No hyperedge leaves {amount} of the tails of size {r}, such as {show_some(tails)}."
        )
    *names, last = (
        repr(name)
        for name, rule in RULES.items()
        if not (rule.refuses or (rule.needs_larger_tails and contexts.is_linear))
        and (has_target or not rule.needs_target)
    )
    rules = f"{', '.join(names)} or {last}"
    remedy = (
        remedy or f"Let the walk jump with {JUMPS}, say what such tails do with dangling={rules}"
    )
    raise InfeasibleError(f"{fault} {remedy}, or use {CORE}.", nodes)


def require_strongly_connected(contexts: Contexts, option: str, remedy: str) -> None:
    """Raise unless each node can reach every other. All nodes have a hyperedge."""
    labels = strong_components(contexts)
    if np.ptp(labels):
        outside = contexts.moves.table.labels(
            np.flatnonzero(labels != np.bincount(labels).argmax())
        )
        raise DiHypergraphError(
            f"{option} needs a strongly connected hypergraph, but the hyperedges that can fire "
            f"leave {count(len(outside), 'node')} outside its largest component: "
            f"{show_some(outside)}. {remedy}, or fit {CORE} without any "
            "hyperedges of weight 0."
        )


def strong_components(contexts: Contexts) -> Array:
    """The component of each node, where each has a hyperedge and tails are single."""
    from scipy.sparse.csgraph import connected_components

    links = contexts.laws(np.ones(len(contexts.heads))).unfolded()
    return connected_components(links, connection="strong")[1][: contexts.n]
