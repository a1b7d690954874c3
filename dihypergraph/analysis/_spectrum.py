"""The spectral radius of F's Jacobian, on vectors that sum to 0."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._linalg import Operator, as_operator, dot, factorise
from dihypergraph.numerics._sparse import scale_rows

_DENSE = 600  # nodes up to which all eigenvalues are found
_POWER = 24  # of the Jacobian that Arnoldi's method sees: it pulls near-equal moduli apart
_BASIS = 30
MAX_PRODUCTS = 40_000


class UnresolvedError(ConvergenceError):
    """The budget ran out with only a rough gap known, which tends to be too large."""

    gap: float


def spectral_radius(kernel: Kernel, q: Array, products: int = MAX_PRODUCTS) -> float:
    """The radius at the fixed point ``q``, within a budget of Jacobian products."""
    apply = kernel.jacobian(q)
    if kernel.n <= _DENSE:
        return float(np.abs(np.linalg.eigvals([apply(v) for v in np.eye(kernel.n)])).max())
    v = np.random.default_rng(0).standard_normal(kernel.n)  # fixed, so that answers repeat
    growth = []
    for _ in range(4 * _POWER):
        v = apply(v)
        growth.append(np.sqrt(dot(v, v)))
        if growth[-1] < 1e-14:
            return 0.0
        v /= growth[-1]
    rough = float(np.exp(np.log(growth[-_POWER:]).mean()))
    exact = _reversible_radius(kernel, q) if rough > 0.98 else None
    return _arnoldi(apply, v, rough, products) if exact is None else exact


def _arnoldi(apply: Operator, start: Array, rough: float, products: int) -> float:
    from scipy.sparse.linalg import ArpackError, eigs

    def power(v: Array) -> Array:
        for _ in range(_POWER):
            v = apply(v) / rough
        return v

    restarts, tol = products // (_POWER * _BASIS), np.clip(1e-4 * (1 - rough), 1e-8, 1e-5)
    with suppress(ArpackError):
        if restarts:
            operator = as_operator(len(start), power)
            values = eigs(operator, 2, v0=start, ncv=_BASIS, tol=tol, maxiter=restarts)[0]
            return rough * float(np.abs(values).max()) ** (1 / _POWER)
    error = UnresolvedError(
        f"The spectral gap is roughly {1 - rough:.2g} or less, but too many eigenvalues are as "
        "large for it to be pinned down. Use mixing_curve() to see how fast the walk mixes."
    )
    error.gap = 1 - rough
    raise error


def _reversible_radius(kernel: Kernel, p: Array) -> float | None:
    """The radius of a slow, reversible chain, whose real spectrum inverse iteration can reach."""
    from scipy.sparse.linalg import eigsh

    plain = kernel.links.is_plain and kernel.jumps is None and not kernel.contexts.dangling_counts
    if not (plain and kernel.contexts.is_linear) or p.min() <= 0:
        return None
    root, n = np.sqrt(p), kernel.n
    similar = scale_rows(kernel.laws(slice(None)).sparse, root) @ sp.diags_array(1 / root)
    if abs(similar - similar.T).max() > 1e-7:
        return None

    def gap(sign: int, tol: float) -> float | None:
        """How far the spectrum, without the eigenvalue 1, stays from ``sign``."""
        inverse = factorise((1 + 1e-13) * sp.eye_array(n) - sign * (similar + similar.T) / 2)
        if inverse is None:
            return None

        def deflated(v: Array) -> Array:
            v = inverse(v - dot(root, v) * root)
            return v - dot(root, v) * root

        start = np.random.default_rng(0).standard_normal(n)
        return 1 / eigsh(as_operator(n, deflated), 1, v0=start, tol=tol)[0][0] - 1e-13

    upper = gap(1, 1e-9)
    if upper is None or upper <= 2 * similar.diagonal().min():  # laziness keeps it from -1
        return None if upper is None else 1 - upper
    lower = gap(-1, 1e-2)  # roughly at first, since that end seldom matters
    if lower is not None and lower < 1.1 * upper:
        lower = gap(-1, 1e-9)
    return None if lower is None else 1 - min(upper, lower)
