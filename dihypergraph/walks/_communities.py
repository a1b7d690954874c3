"""The communities of a walk."""

from __future__ import annotations

import numpy as np

from dihypergraph._errors import warn
from dihypergraph._types import Node
from dihypergraph.algorithms._components import separate_parts
from dihypergraph.numerics._clusters import k_means
from dihypergraph.numerics._grouping import groups
from dihypergraph.walks._embedding import embedding_of
from dihypergraph.walks._state import WalkState

_NEARLY_ALL = 0.95


def communities_of(state: WalkState, k: int, rng: np.random.Generator) -> list[set[Node]]:
    """As `Walk.communities`."""
    points = embedding_of(state, "k", k)
    points /= np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
    found = [set(state.table.labels(at)) for _, at in groups(k_means(points, k, rng))]
    if len(found) < k:
        warn(f"The embedding tells only {len(found)} communities apart, not {k}.")
    elif (parts := separate_parts(state.table)) > k > 1:
        warn(
            f"The hypergraph has {parts:,} separate parts, and {k} communities may only sort "
            "those. To look inside the largest, walk on "
            "H.subgraph(max(H.weakly_connected_components(), key=len))."
        )
    elif k > 1 and max(map(len, found)) > _NEARLY_ALL * state.table.n:
        warn(
            "One community holds nearly every node: the others are small pockets that few "
            "hyperedges leave. To see the larger structure, first drop the nodes of low degree, "
            "with H.remove_nodes_from(..., shrink=True)."
        )
    return sorted(found, key=len, reverse=True)
