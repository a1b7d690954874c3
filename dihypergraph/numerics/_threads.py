"""Products with a large sparse matrix, on two threads."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import thread_count
from dihypergraph._types import Array
from dihypergraph.numerics._sparse import alias, csr

_LARGE = 1_000_000  # entries, from which a second thread pays for its start


class Halves:
    """A matrix as its upper and lower rows. The cut, and so each result, depends on it alone."""

    def __init__(self, matrix: sp.csr_array) -> None:
        ptr, rows = matrix.indptr, matrix.shape[0]
        self._rows, self._parts = [slice(0, rows)], [matrix]
        if matrix.nnz >= _LARGE:
            self._rows, self._parts = [slice(0, rows // 2), slice(rows // 2, rows)], []
            for own in self._rows:
                span = slice(ptr[own.start], ptr[own.stop])
                data, indices = alias(matrix.data[span]), alias(matrix.indices[span])
                starts = ptr[own.start : own.stop + 1] - span.start
                self._parts.append(csr(data, indices, starts, matrix.shape[1]))
        self._transposed = [part.T for part in self._parts]

    def _map(self, function: Callable[[int], Array]) -> list[Array]:
        if len(self._parts) == 1 or thread_count() == 1:
            return list(map(function, range(len(self._parts))))
        with ThreadPoolExecutor(1) as pool:
            lower = pool.submit(function, 1)
            return [function(0), lower.result()]

    def times(self, v: Array) -> Array:
        """M v."""
        return np.concatenate(self._map(lambda at: self._parts[at] @ v))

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
