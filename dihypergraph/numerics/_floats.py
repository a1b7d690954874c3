"""The limits of floating point, and sums of numbers that are known by their logarithms."""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array

# A relative difference this small may be rounding error alone: some fifty units in the last
# place, which a sum of many terms can lose.
ROUNDING = 1e-14

# Stands in for a 0 that is divided by, or whose logarithm is taken. Its inverse is still finite.
TINY = 1e-305

# The least logarithm whose value is a normal float, with room left to multiply it by a share.
LOG_TINY = -690.0


def log_sums(logs: Array, ptr: Array) -> Array:
    """The logarithm of the sum of ``exp(logs)`` over each non-empty span of ``ptr``."""
    top = np.maximum.reduceat(logs, ptr[:-1])
    return top + np.log(np.add.reduceat(np.exp(logs - np.repeat(top, np.diff(ptr))), ptr[:-1]))


def log_sum(logs: Array) -> float:
    """The logarithm of the sum of ``exp(logs)``. SciPy's is ten times slower on a few."""
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))
