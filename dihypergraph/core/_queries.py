"""The read-only half of the container: views and queries."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice
from typing import Any, Self

from dihypergraph import _display
from dihypergraph._errors import count, show
from dihypergraph._types import Attrs, Node, Shape, Side
from dihypergraph.core._edge_store import DIRECTIONS, HEAD, TAIL, Store
from dihypergraph.core._live_views import DegreeView, EdgeView, NodeView
from dihypergraph.core._parse import as_new_side


class Readable:
    """Everything that can be asked of a hypergraph without changing it."""

    _store: Store
    graph: Attrs

    @classmethod
    def _wrap(cls, store: Store, graph: Attrs | None = None) -> Self:
        new = cls()
        new._store, new.graph = store, dict(graph or {})
        return new

    def __len__(self) -> int:
        return len(self._store.slots)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._store.slots)

    def __contains__(self, node: object) -> bool:
        return self._store.has_node(node)

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _repr_html_(self) -> str:
        rows = [
            [
                _display.label(key),
                _display.labels(self.tail(key)),
                "→",
                _display.labels(self.head(key)),
                f"{weight:g}",
            ]
            for key, weight in islice(self.edges(data="weight"), 8)
        ]
        rows += [["…"] * 5] * (self._store.size > 8)
        return _display.table(self._title(), ["key", "tail", "", "head", "weight"], rows)

    def _title(self) -> str:
        name = f" {show(self.graph['name'])}" if "name" in self.graph else ""
        size = f"{count(len(self), 'node')} and {count(self._store.size, 'hyperedge')}"
        return f"{type(self).__name__}{name} with {size}"

    @property
    def nodes(self) -> NodeView:
        """A live view of the nodes, which maps each to its writable attributes.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "b")])
        >>> H.nodes["a"]["age"] = 3
        >>> list(H.nodes), dict(H.nodes(data="age"))
        (['a', 'b'], {'a': 3, 'b': None})
        """
        return NodeView(self._store)

    @property
    def edges(self) -> EdgeView:
        """A live view of the hyperedge keys, which maps each to its writable attributes.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", ["b", "c"])])
        >>> H.edges[0]["weight"] = 2
        >>> list(H.edges(data=True))
        [(0, {'weight': 2.0})]
        """
        return EdgeView(self._store)

    @property
    def in_degree(self) -> DegreeView:
        """A live view of how many hyperedges have each node in their head.

        Index it by node, iterate over (node, degree), or call it with ``(nbunch, weight)``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", ["b", "b"], {"weight": 3})])
        >>> H.in_degree["b"], H.in_degree("b", weight="weight")
        (1, 3.0)
        """
        return DegreeView(self._store, (HEAD,))

    @property
    def out_degree(self) -> DegreeView:
        """A live view of how many hyperedges have each node in their tail; see `in_degree`.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dict(dh.DiHypergraph([("a", ["b", "c"])]).out_degree)
        {'a': 1, 'b': 0, 'c': 0}
        """
        return DegreeView(self._store, (TAIL,))

    @property
    def degree(self) -> DegreeView:
        """A live view of `in_degree` plus `out_degree`.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dict(dh.DiHypergraph([("a", "b"), ("b", "c")]).degree)
        {'a': 1, 'b': 2, 'c': 1}
        """
        return DegreeView(self._store, (TAIL, HEAD))

    def number_of_nodes(self) -> int:
        """Return the number of nodes, as ``len`` does.

        Returns
        -------
        int
            Isolated nodes count too.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"])]).number_of_nodes()
        3
        """
        return len(self)

    def number_of_edges(self) -> int:
        """Return the number of hyperedges, parallel ones included.

        Returns
        -------
        int
            The same as ``len(H.edges)``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", "b"), ("a", "b")]).number_of_edges()
        2
        """
        return self._store.size

    def has_node(self, n: Node) -> bool:
        """Return whether ``n`` is a node, as ``n in H`` does.

        Parameters
        ----------
        n : node
            What to look for.

        Returns
        -------
        bool
            False for anything unhashable.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", "b")]).has_node("c")
        False
        """
        return n in self

    def has_edge(self, tail: Side, head: Side = None) -> bool:
        """Return whether a hyperedge has these members or, given one argument, this key.

        Parameters
        ----------
        tail, head : node or iterable of nodes
            The order of members does not count, nor do their weights; repeats do.

        Returns
        -------
        bool
            Whether there is at least one.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", ["b", "c"])])
        >>> H.has_edge("a", ["c", "b"]), H.has_edge("a", "b"), H.has_edge(0)
        (True, False, True)
        """
        if head is None:
            return self._store.has_key(tail)
        return next(self._matches(tail, head), None) is not None

    def edge_keys(self, tail: Side, head: Side) -> list[Hashable]:
        """Return the keys of all hyperedges with these members, oldest first.

        Parameters
        ----------
        tail, head : node or iterable of nodes
            The order of members does not count, nor do their weights; repeats do.

        Returns
        -------
        list
            Empty if there is none.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", "b"), ("b", "a"), ("a", "b")]).edge_keys("a", "b")
        [0, 2]
        """
        return [self._store.keys[row] for row in self._matches(tail, head)][::-1]

    def _matches(self, tail: Any, head: Any) -> Iterator[int]:
        store = self._store
        return store.matches(as_new_side(tail, store.has_node), as_new_side(head, store.has_node))

    def tail(self, key: Hashable) -> tuple[Node, ...]:
        """Return the tail of the hyperedge ``key``, in the order it was given.

        Parameters
        ----------
        key : hashable
            The key of a hyperedge.

        Returns
        -------
        tuple
            Its nodes, with any repeats.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(["a", "b"], "c")]).tail(0)
        ('a', 'b')
        """
        return self._store.side(TAIL, self._store.row(key))

    def head(self, key: Hashable) -> tuple[Node, ...]:
        """Return the head of the hyperedge ``key``, in the order it was given.

        Parameters
        ----------
        key : hashable
            The key of a hyperedge.

        Returns
        -------
        tuple
            Its nodes, with any repeats.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(["a", "b"], "c")]).head(0)
        ('c',)
        """
        return self._store.side(HEAD, self._store.row(key))

    def incidences(self, key: Hashable) -> list[tuple[Node, str, Attrs]]:
        """Return ``(node, direction, attrs)`` for each member of the hyperedge ``key``.

        ``attrs`` is the writable dict of that one membership, such as a role or an incidence
        weight. Files and converters keep these, and walks read one as ``member_weight=``.

        Parameters
        ----------
        key : hashable
            The key of a hyperedge.

        Returns
        -------
        list of tuple
            The tail first. The direction is ``"tail"`` or ``"head"``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("ann", "bob")])
        >>> H.incidences(0)[1][2]["field"] = "cc"
        >>> H.incidences(0)
        [('ann', 'tail', {}), ('bob', 'head', {'field': 'cc'})]
        """
        store, row = self._store, self._store.row(key)
        stored = store.incidence_attrs.setdefault(key, {})
        weights = store.member_weights(TAIL, row) + store.member_weights(HEAD, row)
        return [
            (place[1], DIRECTIONS[place[0]], stored.setdefault(place, weight_attrs(weight)))
            for place, weight in zip(places(self.tail(key), self.head(key)), weights, strict=True)
        ]

    def in_edges(self, n: Node) -> list[Hashable]:
        """Return the keys of the hyperedges with ``n`` in their head, oldest first.

        Parameters
        ----------
        n : node
            A node of the hypergraph.

        Returns
        -------
        list
            Each key once.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"]), ("b", "c")]).in_edges("c")
        [0, 1]
        """
        return [self._store.keys[row] for row in self._rows(HEAD, n)]

    def out_edges(self, n: Node) -> list[Hashable]:
        """Return the keys of the hyperedges with ``n`` in their tail, oldest first.

        Parameters
        ----------
        n : node
            A node of the hypergraph.

        Returns
        -------
        list
            Each key once.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"]), ("b", "c")]).out_edges("b")
        [1]
        """
        return [self._store.keys[row] for row in self._rows(TAIL, n)]

    def successors(self, n: Node) -> Iterator[Node]:
        """Iterate over the head nodes of the hyperedges out of ``n``, once each.

        Parameters
        ----------
        n : node
            A node of the hypergraph.

        Returns
        -------
        iterator
            In the order of the hyperedges.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> list(dh.DiHypergraph([("a", ["b", "c"]), ("a", "c")]).successors("a"))
        ['b', 'c']
        """
        return self._across(TAIL, n)

    def predecessors(self, n: Node) -> Iterator[Node]:
        """Iterate over the tail nodes of the hyperedges into ``n``, once each.

        Parameters
        ----------
        n : node
            A node of the hypergraph.

        Returns
        -------
        iterator
            In the order of the hyperedges.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> list(dh.DiHypergraph([(["a", "b"], "c")]).predecessors("c"))
        ['a', 'b']
        """
        return self._across(HEAD, n)

    def _rows(self, side: int, node: Node) -> list[int]:
        slot = self._store.slot(node)
        return self._store.index(side).rows(slot)

    def _across(self, side: int, node: Node) -> Iterator[Node]:
        rows = self._rows(side, node)
        return iter(dict.fromkeys(v for row in rows for v in self._store.side(1 - side, row)))

    def shapes(self) -> dict[Shape, int]:
        """Count the hyperedges by (tail size, head size), in ascending order.

        Returns
        -------
        dict
            The number of hyperedges of each shape that occurs.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"]), ("b", "c"), ("c", "a")]).shapes()
        {(1, 1): 2, (1, 2): 1}
        """
        return dict(sorted((+self._store.shapes()).items()))


def places(tail: Iterable[Node], head: Iterable[Node]) -> Iterator[tuple[int, Node, int]]:
    """The place of each member of a hyperedge: side, node, and its earlier repeats on that side."""
    for side, nodes in enumerate((tail, head)):
        seen: Counter[Node] = Counter()
        for node in nodes:
            yield side, node, seen[node]
            seen[node] += 1


def weight_attrs(weight: float) -> Attrs:
    """The attributes of an incidence that has no dict, from its entry in the array."""
    return {} if math.isnan(weight) else {"weight": weight}
