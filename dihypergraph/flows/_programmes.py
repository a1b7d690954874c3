"""The two linear programmes on one period: how far a flow can vary, and which counts clash.

HiGHS works to an absolute tolerance, and counts can differ by many orders of magnitude. So each
flow is measured against the most that it can be, and each count against itself.
"""

from __future__ import annotations

import math

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import ConvergenceError
from dihypergraph._types import Array
from dihypergraph.numerics._floats import TINY
from dihypergraph.numerics._sparse import scale_rows

_MAGNIFIER = 1e5  # of the objective, so that a contradiction in the tenth digit shows
_MOST_ENTRIES, _MOST_SECONDS = 200_000, 20  # for a programme that only makes an error plainer


def _in_units(members: sp.csr_array, b: Array) -> tuple[sp.csr_array, Array]:
    """Aᵀ with the largest entry of each row 1, and the unit of each flow. No row may be empty."""
    shares = sp.csr_array(members @ sp.diags_array(1 / b))
    units = 1 / np.maximum.reduceat(shares.data, shares.indptr[:-1])
    return scale_rows(shares, units), units


def flow_bounds(members: sp.csr_array, flows: Array, edge: int) -> tuple[float, float]:
    """The least and the most f[edge] among all f ≥ 0 with the same A f as ``flows``."""
    from scipy.optimize import linprog

    counted = np.diff(members.indptr) > 0
    if not counted[edge]:
        return 0.0, math.inf
    members, flows, edge = members[counted], flows[counted], int(counted[:edge].sum())
    matrix, units = _in_units(members, np.maximum(members.T @ flows, TINY))
    # The unknown is the change in the flows, for which 0 is feasible whatever the rounding.
    limits, ends = np.c_[-flows / units, np.full(len(flows), 2.0)], []
    for sign in (1, -1):
        costs = sign * np.eye(1, len(flows), edge)[0]
        for presolve in (True, False):  # presolve can misjudge a programme with no room to move
            result = linprog(
                costs,
                A_eq=matrix.T,
                b_eq=np.zeros(matrix.shape[1]),
                bounds=limits,
                options={"presolve": presolve},
            )
            if result.success:
                break
        else:
            raise ConvergenceError(f"HiGHS found no bound: {result.message}")
        ends.append(max(float(flows[edge] + units[edge] * result.x[edge]), 0.0))
    return min(ends[0], float(flows[edge])), max(ends[1], float(flows[edge]))


def sharpest_contradiction(members: sp.csr_array, b: Array) -> Array | None:
    """The u with Aᵀu ≤ 0 whose b·u is the largest share of b·|u|. It has few entries."""
    from scipy.optimize import linprog

    if members.nnz > _MOST_ENTRIES:
        return None
    matrix = _in_units(members[np.diff(members.indptr) > 0], b)[0]
    # The unknowns are the positive and the negative part of b u.
    ones = np.ones(len(b))
    result = linprog(
        _MAGNIFIER * np.r_[-ones, ones],
        sp.vstack([sp.hstack([matrix, -matrix]), np.r_[ones, ones][None]]),
        np.append(np.zeros(matrix.shape[0]), len(b)),
        options={"time_limit": _MOST_SECONDS},
    )
    if not (result.success and result.fun < 0):
        return None
    return np.subtract(*result.x.reshape(2, -1)) / b
