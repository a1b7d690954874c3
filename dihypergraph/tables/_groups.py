"""From groups of nodes that have no direction."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, get_args

import scipy.sparse as sp

from dihypergraph._arguments import check_choice
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Node, Side, Undirected
from dihypergraph.core._arrays import MATRIX_WAY, familiar, is_table, warn_if_matrix
from dihypergraph.core._bulk import number_lists
from dihypergraph.core._interface import Graph
from dihypergraph.core._parse import as_list, as_new_side, is_group
from dihypergraph.tables._columns import Columns


def from_groups(
    cls: type[Graph], groups: Iterable[Side] | Mapping[Any, Side], undirected: Undirected = "both"
) -> Graph:
    """Build a hypergraph from undirected groups, such as meetings or the authors of papers.

    Parameters
    ----------
    groups : iterable or mapping
        The groups, or each by its key. A group is a collection of nodes, in which a repeat counts
        once, or a mapping from node to its weight there.
    undirected : {"both", "broadcast", "merge"}
        Keep each group as one hyperedge whose tail and head are its members, for walks with
        ``pivot="any"``. Or make a hyperedge from each member to the rest, or from the rest to each
        member, with the group's key as the attribute ``"group"``.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.from_groups({"lunch": ["ann", "bob", "cy"], "chess": ["bob", "cy"]})
    >>> H.tail("chess"), H.head("chess")
    (('bob', 'cy'), ('bob', 'cy'))
    >>> H.random_walk(pivot="any", self_loops=False).step("bob")
    array([0.25, 0.  , 0.75])
    """
    check_choice("undirected", undirected, get_args(Undirected))
    if hasattr(groups, "is_directed") or hasattr(groups, "columns"):
        raise DiHypergraphError(
            f"Expected groups of nodes, not a {type(groups).__name__}. Use a converter such as "
            "from_pandas or from_networkx."
        )
    if sp.issparse(groups := familiar(groups)) or is_table(groups):
        raise DiHypergraphError(f"Expected groups of nodes. For a matrix, use {MATRIX_WAY}.")
    keys = None
    if hasattr(groups, "items"):
        pairs = list(groups.items())
        keys, groups = [key for key, _ in pairs], [group for _, group in pairs]
    lists = given = as_list("groups", groups)
    if not set(map(type, lists)) <= {list, tuple}:
        lists = list(map(_members, lists))
    nodes, members = number_lists("group", lists)
    warn_if_matrix(given, nodes, "a group")
    return Columns.of_groups(nodes, members, keys=keys).build(cls, undirected)


def _members(group: Any) -> Sequence[Node]:
    if not is_group(group):
        raise DiHypergraphError(
            f"{show(group)} is not a group of nodes. Give a list of lists; split any text first."
        )
    return as_new_side(group, lambda _: False)
