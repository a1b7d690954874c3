"""How a hypergraph looks to the NetworkX functions that are not dispatched: as its projection.

They call ``G.edges``, ``G.degree`` and so on directly, and those names mean something else here.
Only the caller tells the two meanings apart, so these attributes look at who is asking. For
NetworkX, they are those of one `DiGraph` whose dicts follow the hypergraph's edits.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import networkx as nx

from dihypergraph._errors import DiHypergraphError
from dihypergraph._types import Node
from dihypergraph.convert._backend import frozen_projection
from dihypergraph.core._habits import no_attribute
from dihypergraph.core._interface import cache_of
from dihypergraph.core._queries import Readable

_SHARED = (
    "nodes", "edges", "degree", "in_degree", "out_degree", "in_edges", "out_edges", "successors",
    "predecessors", "number_of_edges", "has_edge", "copy", "subgraph", "edge_subgraph", "reverse",
    "neighbors", "has_successor", "has_predecessor", "size", "clear", "clear_edges", "update",
)  # fmt: skip
_DICTS = {"_adj": "_adj", "_succ": "_adj", "_pred": "_pred", "_node": "_node"}
_EDITS = ("add_", "remove_", "clear", "update")


class _Callers(dict[str, bool]):
    """Whether the module of each name is to see the projection. It is asked very often."""

    def __missing__(self, name: str) -> bool:
        # The dispatcher must see the hypergraph itself, or it would never dispatch.
        self[name] = name.startswith("networkx.") and not (".tests." in name or "backends" in name)
        return self[name]


_SEES_PROJECTION = _Callers()


def _asked_by_networkx() -> bool:
    return _SEES_PROJECTION[sys._getframe(2).f_globals.get("__name__", "")]


class _LiveDict(Mapping[Node, Any]):
    """One of the projection's dicts, as it is at each use."""

    def __init__(self, H: Readable, name: str) -> None:
        self._H, self._name = H, name

    @property
    def _now(self) -> dict[Node, Any]:
        return getattr(frozen_projection(self._H, {}, as_given=False), self._name)

    def __getitem__(self, node: Node) -> Any:
        return self._now[node]

    def __iter__(self) -> Iterator[Node]:
        return iter(self._now)

    def __len__(self) -> int:
        return len(self._now)

    def items(self) -> Any:
        return self._now.items()

    def copy(self) -> dict[Node, Any]:
        return self._now.copy()


def _graph(H: Readable) -> nx.DiGraph:
    """The projection as a view."""
    if (G := (cache := cache_of(H)).get("face")) is None:
        G = cache["face"] = nx.DiGraph.__new__(nx.DiGraph)
        vars(G).update({name: _LiveDict(H, dict_name) for name, dict_name in _DICTS.items()})
        for name in ("subgraph", "edge_subgraph"):  # copies, since callers keep attributes on these
            setattr(G, name, partial(_copy_of, getattr(G, name)))
    G.graph = dict(H.graph)
    return G


def _for_networkx(H: Readable, name: str) -> Any:
    """An attribute of the projection, unless it is one that edits."""
    if name.startswith(_EDITS):
        raise DiHypergraphError(
            f"This NetworkX function changes its input by {name}, which it cannot do to a "
            "hypergraph. Use the hypergraph's own methods, or call it on H.projection()."
        )
    return getattr(_graph(H), name)


def _copy_of(view: Callable[[Any], nx.DiGraph], part: Any) -> nx.DiGraph:
    return nx.freeze(view(part).copy())


class _TwoFaced:
    """An attribute that is the projection's for NetworkX, and the hypergraph's for all others."""

    def __init__(self, name: str, usual: Any) -> None:
        self._name, self._usual = name, usual
        self._get = usual.__get__ if hasattr(usual, "__get__") else lambda *_: usual

    def __get__(self, H: Any, cls: type) -> Any:
        # This is `_asked_by_networkx`, written out to save a call on every H.edges.
        if _SEES_PROJECTION[sys._getframe(1).f_globals.get("__name__", "")] and H is not None:
            return _for_networkx(H, self._name)
        return self._get(H, cls)


class _TwoFacedField(_TwoFaced):
    """The same, where the hypergraph's own can be assigned."""

    def __set__(self, H: Any, value: Any) -> None:
        self._usual.__set__(H, value)


class _GraphField:
    """``H.graph``. NetworkX gets a copy, since its views hand theirs out."""

    def __get__(self, H: Any, cls: type) -> Any:
        if H is None or "graph" not in vars(H):
            raise AttributeError("graph")
        return dict(vars(H)["graph"]) if _asked_by_networkx() else vars(H)["graph"]

    def __set__(self, H: Any, value: Any) -> None:
        vars(H)["graph"] = value


class GraphFace:
    """The base class that gives a hypergraph its second face, also where a subclass overrides."""

    if not TYPE_CHECKING:
        # Layouts test isinstance(G, nx.Graph), and views are made by G.__class__().
        __class__ = _TwoFacedField("__class__", vars(object)["__class__"])
        graph = _GraphField()

        def __getattr__(self, name: str) -> Any:
            if (name in _DICTS or hasattr(nx.DiGraph, name)) and _asked_by_networkx():
                return _for_networkx(self, name)
            raise no_attribute(self, name, "hypergraph")

        def __getitem__(self, node: Node) -> Any:
            if _asked_by_networkx():
                return _graph(self)[node]
            raise TypeError(
                "A hypergraph cannot be indexed. Use H.nodes[n], H.edges[key] or H.successors(n)."
            )

        def __setitem__(self, name: Any, value: Any) -> None:
            raise TypeError("A hypergraph cannot be indexed. Use H.graph[name] for its attributes.")

        def __add__(self, other: Any) -> Any:
            raise TypeError("To join two hypergraphs, use dh.compose(H, G) or H.update(G).")

        __lshift__ = __or__ = __add__

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in _SHARED:
            if not isinstance(original := inspect.getattr_static(cls, name), _TwoFaced):
                kind = _TwoFacedField if hasattr(original, "__set__") else _TwoFaced
                setattr(cls, name, kind(name, original))
