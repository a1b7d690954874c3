"""`DiHypergraph`: the container, with the functions of the other folders as its methods."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Concatenate, ParamSpec, cast, get_args

from dihypergraph._errors import warn
from dihypergraph._types import Undirected
from dihypergraph.algorithms import _components, _hyperpaths
from dihypergraph.convert import (
    _backend,
    _cobra,
    _graph_face,
    _hypernetx,
    _matrices,
    _networkx,
    _pandas,
    _projection,
    _xgi,
)
from dihypergraph.core._derive import Derivable
from dihypergraph.core._edge_store import Store
from dihypergraph.core._editing import Editable
from dihypergraph.flows import _infer
from dihypergraph.model import _tensor
from dihypergraph.sequences import _learning, _windows
from dihypergraph.tables import _groups
from dihypergraph.walks import _merw

__all__ = ["DiHypergraph"]

_P = ParamSpec("_P")


def _constructor(function: Callable[Concatenate[Any, _P], Any]) -> staticmethod[_P, DiHypergraph]:
    """``classmethod``, spelled so that type checkers see the signature that callers do."""
    return cast(Any, classmethod(function))


class DiHypergraph(Editable, Derivable, _graph_face.GraphFace):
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

    def __init__(self, edges: Iterable[Iterable[Any]] | None = None, **attr: Any) -> None:
        self._store = Store()
        self.graph = attr
        if isinstance(way := attr.get("undirected"), str) and way in get_args(Undirected):
            warn(
                f"undirected={way!r} only becomes an attribute here, and the items are read as "
                "(tail, head). For undirected groups, use dh.from_groups."
            )
        if edges is not None:
            self.add_edges_from(edges)

    adjacency_tensor = _tensor.adjacency_tensor
    adjacency_tensors = _tensor.adjacency_tensors

    infer_flows = _infer.infer_flows
    totals = _infer.totals

    broadcast_merw = _merw.broadcast_merw
    merge_merw = _merw.merge_merw
    merw = _merw.merw
    random_walk = _merw.random_walk
    pagerank = _merw.pagerank

    strongly_connected_core = _components.strongly_connected_core
    strongly_connected_components = _components.strongly_connected_components
    weakly_connected_components = _components.weakly_connected_components
    b_reachable = _hyperpaths.b_reachable
    f_reachable = _hyperpaths.f_reachable
    shortest_b_hyperpath = _hyperpaths.shortest_b_hyperpath
    with_backoff = _windows.with_backoff

    from_sequences = _constructor(_windows.from_sequences)
    learn_reference = _constructor(_learning.learn_reference)
    from_cobra = _constructor(_cobra.from_cobra)
    from_groups = _constructor(_groups.from_groups)
    from_networkx = _constructor(_networkx.from_networkx)
    from_bipartite = _constructor(_networkx.from_bipartite)
    from_hypernetx = _constructor(_hypernetx.from_hypernetx)
    from_xgi = _constructor(_xgi.from_xgi)
    from_pandas = _constructor(_pandas.from_pandas)
    from_adjacency_tensor = _constructor(_matrices.from_adjacency_tensor)
    from_incidence_matrices = _constructor(_matrices.from_incidence_matrices)
    from_stoichiometric_matrix = _constructor(_matrices.from_stoichiometric_matrix)

    projection = _projection.projection
    to_networkx = _networkx.to_networkx
    to_hypernetx = _hypernetx.to_hypernetx
    to_xgi = _xgi.to_xgi
    to_pandas = _pandas.to_pandas
    to_incidence_matrices = _matrices.to_incidence_matrices
    to_stoichiometric_matrix = _matrices.to_stoichiometric_matrix

    __networkx_backend__ = "dihypergraph"
    __networkx_cache__ = None  # NetworkX must keep nothing that an edit would leave stale
    is_directed = _backend.is_directed
    is_multigraph = _backend.is_multigraph
