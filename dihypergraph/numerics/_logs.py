"""Sums of numbers that are known by their logarithms.

``scipy.special.logsumexp`` cannot sum spans, and on a short vector it takes ten times as long.
"""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array


def log_sums(logs: Array, ptr: Array) -> Array:
    """The logarithm of the sum of ``exp(logs)`` over each non-empty span of ``ptr``."""
    top = np.maximum.reduceat(logs, ptr[:-1])
    return top + np.log(np.add.reduceat(np.exp(logs - np.repeat(top, np.diff(ptr))), ptr[:-1]))


def log_sum(logs: Array) -> float:
    """The logarithm of the sum of ``exp(logs)``."""
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))
