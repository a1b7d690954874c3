"""The mass of the tails that have no hyperedge, where nearly all tails have one.

It is a difference of nearly equal numbers, so it is taken in exact integers.
"""

from __future__ import annotations

import math

import numpy as np

from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.numerics._grouping import repeats
from dihypergraph.numerics._ragged import Ragged

CANCELS = 1e-4  # a difference this small, relatively, has lost digits that a fit needs


def exact_members(contexts: Contexts, q: Array, r: int) -> Array:
    """For each node, the chance that a tail of size r dangles and a random member is that node."""
    fractions, exponents = np.frexp(q)
    shifts = (exponents - exponents.min()).astype(object)
    whole = np.ldexp(fractions, 53).astype(np.int64).astype(object) << shifts
    tails, total = contexts.members(r), whole.sum()
    ties = (repeats(Ragged.from_rows(tails)) + 1).astype(object).reshape(tails.shape).prod(axis=1)
    taken = np.zeros(len(q), object)
    np.add.at(taken, tails, (math.factorial(r) // ties * whole[tails].prod(axis=1))[:, None])
    return ((r * total ** (r - 1) * whole - taken) / (r * total**r)).astype(float)


def dangling_mass(contexts: Contexts, q: Array, mass: Array, exact: bool) -> float:
    """1 − Z(q). Unless ``exact``, its error may be that of rounding 1."""
    if contexts.is_linear:
        return float(q[contexts.node_contexts < 0].sum())
    total = 0.0
    for r in contexts.dangling_counts:
        share = contexts.size_weights[r]
        gap = max(share - mass[contexts.spans[r]].sum(), 0.0)
        total += (
            share * exact_members(contexts, q, r).sum() if exact and gap < CANCELS * share else gap
        )
    return float(total)


def dangling_members(contexts: Contexts, q: Array, mass: Array, exact: bool) -> Array:
    """d(q) = q − Σ_c m_c t_c. Unless ``exact``, its error may be that of rounding q."""
    held = np.maximum(q - contexts.tail_shares_by_node @ mass, 0)
    if not exact or (held >= CANCELS * q).all():
        return held
    shares = contexts.size_weights
    return np.sum([shares[r] * exact_members(contexts, q, r) for r in contexts.dangling_counts], 0)
