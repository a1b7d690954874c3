"""Spreading work over threads, so that no result depends on how many there are."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import thread_count
from dihypergraph._types import Array
from dihypergraph.numerics._sparse import alias, csr

_LARGE = 1_000_000  # entries, from which a second thread pays for its start


class Threads:
    """A ``map`` that uses up to ``useful`` threads while it is entered, and otherwise none."""

    def __init__(self, useful: int) -> None:
        self._useful = useful
        self.map: Callable[..., Iterable[Any]] = map

    def __enter__(self) -> Self:
        number = min(thread_count(), self._useful) if self._useful > 1 else 1
        self._pool = ThreadPoolExecutor(number) if number > 1 else None
        self.map = self._pool.map if self._pool else map
        return self

    def __exit__(self, *_: object) -> None:
        self.map = map
        if self._pool:
            self._pool.shutdown()


class Halves:
    """A matrix cut in two for threads. The cut is the same for any number of threads."""

    def __init__(self, matrix: sp.csr_array) -> None:
        ptr, rows = matrix.indptr, matrix.shape[0]
        self._rows, self._parts = [slice(0, rows)], [matrix]
        if matrix.nnz >= _LARGE:
            self._rows, self._parts = [slice(0, rows // 2), slice(rows // 2, rows)], []
            for row_range in self._rows:
                span = slice(ptr[row_range.start], ptr[row_range.stop])
                data, indices = alias(matrix.data[span]), alias(matrix.indices[span])
                starts = ptr[row_range.start : row_range.stop + 1] - span.start
                self._parts.append(csr(data, indices, starts, matrix.shape[1]))
        self._transposed = [part.T for part in self._parts]

    def _map(self, function: Callable[[int], Array]) -> list[Array]:
        if len(self._parts) == 1:
            return [function(0)]
        with Threads(len(self._parts)) as threads:
            return list(threads.map(function, range(len(self._parts))))

    def times(self, v: Array) -> Array:
        """M v."""
        parts = self._map(lambda at: self._parts[at] @ v)
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def transposed_times(self, u: Array) -> Array:
        """Mᵀ u."""
        return np.add.reduce(self._map(lambda at: self._transposed[at] @ u[self._rows[at]]))

    def gram_times(self, weights: Array, v: Array) -> Array:
        """Mᵀ diag(weights) M v."""

        def half(at: int) -> Array:
            u = self._parts[at] @ v
            u *= weights[self._rows[at]]
            return self._transposed[at] @ u

        return np.add.reduce(self._map(half))
