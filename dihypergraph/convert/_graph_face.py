"""How a hypergraph looks to the NetworkX functions that are not dispatched: as its projection.

They call ``G.edges``, ``G.degree`` and so on directly, and those names mean something else here.
Only the caller tells the two meanings apart, so these attributes look at who is asking.
"""

from __future__ import annotations

import inspect
import sys
from typing import Any

import networkx as nx

from dihypergraph._types import Node
from dihypergraph.convert._backend import frozen_projection
from dihypergraph.core._queries import Readable

_SHARED = (
    "edges", "degree", "in_degree", "out_degree", "in_edges", "out_edges", "number_of_edges",
    "has_edge", "copy", "subgraph", "edge_subgraph", "reverse",
)  # fmt: skip
_GRAPH_ONLY = (
    "adj", "succ", "pred", "_adj", "_succ", "_pred", "_node", "adjacency", "neighbors", "name",
    "nbunch_iter", "get_edge_data", "has_successor", "has_predecessor", "order", "size",
    "to_directed", "to_undirected",
)  # fmt: skip


def _asked_by_networkx() -> bool:
    caller = sys._getframe(2).f_globals.get("__name__", "")
    return caller.startswith("networkx.") and ".tests." not in caller


def _graph(H: Readable) -> nx.DiGraph:
    return frozen_projection(H, {}, as_given=False)


class _TwoFaced:
    """An attribute that is the projection's for NetworkX, and the hypergraph's for all others."""

    def __init__(self, name: str, own: Any) -> None:
        self._name, self._own = name, own

    def __get__(self, H: Any, cls: type) -> Any:
        if H is not None and _asked_by_networkx():
            return getattr(_graph(H), self._name)
        return self._own.__get__(H, cls)


def _getattr(H: Readable, name: str) -> Any:
    if name in _GRAPH_ONLY and _asked_by_networkx():
        return getattr(_graph(H), name)
    raise AttributeError(f"{type(H).__name__!r} object has no attribute {name!r}", name=name, obj=H)


def _getitem(H: Readable, node: Node) -> Any:
    if _asked_by_networkx():
        return _graph(H)[node]
    raise TypeError(
        "A hypergraph cannot be indexed. Use H.nodes[n], H.edges[key] or H.successors(n)."
    )


def install(cls: Any) -> None:
    """Give the class its second face."""
    for name in _SHARED:
        setattr(cls, name, _TwoFaced(name, inspect.getattr_static(cls, name)))
    cls.__getattr__, cls.__getitem__ = _getattr, _getitem
