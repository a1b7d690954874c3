"""A matrix over the nodes as a NetworkX graph."""

from __future__ import annotations

from collections.abc import Sequence

import networkx as nx
import scipy.sparse as sp

from dihypergraph._config import check_size
from dihypergraph._types import Node

BYTES_PER_LINK = 300


def weighted_digraph(nodes: Sequence[Node], matrix: sp.coo_array) -> nx.DiGraph:
    """A graph with a weighted link for each stored entry."""
    what = f"A NetworkX graph of {matrix.nnz:,} links"
    check_size(BYTES_PER_LINK * matrix.nnz, what, "Work with the sparse matrices")
    G = nx.DiGraph()
    G.add_nodes_from((node, {}) for node in nodes)
    sources, targets = (map(nodes.__getitem__, ends.tolist()) for ends in matrix.coords)
    G.add_weighted_edges_from(zip(sources, targets, matrix.data.tolist(), strict=True))
    return G
