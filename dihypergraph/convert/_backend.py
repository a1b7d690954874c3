"""The NetworkX backend, which runs NetworkX's own read-only algorithms on the projection."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
from networkx.utils.backends import _registered_algorithms

from dihypergraph._errors import DiHypergraphError
from dihypergraph.convert._networkx import projection
from dihypergraph.core._interface import attributes_of, cache_of
from dihypergraph.core._queries import Readable

# The parameters by which NetworkX's algorithms name a numeric edge attribute.
_NAMING = ("weight", "capacity", "distance", "edge_weight")


class Backend:
    """Has an attribute for every function that NetworkX dispatches."""

    @staticmethod
    def convert_from_nx(G: nx.Graph, *args: Any, **kwargs: Any) -> nx.Graph:
        """Leave a graph as it is: the algorithms are NetworkX's own."""
        return G

    @staticmethod
    def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
        """The projection of a hypergraph."""
        return projection(value) if isinstance(value, Readable) else value

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _registered_algorithms:
            raise AttributeError(name)
        return partial(_run, _registered_algorithms[name])


def _run(function: Any, /, *args: Any, **kwargs: Any) -> Any:
    call = inspect.signature(function.orig_func).bind(*args, **kwargs)
    call.apply_defaults()
    arguments = call.arguments
    names = [arguments[name] for name in _NAMING if isinstance(arguments.get(name), str)]

    def convert(graph: Any) -> Any:
        if not isinstance(graph, Readable):
            return graph
        if _mutates(function.mutates_input, arguments):
            raise DiHypergraphError(
                f"networkx.{function.__name__} changes its input, and on a hypergraph it could "
                "only change the projection. Use the hypergraph's own methods, or call it on "
                "H.projection()."
            )
        return _frozen_projection(graph, names)

    for name in function.graphs.keys() & arguments.keys():
        many = name in function.list_graphs
        arguments[name] = list(map(convert, arguments[name])) if many else convert(arguments[name])
    result = function.orig_func(*call.args, **call.kwargs)
    return result.copy() if isinstance(result, nx.Graph) and nx.is_frozen(result) else result


def _mutates(rule: bool | dict[str, int], arguments: dict[str, Any]) -> bool:
    """Apply NetworkX's mark: always, never, when an argument is given, or when one is false."""
    if isinstance(rule, bool):
        return rule
    return any(
        not arguments[name[4:]] if name.startswith("not ") else arguments[name] is not None
        for name in rule
    )


def _frozen_projection(H: Readable, names: list[str]) -> nx.DiGraph:
    """The projection, kept until the next edit, with any hyperedge attributes in ``names``."""
    cache = cache_of(H)
    key = ("projection", *names) if set(names) - {"weight"} else "projection"
    if key not in cache:
        G = projection(H)
        for name in names:
            if any(name in attrs for attrs in attributes_of(H).edges.values()):
                for u, v, value in projection(H, name).edges(data="weight"):
                    G[u][v][name] = value
        cache[key] = nx.freeze(G)
    cache[key].graph = dict(H.graph)
    return cache[key]


backend = Backend()


def is_directed(H: Readable) -> bool:
    """Return ``True``. NetworkX asks this before it dispatches.

    Returns
    -------
    bool
        Always true.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import networkx as nx
    >>> nx.shortest_path(dh.DiHypergraph([("a", ["b", "c"]), ("c", "d")]), "a", "d")
    ['a', 'c', 'd']
    """
    return True


def is_multigraph(H: Readable) -> bool:
    """Return ``False``, since NetworkX's algorithms see the `projection`.

    Returns
    -------
    bool
        Always false, though parallel hyperedges are kept.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([("a", "b"), ("a", "b")]).is_multigraph()
    False
    """
    return False
