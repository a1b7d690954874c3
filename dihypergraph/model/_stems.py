"""Tails that differ in one member, and so share a stem of all the others."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._grouping import group_equal, group_numbers, multiset_keys, repeats
from dihypergraph.numerics._ragged import Ragged


@dataclass(frozen=True, eq=False)
class Stems:
    """Each way of leaving one distinct member out of a context of one size."""

    n: int
    owners: Array  # the context, counted within that size
    members: Array  # a row of those that remain
    left_out: Array
    families: Ragged  # the ways that give each distinct stem

    @classmethod
    def of(cls, tails: Array, n: int) -> Stems:
        """The stems of rows that are sorted."""
        r = tails.shape[1]
        owners, skipped = np.divmod(np.flatnonzero(repeats(Ragged.from_rows(tails)) == 0), r)
        columns = np.arange(r - 1, dtype=np.int32)
        members = tails[owners[:, None], columns + (columns >= skipped[:, None])]
        families = group_equal(multiset_keys(members, n))
        return cls(n, owners, members, tails[owners, skipped], families)

    @property
    def r(self) -> int:
        """The size of the tails."""
        return self.members.shape[1] + 1

    @property
    def number(self) -> int:
        """How many stems there are, with those that no context has."""
        return math.comb(self.n + self.r - 2, self.r - 1)

    @cached_property
    def beside_dangling(self) -> Array:
        """The entries whose stem, plus some node, is a dangling tail."""
        return self.families.items[self.families.spread(self.families.sizes < self.n)]

    @cached_property
    def family_numbers(self) -> Array:
        """For each entry, the number of its distinct stem."""
        return group_numbers(self.families)

    def completions(self, families: Array) -> Ragged:
        """The nodes that complete each of these families' stems to a context."""
        return self.families.take(families).relabel(self.left_out)
