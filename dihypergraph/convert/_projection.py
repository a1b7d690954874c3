"""The projection as a NetworkX graph."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, Literal

import networkx as nx
import numpy as np
import scipy.sparse as sp

from dihypergraph._arguments import check_choice
from dihypergraph._config import check_size
from dihypergraph._types import Attrs, Node
from dihypergraph.convert._records import node_records, records
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import attributes_of, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.numerics._grouping import group_equal

BYTES_PER_LINK = 300


def projection(
    H: Readable, weight: Hashable = "weight", *, combine: Literal["sum", "min"] = "sum"
) -> nx.DiGraph:
    """Return the graph that links each tail node to each head node.

    Each hyperedge's weight is split evenly over its links, and parallel links add up. The
    projection forgets that a tail needs all its members.

    Parameters
    ----------
    weight : hashable or None
        The hyperedge attribute that gives the weights; ``None`` for all 1.
    combine : {"sum", "min"}
        ``"min"`` treats weights as lengths: a link has the least whole weight of its hyperedges.

    Returns
    -------
    networkx.DiGraph
        A new graph on the same nodes.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> list(dh.DiHypergraph([("a", ["b", "c"])]).projection().edges(data="weight"))
    [('a', 'b', 0.5), ('a', 'c', 0.5)]
    """
    check_choice("combine", combine, ("sum", "min"))
    table = table_of(H, weight)
    links = _shortest(table) if combine == "min" else _summed(table)
    G = weighted_digraph(table.nodes, links)
    G.add_nodes_from(attributes_of(H).nodes.items())
    G.graph.update(H.graph)
    return G


def _summed(table: Table) -> sp.coo_array:
    links = replace(table, weights=np.ones(len(table))).projection().tocoo()
    if links.nnz:  # a hyperedge of weight 0 still makes its links
        links.data = table.projection()[links.coords]
    return links


def _shortest(table: Table) -> sp.coo_array:
    """For each link, the least weight of a hyperedge that makes it."""
    check_size(
        40 * (table.tails.sizes @ table.heads.sizes),
        "The projection",
        "Use H.to_incidence_matrices()",
    )
    rows = table.tails.owners()
    heads = table.heads.take(rows)
    sources, weights = heads.spread(table.tails.items), heads.spread(table.weights[rows])
    same = group_equal(sources.astype(np.int64) * table.n + heads.items)
    least = np.minimum.reduceat(weights[same.items], same.ptr[:-1]) if len(same) else weights
    return sp.coo_array((least, (sources[same.firsts], heads.items[same.firsts])), (table.n,) * 2)


def attributed_projection(H: Readable, defaults: Mapping[Any, Any], as_given: bool) -> nx.DiGraph:
    """The projection with the hyperedges' attributes on its links, in the hyperedges' order.

    Numbers are shared out and added up like weights, with ``defaults`` where a hyperedge has none.
    Other values are the oldest hyperedge's. If ``as_given``, a link from a graph's edge that had no
    valid weight has what that edge had.
    """
    table, stored = table_of(H), attributes_of(H)
    entries = int(table.tails.sizes @ table.heads.sizes)
    check_size(
        BYTES_PER_LINK * min(entries, table.n**2),
        "The projection",
        "Use H.to_incidence_matrices()",
        peak=2.5,
    )
    if not (stored.edges or stored.unweighted) and entries > len(table):
        return projection(H)
    in_use = {name for attrs in stored.edges.values() for name in attrs} if defaults else ()
    defaults = {name: value for name, value in defaults.items() if name in in_use}
    links: dict[tuple[Node, Node], Attrs] = {}
    for edge in records(H):
        attrs, size = {"weight": edge.weight, **edge.attrs}, len(edge.tail) * len(edge.head)
        if as_given and edge.key in stored.unweighted and edge.weight == 1:
            del attrs["weight"]
            if "original_weight" in attrs:
                attrs["weight"] = attrs.pop("original_weight")
        if size > 1:
            attrs = {
                name: v / size if is_number(v) else v for name, v in {**defaults, **attrs}.items()
            }
        for pair in product(edge.tail, edge.head):
            links[pair] = _added(links[pair], attrs, defaults) if pair in links else attrs
    G = nx.DiGraph()
    G.graph.update(H.graph)
    G.add_nodes_from(node_records(H))
    G.add_edges_from((*pair, attrs) for pair, attrs in links.items())
    return G


def is_number(value: Any) -> bool:
    """Whether an attribute is one that the projection adds up."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _added(old: Attrs, new: Attrs, defaults: Mapping[Any, Any]) -> Attrs:
    old, new = {"weight": 1.0, **defaults, **old}, {"weight": 1.0, **defaults, **new}
    sums = {
        name: old[name] + v for name, v in new.items() if is_number(v) and is_number(old.get(name))
    }
    return new | old | sums


def weighted_digraph(nodes: Sequence[Node], matrix: sp.coo_array) -> nx.DiGraph:
    """A graph with a weighted link for each stored entry."""
    what = f"A NetworkX graph of {matrix.nnz:,} links"
    check_size(BYTES_PER_LINK * matrix.nnz, what, "Work with the sparse matrices")
    G = nx.DiGraph()
    G.add_nodes_from((node, {}) for node in nodes)
    sources, targets = (map(nodes.__getitem__, ends.tolist()) for ends in matrix.coords)
    G.add_weighted_edges_from(zip(sources, targets, matrix.data.tolist(), strict=True))
    return G
