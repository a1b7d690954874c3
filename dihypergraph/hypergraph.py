"""`DiHypergraph`: the container, with the functions of the other folders as its methods."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from dihypergraph.algorithms import _components
from dihypergraph.core import _adjacency
from dihypergraph.core._derive import Derivable
from dihypergraph.core._editing import Editable
from dihypergraph.core._store import Store
from dihypergraph.walks import _merw

__all__ = ["DiHypergraph"]


class DiHypergraph(Editable, Derivable):
    """A directed hypergraph: each hyperedge leads from a tail of nodes to a head of nodes.

    A node is any hashable but ``None``. Each hyperedge has a key, a weight and any other
    attributes. Sides may repeat a node, overlap or be empty, and parallel hyperedges are kept.

    Parameters
    ----------
    edges : iterable, optional
        Hyperedges, as for `add_edges_from`.
    **attr
        Attributes of the hypergraph.

    Attributes
    ----------
    graph : dict
        The attributes of the hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([("ann", ["bob", "cy"]), (["bob", "cy"], "ann")], name="mail")
    <DiHypergraph 'mail' with 3 nodes and 2 hyperedges>
    """

    def __init__(self, edges: Iterable[Any] | None = None, **attr: Any) -> None:
        self._store = Store()
        self.graph = attr
        if edges is not None:
            self.add_edges_from(edges)

    adjacency_tensor = _adjacency.adjacency_tensor
    adjacency_tensors = _adjacency.adjacency_tensors

    broadcast_merw = _merw.broadcast_merw
    merge_merw = _merw.merge_merw
    merw = _merw.merw
    random_walk = _merw.random_walk

    strongly_connected_core = _components.strongly_connected_core
