"""The Laplacian of a walk, and the embedding that follows from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from dihypergraph._arguments import check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count, show_some
from dihypergraph._types import Array
from dihypergraph.analysis._laplacian import laplacian_matrix, lowest_vectors, symmetrised
from dihypergraph.numerics._linalg import as_operator
from dihypergraph.walks._state import WalkState

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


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
