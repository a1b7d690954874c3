"""How a walk's steps run from node to node along the hyperedges, without its jumps."""

from __future__ import annotations

import operator
from functools import reduce

import numpy as np
import scipy.sparse as sp

from dihypergraph._types import Array
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._kernel import Kernel
from dihypergraph.numerics._factored import Factored
from dihypergraph.numerics._sparse import canonical, scale_rows, without_diagonal

_PARTNERS = 32  # links for each member of a hyperedge, beyond which they are sampled


def _along(contexts: Contexts, mass: Array, links: Factored) -> Factored:
    """Σ_c m_c t_c links_c, of shape (nodes, nodes)."""
    holds = sp.csr_array(scale_rows(contexts.tail_shares, mass).T)
    return links.mixed(holds) if contexts.is_linear or links.hubs else Factored.of(holds) @ links


def node_flows(kernel: Kernel, q: Array) -> Factored:
    """Entry (i, j) is the share of the steps from q that lead from i to j by a hyperedge."""
    parts = (_along(firing.contexts, mass, firing.links) for firing, mass in kernel.firings(q))
    return reduce(operator.add, parts)


def hyperedge_moves(kernel: Kernel, q: Array) -> sp.csr_array:
    """P(q) without its jumps: each node's flows, divided by what it holds."""
    # A node that holds nothing has moves too, which a tiny share brings out.
    q = np.full(kernel.n, 1 / kernel.n) if kernel.contexts.is_linear else np.maximum(q, 1e-30)
    flows = node_flows(kernel, q).matrix("The moves between the nodes", "Use edge_flows()")
    return canonical(scale_rows(flows, 1 / q))


def pair_flows(kernel: Kernel, q: Array, rng: np.random.Generator) -> sp.csr_array:
    """`node_flows` made symmetric and without loops, in space linear in the incidences.

    A hyperedge with many members on both sides links each to a few at random, with the same flow
    in all.
    """
    n, total = kernel.n, sp.csr_array((kernel.n, kernel.n))
    for firing, mass in kernel.firings(q):
        contexts, table = firing.contexts, firing.contexts.moves.table
        r, s = table.tails.sizes[contexts.rows], table.heads.sizes[contexts.rows]
        is_huge = r * s > _PARTNERS * (r + s)
        exact = _along(contexts, mass, contexts.laws(firing.x * ~is_huge))
        total += exact.matrix("The flows between the nodes", "Leave out the largest hyperedges", 7)
        if len(moves := np.flatnonzero(is_huge)):
            tails = contexts.tails.take(contexts.edges.owners()[moves])
            draws = np.ceil(_PARTNERS * (r + s) / r)[moves].astype(int)
            shares = (contexts.edges.spread(mass) * firing.x)[moves] / tails.sizes / draws
            each = tails.spread(draws)
            sources, drawn = tails.items.repeat(each), tails.spread(moves).repeat(each)
            pairs = sources, contexts.heads.draw(drawn, rng)
            total += sp.csr_array((tails.spread(shares).repeat(each), pairs), shape=(n, n))
    return without_diagonal(canonical(total + total.T))
