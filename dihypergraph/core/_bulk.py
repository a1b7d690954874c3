"""Adding many hyperedges at once: all are checked before any is stored."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, count
from typing import Any

import numpy as np

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Array, Attrs, Node
from dihypergraph.core._arrays import MATRIX_WAY, familiar, unmasked
from dihypergraph.core._edge_store import Store
from dihypergraph.core._edge_table import Table
from dihypergraph.core._live_views import EdgeAttributes, NodeAttributes
from dihypergraph.core._parse import (
    ViewTuple,
    WeightedSide,
    as_list,
    as_new_side,
    as_side,
    as_weights,
    check_new_key,
    check_nodes,
    is_group,
    is_missing,
)
from dihypergraph.numerics._ragged import Ragged


def add_items(store: Store, items: list[Any], shared: Attrs) -> list[Hashable]:
    """Add ``(tail, head)``, ``(tail, head, attrs)`` and ``(tail, head, key, attrs)`` items."""
    if not shared and set(map(type, items)) <= {tuple, list} and set(map(len, items)) <= {2}:
        sides = list(chain.from_iterable(items))
        if not set(map(type, sides[1::2])) & {dict, EdgeAttributes, NodeAttributes}:
            return add_sides(store, sides, None, None, [])
    sides, keys, attrs = _unpack(_from_views(store, items), shared)
    return add_sides(store, sides, [attr.pop("weight", 1.0) for attr in attrs], keys, attrs)


def _from_views(store: Store, items: list[Any]) -> Iterator[Any]:
    """Replace each item that came from a view by the hyperedge that it stands for."""
    taken: set[Hashable] = set()
    doubtful = None
    for item in items:
        last = item[1] if isinstance(item, tuple | list) and len(item) == 2 else None
        if type(last) is NodeAttributes:
            raise DiHypergraphError(f"{show(item)} is a node. Give it to add_nodes_from.")
        if type(last) is EdgeAttributes:  # its key is kept if that is free
            tail, head, key, attrs = last.hyperedge()
            item = tail, head, None if key in taken or store.has_key(key) else key, attrs
            taken.add(key)
        elif type(item) is ViewTuple and type(item.meaning) is tuple:
            item = item.meaning
        elif (type(item) is ViewTuple and item.meaning is None) or (
            type(last) is dict and "weight" in last and not store.has_node("weight")
        ):
            doubtful = doubtful or item
        yield item
    if doubtful:
        warn(
            f"{show(doubtful)} is read as (tail, head), but looks like a key or a node with its "
            "data. For the hyperedges of a hypergraph, give H.hyperedges(data=True)."
        )


def _unpack(items: Iterable[Any], shared: Attrs) -> tuple[list[Any], list[Any] | None, list[Attrs]]:
    sides: list[Any] = []
    keys, attrs = [], []
    for item in items:
        parts = (
            tuple(item) if is_group(item) and not isinstance(item, set | frozenset | dict) else ()
        )
        if not 2 <= len(parts) <= 4 or (len(parts) > 2 and not isinstance(parts[-1], Mapping)):
            raise DiHypergraphError(
                f"{show(item)} is not a hyperedge. Give (tail, head), (tail, head, attrs) or "
                "(tail, head, key, attrs), where attrs must be a dict such as {'weight': 2}. For "
                "(tail, head, weight), use add_weighted_edges_from; for undirected groups, "
                f"from_groups; in place of keys, H.hyperedges; and for a matrix, {MATRIX_WAY}."
            )
        sides += parts[:2]
        keys.append(parts[2] if len(parts) == 4 else None)
        attrs.append({**shared, **parts[-1]} if len(parts) > 2 else dict(shared))
    return sides, keys if any(key is not None for key in keys) else None, attrs


def absorbing(store: Store, other: Store) -> Callable[[], None]:
    """An idempotent edit that adds everything in ``other``, and takes over its dicts."""
    table, rows = other.table(), len(store.alive)
    old, named = list(table.keys), table.keys.names
    clashes = list(map(store.has_key, old))
    if lost := [named[row] for row in named if clashes[row]]:
        warn(
            f"Both hypergraphs use {show_some(lost)} as a key. No hyperedge is lost: those that "
            "are added get automatic keys in place of these."
        )
    renumbers = sum(clashes) > len(lost)  # all automatic keys or none, so that they stay in order
    keys = [
        None if clashes[row] or (renumbers and row not in named) else key
        for row, key in enumerate(old)
    ]

    def add() -> None:
        store.add_nodes(table.nodes)
        slots = np.fromiter(map(store.slots.__getitem__, table.nodes), np.int32, table.n)
        sides = table.tails.relabel(slots), table.heads.relabel(slots)
        new = dict(zip(old, store.extend(*sides, table.weights, keys), strict=True))
        store.edge_attrs.update((new[key], copied) for key, copied in other.edge_attrs.items())
        store.incidence_attrs.update(
            (new[key], copied) for key, copied in other.incidence_attrs.items()
        )
        store.unweighted.update(map(new.__getitem__, other.unweighted))

    def edit() -> None:
        if len(store.alive) == rows:
            store.grow(add)
        for node, attrs in other.node_attrs.items():
            NodeAttributes(store, node).update(attrs)

    return edit


def add_sides(
    store: Store,
    sides: list[Any],
    weights: Any,
    keys: Sequence[Hashable] | None,
    attrs: list[Attrs],
) -> list[Hashable]:
    """Add hyperedges from a user's tails and heads in turn."""
    members = sides
    if not set(map(type, sides)) <= {tuple, list}:
        members = [as_new_side(side, store.has_node) for side in sides]
    nodes, rows = number_sides(members)
    _check_bare_groups(store, sides, nodes)
    weights = as_weights(
        weights,
        len(sides) // 2,
        lambda row: f"{show(sides[2 * row])} -> {show(sides[2 * row + 1])}",
    )
    check_keys(keys, store.has_key)

    def edit() -> list[Hashable]:
        store.add_nodes(nodes)
        slots = np.fromiter(map(store.slots.__getitem__, nodes), np.int32, len(nodes))
        tails, heads = rows.relabel(slots).deal(2)
        added = store.extend(tails, heads, weights, keys)
        store.edge_attrs.update(
            (key, edge_attrs) for key, edge_attrs in zip(added, attrs, strict=False) if edge_attrs
        )
        return list(added)

    return store.grow(edit)


def number_sides(
    sides: Sequence[Sequence[Any]], known: Iterable[Node] = ()
) -> tuple[list[Node], Ragged]:
    """The ``known`` nodes and then the others as they appear, and the sides as their positions."""
    sizes = np.fromiter(map(len, sides), np.int64, len(sides))
    nodes, numbers = number_nodes(sides, int(sizes.sum()), known)
    values = None
    if WeightedSide in set(map(type, sides)):
        weighted = np.fromiter((type(side) is WeightedSide for side in sides), bool, len(sides))
        values = np.full(len(numbers), np.nan)
        values[np.repeat(weighted, sizes)] = np.concatenate(
            [side.weights for side in sides if type(side) is WeightedSide]
        )
    return nodes, Ragged.from_sizes(sizes, numbers, values)


def number_lists(noun: str, lists: Sequence[Sequence[Any]]) -> tuple[list[Node], Ragged]:
    """As `number_sides`, for sequences or groups. The place of a gap in one of them is named."""
    try:
        return number_sides(lists)
    except DiHypergraphError:
        for number, items in enumerate(lists):
            for at, item in enumerate(items):
                if is_missing(item):
                    raise DiHypergraphError(
                        f"Item {at} of {noun} {number}, counting from 0, is {show(item)}, which "
                        f"marks a gap and cannot be a node. Drop it, split the {noun} there, or "
                        "give it a label."
                    ) from None
        raise


def check_keys(
    keys: Sequence[Hashable] | None, is_used: Callable[[Hashable], bool] | None = None
) -> None:
    """Refuse keys that are in use or repeat. ``None`` asks for an automatic one."""
    with suppress(TypeError):
        if is_used is None and len(set(keys or ())) == len(keys or ()):
            return
    seen: set[Hashable] = set()
    for key in keys or ():
        if key is not None:
            check_new_key(key, lambda key: key in seen or bool(is_used and is_used(key)))
            seen.add(key)


def number_nodes(
    groups: Iterable[Sequence[Any]], total: int, known: Iterable[Node] = ()
) -> tuple[list[Node], Array]:
    """The ``known`` nodes and then the others as they appear, and each member's number."""
    numbers: defaultdict[Node, int] = defaultdict(count().__next__)
    for node in known:
        numbers[node]
    try:
        flat = np.fromiter(map(numbers.__getitem__, chain.from_iterable(groups)), np.int32, total)
    except TypeError:
        check_nodes(chain.from_iterable(groups))
        raise
    if not set(map(type, numbers)) <= {int, str}:
        check_nodes(numbers)
    return list(numbers), flat


def _check_bare_groups(store: Store, sides: list[Any], nodes: list[Node]) -> None:
    """Refuse a bare tuple that is a node already, or becomes one in this call."""
    new = {node for node in nodes if type(node) not in (int, str) and is_group(node)}
    if new or len(store.slots) > len(sides) or not set(map(type, store.slots)) <= {int, str}:
        for side in sides:
            if isinstance(side, tuple | frozenset) and type(side) is not ViewTuple:
                as_side(side, lambda group: group in new or store.has_node(group))


def load_arrays(tails: Any, heads: Any, weights: Any, nodes: Any) -> Table:
    """A table from two integer arrays with a row per hyperedge."""
    tails, heads = _as_rows("tails", tails), _as_rows("heads", heads)
    if len(tails) != len(heads):
        raise DiHypergraphError(
            f"tails has {len(tails):,} rows and heads has {len(heads):,}. "
            "Give one row of each for every hyperedge."
        )
    n = max((int(side.max()) + 1 for side in (tails, heads) if side.size), default=0)
    if nodes is None:
        check_size(100 * n, f"The nodes 0 to {n - 1:,}", "Renumber them and pass nodes=", peak=2)
    labels = node_labels(nodes, n)
    weights = as_weights(weights, len(tails), lambda row: f"row {row}")
    return Table.of(labels, Ragged.from_rows(tails), Ragged.from_rows(heads), weights)


def node_labels(nodes: Any, n: int, exactly: bool = False) -> Sequence[Node]:
    """The nodes ``0..n-1``, or a user's distinct labels for at least those."""
    if nodes is None:
        return range(n)
    labels = as_list("nodes", nodes)
    check_nodes(labels)
    if len(set(labels)) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        raise DiHypergraphError(f"nodes holds {show(twice)} twice. Give each label once.")
    if len(labels) < n or (exactly and len(labels) > n):
        raise DiHypergraphError(f"nodes has {len(labels):,} labels, but {n:,} are needed.")
    return labels


def _as_rows(name: str, values: Any) -> Array:
    values = unmasked(name, familiar(values))
    try:
        rows = np.asarray(values)
    except ValueError:
        raise DiHypergraphError(
            f"The rows of {name} differ in length. Use add_edges_from for mixed sizes."
        ) from None
    if rows.ndim not in (1, 2) or (rows.size and rows.dtype.kind not in "iu"):
        raise DiHypergraphError(
            f"{name} must be an integer array of one or two dimensions, not {rows.dtype} of shape "
            f"{rows.shape}. Give positions here and labels in nodes=, or use add_edges_from."
        )
    rows = rows[:, None] if rows.ndim == 1 else rows
    if rows.size and rows.min() < 0:
        raise DiHypergraphError(
            f"Row {int(rows.min(axis=1).argmin())} of {name} holds {rows.min()}, but positions "
            "count from 0. Use add_edges_from for mixed sizes."
        )
    return rows
