"""Merging hypergraphs from sequences, and their smoothing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from dihypergraph._arguments import check_choice, check_integer
from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Array, Node
from dihypergraph.core._bulk import number_lists
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import (
    Attributes,
    Graph,
    assemble,
    attributes_of,
    derive,
    table_of,
)
from dihypergraph.core._parse import as_list, is_group, label_ranks
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._moves import Moves
from dihypergraph.numerics._grouping import group_parallel
from dihypergraph.numerics._ragged import Ragged, ranges
from dihypergraph.numerics._sparse import canonical, scale_rows


def from_sequences(
    cls: type[Graph],
    sequences: Iterable[Iterable[Node]] | Mapping[Any, Iterable[Node]],
    order: int = 2,
) -> Graph:
    """Build a merging hypergraph from sliding windows over sequences.

    Each run of ``order`` items is a tail, in which order does not count, and the item after it is
    the head. A hyperedge's weight is how often it occurs. Every item becomes a node. Where the last
    item matters most, as in clicks, ``order=1`` is often better.

    Parameters
    ----------
    sequences : iterable of iterables
        The sequences of nodes, or a mapping whose values they are.
    order : int
        The size of a tail.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.from_sequences([["a", "b", "c"], ["b", "a", "c", "d"]])
    >>> [(H.tail(key), H.head(key), weight) for key, weight in H.edges(data="weight")]
    [(('a', 'b'), ('c',), 2.0), (('a', 'c'), ('d',), 1.0)]
    """
    order = check_integer("order", order, 1)
    nodes, numbered = number_sequences(sequences)
    at = window_ends(numbered, order)
    if not len(at):
        return assemble(cls, Table.of(nodes))
    tails = Ragged.from_rows(numbered.items[at[:, None] - np.arange(order, 0, -1)])
    heads = Ragged.from_rows(numbered.items[at, None])
    same = group_parallel(tails, heads, len(nodes))
    same = same.take(np.argsort(same.firsts))  # in order of first occurrence
    return assemble(
        cls, Table.of(nodes, tails.take(same.firsts), heads.take(same.firsts), same.sizes)
    )


def number_sequences(sequences: Any) -> tuple[list[Node], Ragged]:
    """The distinct items, and each sequence as positions among them."""
    lists = []
    if isinstance(sequences, Mapping):
        sequences = sequences.values()
    for sequence in as_list("sequences", sequences):
        if not is_group(sequence) or isinstance(sequence, set | frozenset):
            raise DiHypergraphError(
                f"{show(sequence)} is not a sequence of nodes. Give a list of lists; for the "
                "characters of a string, list(text)."
            )
        lists.append(as_list("A sequence", sequence))
    return number_lists("sequence", lists)


def window_ends(sequences: Ragged, order: int) -> Array:
    """The position of each item that has ``order`` others before it in its sequence."""
    at = ranges(sequences.ptr[:-1], np.maximum(sequences.sizes - order, 0))
    check_size(20 * len(at) * order, "These windows", "Use a lower order")
    return at + order if len(at) else at


def with_backoff(H: Graph, top: int = 200, tails: Literal["seen", "all"] = "seen") -> Graph:
    """Return a smoothed merging hypergraph, in which a tail borrows heads from its members.

    A node's row holds the ``top`` heads by weight among the hyperedges whose tail it is in, with
    ties by ascending label, scaled to sum to 1. A tail's new weights are its own, scaled to sum to
    1, plus the rows of its members. Tail sizes keep their shares of the total weight.

    Parameters
    ----------
    top : int
        How many heads each node lends.
    tails : {"seen", "all"}
        Smooth the tails that have a hyperedge, or every possible tail of their sizes.

    Returns
    -------
    DiHypergraph
        With the same nodes and new keys.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([(["a", "b"], "c"), (["a", "c"], "d")]).with_backoff()
    >>> H.random_walk().transition(["a", "b"]).round(3)
    array([0.   , 0.   , 0.833, 0.167])
    """
    top = check_integer("top", top, 1)
    check_choice("tails", tails, ("seen", "all"))
    table = table_of(H)
    if len(wrong := np.flatnonzero((table.heads.sizes != 1) | (table.tails.sizes == 0))):
        raise DiHypergraphError(
            f"with_backoff needs a tail and one head node, unlike hyperedge "
            f"{table.describe(wrong[0])}. Keep the hyperedges that fit with H.select."
        )
    if not table.weights.any():
        return derive(H, Table.of(table.nodes))
    contexts = Contexts.of(Moves(table), np.flatnonzero(table.weights), {})
    scale = 2.0 ** -max(np.frexp(table.weights.max())[1], 0)  # a power of 2 keeps ties exact
    counts = contexts.laws(table.weights[contexts.rows] * scale).plus[0][0]
    holds = canonical(contexts.tails.matrix(table.n)).sign()
    rows = lent_rows(holds, counts, top, label_ranks(table.nodes))
    new_tails, new_heads, weights = [], [], []
    for r, span in contexts.spans.items():
        members, own_counts = contexts.members(r), _normalised(counts[span])
        if tails == "all":
            number = math.comb(table.n + r - 1, r)
            _check_entries(number * max(1, min(table.n, r * rows.nnz // table.n)))
            members = np.concatenate([members, *contexts.dangling_tails(r)])
            own_counts.resize(len(members), table.n)
        _check_entries(int(np.minimum(np.diff(rows.indptr)[members].sum(axis=1), table.n).sum()))
        smoothed = own_counts + Ragged.from_rows(members).matrix(table.n) @ rows
        smoothed.sort_indices()
        if len(contexts.spans) > 1:
            smoothed *= counts[span].sum() / smoothed.sum()
        new_tails.append(Ragged.from_rows(np.repeat(members, np.diff(smoothed.indptr), axis=0)))
        new_heads.append(Ragged.from_rows(smoothed.indices[:, None]))
        weights.append(smoothed.data)
    sides = Ragged.concatenate(new_tails), Ragged.concatenate(new_heads)
    smooth = Table.of(table.nodes, *sides, np.concatenate(weights))
    labelled = {node: dict(attrs) for node, attrs in attributes_of(H).nodes.items()}
    return assemble(type(H), smooth, Attributes(labelled, {}, {}, set()), H.graph)


def lent_rows(holds: sp.csr_array, counts: sp.csr_array, top: int, ranks: Array) -> sp.csr_array:
    """What each node lends, from each tail's members (tails, nodes) and its heads' counts."""
    return _normalised(_largest(canonical(holds.T @ counts), top, ranks))


def _check_entries(number: int) -> None:
    check_size(50 * number, "The smoothed hypergraph", "Lower top or use tails='seen'", peak=2)


def _largest(matrix: sp.csr_array, top: int, ranks: Array) -> sp.csr_array:
    """Keep the ``top`` entries of each row, breaking ties by the ranks of the columns."""
    rows = Ragged(matrix.indptr, matrix.indices)
    order = np.lexsort((ranks[rows.items], -matrix.data, rows.owners()))
    matrix.data[order[np.arange(len(order)) - rows.spread(rows.ptr[:-1]) >= top]] = 0
    return canonical(matrix)


def _normalised(matrix: sp.csr_array) -> sp.csr_array:
    matrix = matrix * 2.0**64  # which is exact, and keeps 1 / total finite for the tiniest weights
    totals = matrix.sum(axis=1)
    return scale_rows(matrix, 1 / np.where(totals > 0, totals, 1))
