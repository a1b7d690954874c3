"""Reading groups of nodes, and the share that each is to hold."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, count, show, show_some
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import attributes_of
from dihypergraph.core._parse import as_number, is_group, is_missing, set_numbers
from dihypergraph.core._queries import Readable
from dihypergraph.walk_problems._stationary_dual import Shares


def as_shares(H: Readable, table: Table, groups: Any, p: Any) -> Shares:
    """``groups`` is a node attribute, a mapping to labels or a list of sets. ``p`` is by label."""
    numbers: dict[Hashable, int] = {}
    if isinstance(groups, list | tuple) and groups and all(map(is_group, groups)):
        groups = set_numbers("groups", groups, 0)
        if is_group(p) and not hasattr(p, "items"):  # a list of shares goes by position too
            p = dict(enumerate(p))
    try:
        labels = np.array([numbers.setdefault(g, len(numbers)) for g in _labels(H, table, groups)])
    except TypeError:
        raise DiHypergraphError(
            "A node's group must be one label, such as a string, and not a list or a set."
        ) from None
    if isinstance(p, str) and p == "uniform":
        return Shares(labels, np.full(len(numbers), 1 / len(numbers)))
    present = f"The groups are {show_some(numbers, 12)}."
    if not hasattr(p, "items"):
        raise DiHypergraphError(
            f"With groups, p must be 'uniform' or a mapping from label to share, not {show(p)}. "
            f"{present}"
        )
    given = dict(p.items())
    if unknown := [label for label in given if label not in numbers]:
        raise DiHypergraphError(f"p names {show_some(unknown)}, which no node is in. {present}")
    shares = np.array([as_number(given.get(label)) for label in numbers])
    if bad := [
        label for label, share in zip(numbers, shares, strict=True) if not 0 < share < np.inf
    ]:
        raise DiHypergraphError(
            f"p has no positive share for the group {show_some(bad)}. Give every group one."
        )
    shares /= shares.max()
    return Shares(labels, shares / shares.sum())


def _labels(H: Readable, table: Table, groups: Any) -> list[Any]:
    if hasattr(groups, "items"):
        given = dict(groups.items())
        if unknown := [node for node in given if not table.has_node(node)]:
            raise DiHypergraphError(
                f"groups names {show_some(unknown)}, which the hypergraph lacks. It must map each "
                "node to its label, and name no other."
            )
    elif isinstance(groups, Hashable):
        given = {node: attrs.get(groups) for node, attrs in attributes_of(H).nodes.items()}
    else:
        raise DiHypergraphError(
            f"groups must name a node attribute, map each node to a label, or list sets of nodes; "
            f"not {show(groups)}."
        )
    labels = list(map(given.get, table.nodes))
    if missing := [v for v, label in zip(table.nodes, labels, strict=True) if is_missing(label)]:
        raise DiHypergraphError(
            f"groups={show(groups)} gives no label to {count(len(missing), 'node')}: "
            f"{show_some(missing)}. Give every node one, such as 'other'."
        )
    return labels
