"""PageRank, also in the two cases that NetworkX has and a walk has not."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from dihypergraph._errors import DiHypergraphError
from dihypergraph._types import Node
from dihypergraph.core._queries import Readable
from dihypergraph.core._vectors import as_distribution
from dihypergraph.walks._build import reference_walk
from dihypergraph.walks._classes import state_of
from dihypergraph.walks._options import Options
from dihypergraph.walks._weighing import moves_of


def pagerank_of(H: Readable, exits: Any, options: Options) -> dict[Node, float]:
    """The walk's p. A node with no hyperedge moves by the mapping ``exits``, if there is one."""
    moves, t = moves_of(H, options, "any"), options.teleport
    table = moves.table
    exits = None if exits is None else as_distribution(table, "dangling", exits)
    if next(moves.by_shape(), None) is None and not options.rule.stays:  # every step is a jump
        p = as_distribution(table, "personalization", options.personalization)
        p = p if exits is None else t * p + (1 - t) * exits
        return dict(zip(table.nodes, p.tolist(), strict=True))
    walk = reference_walk(H, options)
    p, contexts = walk.p, state_of(walk).kernel.contexts
    if exits is not None:
        if not (t and contexts.is_linear):
            raise DiHypergraphError(
                "A mapping for dangling needs alpha below 1, and pivot='any' if tails have several "
                "nodes. Give those, or name a rule."
            )
        # Each stretch of the walk begins with a teleport or at an exit, so p mixes two PageRanks.
        share = t / (t + (1 - t) * p[contexts.node_contexts < 0].sum())
        landing = dict(zip(table.nodes, exits.tolist(), strict=True))
        p = share * p + (1 - share) * reference_walk(H, replace(options, personalization=landing)).p
    return walk.as_dict(p)
