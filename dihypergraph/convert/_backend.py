"""The NetworkX backend, which runs NetworkX's own algorithms on the projection."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Container
from functools import partial
from typing import Any

import networkx as nx

from dihypergraph._errors import DiHypergraphError, warn
from dihypergraph.convert._parallel_links import (
    Summed,
    parallel_links,
    reads_numbers,
    warn_unless_additive,
)
from dihypergraph.convert._projection import attributed_projection
from dihypergraph.core._interface import attributes_of, cache_of
from dihypergraph.core._queries import Readable

# These change their input only on the way to their answer, and so can work on a copy.
_SCRIBBLERS = {
    "asadpour_atsp", "held_karp_ascent", "incremental_closeness_centrality", "negative_edge_cycle",
    "maximum_spanning_arborescence", "minimal_branching", "minimum_branching",
    "minimum_spanning_arborescence", "recursive_simple_cycles",
}  # fmt: skip
# These would turn a hypergraph into a graph, which whoever calls them is unlikely to want.
_OWN_WAYS = {"relabel_nodes": "H.relabel_nodes", "compose": "dh.compose", "union": "dh.compose"}


class Backend:
    """Has an attribute for every function that NetworkX dispatches."""

    @staticmethod
    def convert_from_nx(G: nx.Graph, *args: Any, **kwargs: Any) -> nx.Graph:
        """Leave a graph as it is: the algorithms are NetworkX's own."""
        return G

    @staticmethod
    def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
        """The projection of a hypergraph."""
        if not isinstance(value, Readable):
            return value
        # Under backend="networkx", the dispatcher does not say for which call. Its frame does.
        frame: Any = sys._getframe(1)
        while frame and not all(name in frame.f_locals for name in ("self", "args", "kwargs")):
            frame = frame.f_back
        if not (frame and hasattr(function := frame.f_locals["self"], "orig_func")):
            if parallel_links(value):
                warn_unless_additive("", name or "any function")
            return attributed_projection(value, {}, True)
        arguments = _bound(function, frame.f_locals["args"], frame.f_locals["kwargs"]).arguments
        _check_sums(value, function, arguments)
        return attributed_projection(value, _edge_defaults(function.edge_attrs, arguments), True)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        # NetworkX has no public list of these. If it drops the private one, only this backend stops
        # working.
        functions = getattr(nx.utils.backends, "_registered_algorithms", {})
        if name not in functions:
            raise AttributeError(name)
        return partial(_run, functions[name])


def _bound(function: Any, args: Any, kwargs: Any) -> inspect.BoundArguments:
    call = inspect.signature(function.orig_func).bind(*args, **kwargs)
    call.apply_defaults()
    return call


def _check_sums(H: Readable, function: Any, arguments: dict[str, Any]) -> None:
    if reads_numbers(function, arguments) and parallel_links(H):
        warn_unless_additive(function.__module__, function.__name__)


def _run(function: Any, /, *args: Any, **kwargs: Any) -> Any:
    call = _bound(function, args, kwargs)
    arguments, name = call.arguments, function.__name__
    defaults = _edge_defaults(function.edge_attrs, arguments)
    # A function that may change or return its input gets a copy of the cached projection.
    keeps_attrs = function.preserve_edge_attrs is True or function.preserve_node_attrs is True
    needs_copy = keeps_attrs or name in _SCRIBBLERS

    def convert(H: Any) -> Any:
        if not isinstance(H, Readable):
            return H
        if name == "remove_node_attributes" and not any(
            attrs.keys() & arguments["attr_names"] for attrs in attributes_of(H).nodes.values()
        ):  # which changes nothing; nx.display tidies up in this way
            return nx.DiGraph()
        if name not in _SCRIBBLERS and _mutates(function.mutates_input, arguments):
            raise DiHypergraphError(
                f"networkx.{name} changes its input, and on a hypergraph it could only change the "
                "projection. Use the hypergraph's own methods, or call it on H.projection()."
            )
        if name in _OWN_WAYS:
            warn(
                f"networkx.{name} gives a graph of pairs. For a hypergraph, use {_OWN_WAYS[name]}."
            )
        _check_sums(H, function, arguments)
        G = frozen_projection(H, defaults, as_given=True)
        G.graph = dict(H.graph)
        return G.copy() if needs_copy else G

    for graph in function.graphs.keys() & arguments.keys():
        many = graph in function.list_graphs
        arguments[graph] = (
            list(map(convert, arguments[graph])) if many else convert(arguments[graph])
        )
    result = function.orig_func(*call.args, **call.kwargs)
    return result.copy() if isinstance(result, nx.Graph) and nx.is_frozen(result) else result


def _edge_defaults(declared: Any, arguments: dict[str, Any]) -> dict[str, float]:
    """The numeric edge attributes that a call reads, with the value of a missing one."""
    pairs = {declared: 1} if isinstance(declared, str) else declared or {}
    named = (
        (arguments.get(option), arguments.get(default) if isinstance(default, str) else default)
        for option, default in pairs.items()
    )
    return {
        n: v
        for n, v in named
        if isinstance(n, str) and n != "weight" and isinstance(v, int | float)
    }


def frozen_projection(H: Readable, defaults: dict[str, float], as_given: bool) -> nx.DiGraph:
    """The projection with its attributes, kept until the next edit of it or of the hypergraph."""
    cache, key = cache_of(H), ("projection", as_given, *defaults.items())
    if key not in cache:
        G = attributed_projection(H, defaults, as_given)
        _watch(G, partial(cache.pop, key, None), () if as_given else parallel_links(H))
        cache[key] = nx.freeze(G)
    return cache[key]


class _Watched(dict[Any, Any]):
    """An attribute dict that reports each change. Its copies are plain dicts."""

    __slots__ = ("on_change",)
    on_change: Callable[[], object]

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _telling(name: str) -> Callable[..., Any]:
    def method(self: _Watched, *args: Any, **kwargs: Any) -> Any:
        self.on_change()
        return getattr(dict, name)(self, *args, **kwargs)

    return method


for _name in "__setitem__ __delitem__ __ior__ clear pop popitem setdefault update".split():  # noqa: SIM905
    setattr(_Watched, _name, _telling(_name))


class _WatchedSum(_Watched, Summed):
    """The watched attributes of a link that several hyperedges make."""

    __slots__ = ()


def _watch(G: nx.DiGraph, on_change: Callable[[], object], sums: Container[Any]) -> None:
    """Watch the projection's attribute dicts, so that editing one cannot affect later calls."""

    def watched(attrs: dict[Any, Any], is_sum: bool = False) -> _Watched:
        result = _WatchedSum(attrs) if is_sum else _Watched(attrs)
        result.on_change = on_change
        return result

    for u, links in G._succ.items():
        G._node[u] = watched(G._node[u])
        for v, attrs in links.items():
            links[v] = G._pred[v][u] = watched(attrs, (u, v) in sums)


def _mutates(rule: bool | dict[str, int], arguments: dict[str, Any]) -> bool:
    """Whether a call changes its input, by NetworkX's ``mutates_input`` declaration."""
    if isinstance(rule, bool):
        return rule
    return any(
        not arguments[name[4:]] if name.startswith("not ") else arguments[name] is not None
        for name in rule
    )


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
