"""The Laplacian of a walk, and the embedding and communities that follow from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from dihypergraph._arguments import check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count, show_some, warn
from dihypergraph._types import Array, Node
from dihypergraph.algorithms._components import separate_parts
from dihypergraph.analysis._laplacian import laplacian_matrix, lowest_vectors, symmetrised
from dihypergraph.numerics._clusters import k_means
from dihypergraph.numerics._grouping import groups
from dihypergraph.numerics._linalg import as_operator
from dihypergraph.walks._state import WalkState

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

_NEARLY_ALL = 0.95


def _positive_p(state: WalkState) -> Array:
    if len(left := np.flatnonzero(state.p <= 0)):
        raise DiHypergraphError(
            f"The Laplacian divides by p, but the walk never comes back to "
            f"{show_some(state.table.labels(left))}. Make the walk with teleport=0.01 and jumps "
            "that can land on every node, or leave those nodes out with H.subgraph."
        )
    return state.p


def laplacian_of(state: WalkState) -> sp.csr_array | LinearOperator:
    """As `Walk.laplacian`."""
    p, P = _positive_p(state), state.projection(None)
    if state.kernel.rule.rho is None:
        return laplacian_matrix(P.matrix("This Laplacian", "Use embedding()"), p)
    apply = symmetrised(P, p)
    return as_operator(len(p), lambda v: v - apply(v), lambda v: v - apply(v))


def embedding_of(state: WalkState, name: str, dim: int) -> Array:
    """As `Walk.embedding`, for the argument ``name``."""
    n, dim = state.table.n, check_integer(name, dim, 1)
    if dim > n:
        raise DiHypergraphError(f"{name} is {dim:,}, but there are {count(n, 'node')}. Lower it.")
    check_size(40 * n * dim, "This embedding", f"Lower {name}")
    return lowest_vectors(state.projection(None), _positive_p(state), dim)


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
