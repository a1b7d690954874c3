"""Many distributions over the same items, and the total-variation distances between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.numerics._sparse import canonical, csr

BLOCK = 2_000_000  # entries held at once


@dataclass(frozen=True, eq=False)
class StochasticRows:
    """Row i is ``sparse[i] + jumps[i] * rho``: the dense part is shared, and stored once."""

    sparse: sp.csr_array  # with sorted indices and no repeats
    jumps: Array | None = None
    rho: Array | None = None

    @classmethod
    def stack(cls, parts: Sequence[StochasticRows]) -> StochasticRows:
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

    def take(self, rows: Array | slice | list[int]) -> StochasticRows:
        """The given rows."""
        return StochasticRows(
            self.sparse[rows], None if self.jumps is None else self.jumps[rows], self.rho
        )

    def dense(self) -> Array:
        """All rows, as a matrix."""
        rows = self.sparse.toarray()
        return rows if self.jumps is None else rows + self.jumps[:, None] * self.rho

    def mixed(self, mixture: sp.csr_array) -> StochasticRows:
        """The combinations of rows that the rows of ``mixture`` give."""
        jumps = None if self.jumps is None else mixture @ self.jumps
        return StochasticRows(canonical(mixture @ self.sparse), jumps, self.rho)

    def distances_to(self, law: Array) -> Array:
        """The distance from each row to one dense distribution: 1 minus their overlap."""
        sparse, beside = self.sparse, law[self.sparse.indices]
        if self.jumps is None or self.rho is None:
            return 1 - _row_sums(sparse, np.minimum(sparse.data, beside))
        below = self._on_entries(sparse, self.jumps)
        added = np.minimum(sparse.data + below, beside) - np.minimum(below, beside)
        return 1 - _row_sums(sparse, added) - _overlaps_of_multiples(self.jumps, self.rho, law)

    def distances_between(self, first: Array, second: Array) -> Array:
        """Half the 1-norm between rows ``first[i]`` and ``second[i]``."""

        def norms(ones: Array, others: Array) -> Array:
            gaps = self.sparse[ones] - self.sparse[others]
            if self.jumps is None:
                return abs(gaps).sum(axis=1)
            more = self.jumps[ones] - self.jumps[others]
            below = self._on_entries(gaps, more)
            return _row_sums(gaps, np.abs(gaps.data + below) - np.abs(below)) + np.abs(more)

        parts = batches(len(first), self.batch)
        return np.concatenate([norms(first[part], second[part]) for part in parts]) / 2

    def _on_entries(self, pattern: sp.csr_array, jumps: Array) -> Array:
        """The dense part, where ``pattern`` has entries."""
        return np.repeat(jumps, np.diff(pattern.indptr)) * cast(Array, self.rho)[pattern.indices]


def _row_sums(pattern: sp.csr_array, values: Array) -> Array:
    """Add up a value for each entry, in each row."""
    return csr(values, pattern.indices, pattern.indptr, pattern.shape[1]).sum(axis=1)


def _overlaps_of_multiples(multiples: Array, rho: Array, law: Array) -> Array:
    """Σ_j min(s ρ_j, law_j) for each multiple s: the law is the smaller up to the ratio s."""
    shared = np.flatnonzero((rho > 0) & (law > 0))
    with np.errstate(over="ignore"):
        ratios = law[shared] / rho[shared]
    order = np.argsort(ratios)
    of_law = np.r_[0, np.cumsum(law[shared[order]])]
    of_rho = np.r_[np.cumsum(rho[shared[order[::-1]]])[::-1], 0]
    cut = np.searchsorted(ratios[order], multiples)
    return of_law[cut] + multiples * of_rho[cut]


def batches(number: int, size: int) -> Iterator[slice]:
    """Cut ``range(number)`` into runs of ``size``."""
    return (slice(start, start + size) for start in range(0, number, size))
