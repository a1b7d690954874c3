"""Solving (diag(outflow) − W) x = b, for W, b ≥ 0, accurately in every entry or not at all."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array
from dihypergraph.numerics._elimination import Elimination
from dihypergraph.numerics._linalg import factorise
from dihypergraph.numerics._refinement import Refinement
from dihypergraph.numerics._sparse import csr

_ERROR = 1e-10  # relative, in each entry: what an iterative solve aims to prove
_MOST_ERROR = 1e-6  # what it must prove, if elimination costs too much
_QUICK = 1200  # states up to which elimination is as quick as anything
_QUICK_WIDE = 700  # states of the dense part, up to which extended precision is affordable


def solve_absorbing(
    rates: sp.csr_array, leak: Array, rhs: Array, what: str, transposed: bool = False
) -> Array:
    """Solve the system, or its transpose. Every state must have a path to one that leaks.

    ``rates`` (n, n) is W. ``leak`` (n,) is the rate at which each state leaves the system, so that
    the outflow is a row's sum plus its leak. The solution (n,) is in extended precision if its
    range needs that. ``what`` names it in an error.
    """
    # Only states that are linked to the right side have an entry above 0.
    active = reachable(rates if transposed else sp.csr_array(rates.T), rhs > 0)
    if not (active.all() and len(rhs)):
        result = np.zeros(len(rhs), np.longdouble)
        if active.any():
            leak = leak[active] + rates[active] @ (1.0 * ~active)
            result[active] = solve_absorbing(
                rates[active][:, active], leak, rhs[active], what, transposed
            )
        return result
    with np.errstate(all="ignore"):
        x, beyond_range = _solve(rates, leak, rhs, transposed)
        if beyond_range:
            wide = Elimination(rates.astype(np.longdouble), leak.astype(np.longdouble))
            wide.thin()
            if len(wide) <= _QUICK_WIDE and wide.finish() and in_range(wide, len(rhs)):
                x = wide.solve(rhs.astype(np.longdouble), transposed)
    if x is not None:
        return x
    cause = (
        "some part of the walk takes more steps to leave than a float can count"
        if beyond_range
        else f"it is too large to eliminate, and too slow for an error of {_MOST_ERROR:g}"
    )
    raise ConvergenceError(
        f"{what} could not be solved for: {cause}. Analyse each part alone, or give teleport=."
    )


def _solve(
    rates: sp.csr_array, leak: Array, rhs: Array, transposed: bool
) -> tuple[Array | None, bool]:
    """The solution if there is one to trust, and whether it was the range of floats that failed."""
    system, rough = Elimination(rates, leak), None
    system.thin()
    if len(system) > _QUICK:
        refinement = Refinement(rates, leak, rhs, transposed)
        if refinement.improve(None, _ERROR):
            return refinement.x, False
        if (inverse := factorise(refinement.matrix)) and refinement.improve(inverse, _ERROR):
            return refinement.x, False
        rough = refinement.x if refinement.error <= _MOST_ERROR else None
    if not system.finish():
        return rough, False
    if in_range(system, len(rhs)):
        return system.solve(rhs, transposed), False
    return None, True


def in_range(system: Elimination, n: int) -> bool:
    """Whether no state holds the walk for so long that a rate which underflowed could matter."""
    longest = system.solve(np.ones(n, system.leak.dtype), transposed=False).max()
    return bool(longest < np.finfo(longest.dtype).max ** 0.5)


def reachable(links: sp.csr_array, starts: Array) -> Array:
    """Mark the states with a path from a marked one."""
    from scipy.sparse.csgraph import breadth_first_order

    if starts.all() or not starts.any():
        return starts
    n, first = len(starts), np.flatnonzero(starts)
    ptr = np.append(links.indptr, links.nnz + len(first))
    graph = csr(np.ones(ptr[-1]), np.r_[links.indices, first], ptr, n + 1)
    marks = np.zeros(n + 1, bool)
    marks[breadth_first_order(graph, n, return_predecessors=False)] = True
    return marks[:n]
