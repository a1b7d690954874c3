"""Many distributions over the same items, and the total-variation distances between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._sparse import csr

BLOCK = 2_000_000  # entries held at once


@dataclass(frozen=True, eq=False)
class Laws:
    """Row i is ``sparse[i] + jumps[i] * rho``: the dense part is shared, and stored once."""

    sparse: sp.csr_array  # with sorted indices and no repeats
    jumps: Array | None = None
    rho: Array | None = None

    @classmethod
    def stack(cls, parts: Sequence[Laws]) -> Laws:
        """The rows of all parts, whose ``rho`` must be the same."""
        sparse = sp.vstack([part.sparse for part in parts], format="csr")
        rho = next((part.rho for part in parts if part.jumps is not None), None)
        if rho is None:
            return cls(sparse)
        jumps = [np.zeros(len(part)) if part.jumps is None else part.jumps for part in parts]
        return cls(sparse, np.concatenate(jumps), rho)

    def __len__(self) -> int:
        return self.sparse.shape[0]

    @property
    def batch(self) -> int:
        """How many rows may be copied at once."""
        return max(1, BLOCK // int(np.diff(self.sparse.indptr).max(initial=1)))

    def take(self, rows: Array | slice | list[int]) -> Laws:
        """The given rows."""
        return Laws(self.sparse[rows], None if self.jumps is None else self.jumps[rows], self.rho)

    def dense(self) -> Array:
        """All rows, as a matrix."""
        rows = self.sparse.toarray()
        return rows if self.jumps is None else rows + self.jumps[:, None] * self.rho

    def distances_to(self, law: Array) -> Array:
        """The distance from each row to one dense distribution: 1 minus their overlap."""
        sparse = self.sparse
        return 1 - _row_sums(sparse, np.minimum(sparse.data, law[sparse.indices]))

    def distances_between(self, first: Array, second: Array) -> Array:
        """The distance between rows ``first[i]`` and ``second[i]``."""

        def distances(part: slice) -> Array:
            return abs(self.sparse[first[part]] - self.sparse[second[part]]).sum(axis=1) / 2

        return np.concatenate([distances(part) for part in batches(len(first), self.batch)])


def _row_sums(pattern: sp.csr_array, values: Array) -> Array:
    """Add up a value for each entry, in each row."""
    return csr(values, pattern.indices, pattern.indptr, pattern.shape[1]).sum(axis=1)


def batches(number: int, size: int) -> Iterator[slice]:
    """Cut ``range(number)`` into runs of ``size``."""
    return (slice(start, start + size) for start in range(0, number, size))
