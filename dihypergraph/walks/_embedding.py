"""The Laplacian of a walk, and the embedding that follows from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from dihypergraph._arguments import check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import ConvergenceError, DiHypergraphError, count, show_some
from dihypergraph._types import Array
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._linalg import Operator, as_operator
from dihypergraph.numerics._sparse import canonical
from dihypergraph.walks._state import WalkState

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

_DENSE = 600  # up to this many nodes, a dense eigensolver is used
_TOLERANCE = 1e-9
_RESTARTS = 300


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
        return laplacian_matrix(P.matrix("This Laplacian", "Use embedding()", peak=6.3), p)
    apply = symmetrised(P, p)
    return as_operator(len(p), lambda v: v - apply(v), lambda v: v - apply(v))


def embedding_of(state: WalkState, name: str, dim: int) -> Array:
    """As `Walk.embedding`, for the argument ``name``."""
    n, dim = state.table.n, check_integer(name, dim, 1)
    if dim > n:
        raise DiHypergraphError(f"{name} is {dim:,}, but there are {count(n, 'node')}. Lower it.")
    check_size(40 * n * dim, "This embedding", f"Lower {name}")
    return lowest_vectors(state.projection(None), _positive_p(state), dim)


def symmetrised(P: Factored, p: Array) -> Operator:
    """(Π^½ P Π^−½ + its transpose) / 2."""
    root = np.sqrt(p)

    def apply(v: Array) -> Array:
        return (root * P.apply(v / root) + P.T.apply(v * root) / root) / 2

    return apply


def laplacian_matrix(P: sp.csr_array, p: Array) -> sp.csr_array:
    """The identity minus `symmetrised`."""
    half = sp.diags_array(np.sqrt(p) / 2) @ P @ sp.diags_array(1 / np.sqrt(p))
    return canonical(sp.eye_array(len(p)) - half - half.T)


def lowest_vectors(P: Factored, p: Array, number: int) -> Array:
    """The Laplacian's lowest eigenvectors as columns, each with its largest entry positive."""
    n = len(p)
    if n <= max(_DENSE, 4 * number):
        from scipy.linalg import eigh

        dense = laplacian_matrix(P.matrix("This embedding", "Lower its dimension"), p).toarray()
        vectors = eigh(dense, subset_by_index=(0, number - 1))[1]
    else:
        vectors = _highest(symmetrised(P, p), n, number)
    return vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(number)])


def _highest(apply: Operator, n: int, number: int) -> Array:
    """Lanczos's method sees a repeated eigenvalue once, so look again outside what it found."""
    rng = np.random.default_rng(0)  # any start gives the same space
    values, vectors = _outside(apply, np.zeros((n, 0)), number, _TOLERANCE, rng)
    while True:
        for tolerance in (1e-2, 1e-5, _TOLERANCE):
            (value,), vector = _outside(apply, vectors, 1, tolerance, rng)
            if value + 2 * tolerance < values.min() + 10 * _TOLERANCE:
                return vectors[:, np.argsort(-values, kind="stable")]
        vectors[:, values.argmin()], values[values.argmin()] = vector[:, 0], value


def _outside(
    apply: Operator, found: Array, number: int, tolerance: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The highest eigenpairs of 1 + ``apply`` among the vectors orthogonal to ``found``."""
    from scipy.sparse.linalg import ArpackError, eigsh

    def shifted(v: Array) -> Array:
        image = v + apply(v)
        return image - found @ (image @ found)

    n = len(found)
    try:
        return eigsh(
            as_operator(n, shifted, shifted),
            number,
            which="LA",
            v0=rng.normal(size=n),
            ncv=max(3 * number, 40),
            maxiter=_RESTARTS,
            tol=tolerance,
        )
    except ArpackError:
        raise ConvergenceError(
            "The lowest eigenvalues of the Laplacian are too close to tell apart, as on a long "
            "ring or path. Give laplacian() to scipy.sparse.linalg.eigsh with a shift."
        ) from None
