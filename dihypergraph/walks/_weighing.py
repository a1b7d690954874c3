"""The moves of a walk, with the weights that the options name."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._types import Array, Kind
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import member_weights, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.model._layers import first_group
from dihypergraph.model._moves import Moves
from dihypergraph.walks._options import Options


def moves_of(H: Readable, options: Options, kind: Kind) -> Moves:
    """What the walk may choose between."""
    table, name = table_of(H, options.weight), options.member_weight
    values = None if name is None else _member_weights(H, table, name)
    table = replace(
        table, tails=table.tails.with_values(None), heads=table.heads.with_values(values)
    )
    _check_shapes(table, kind, options)
    return Moves(table, by_member=options.pivot == "any", self_loops=options.self_loops)


def _member_weights(H: Readable, table: Table, name: Hashable) -> Array:
    values, heads = member_weights(H, HEAD, name), table.heads
    if values is None:
        raise DiHypergraphError(
            f"No member of a head has the incidence attribute {show(name)}. Give heads as "
            "mappings, "
            "such as {'b': 99, 'c': 1}, with member_weight='weight'; or leave member_weight out."
        )
    if len(bad := np.flatnonzero((heads.count(values > 0) == 0) & (heads.sizes > 0))):
        raise DiHypergraphError(
            f"The {show(name)} is 0 for the whole head of hyperedge {table.describe(bad[0])}. Give "
            "a member more, or remove the hyperedge."
        )
    return values


def _check_shapes(table: Table, kind: Kind, options: Options) -> None:
    """Refuse hyperedges of a shape that this walk cannot use."""
    if kind == "merge" and (row := first_group(table, HEAD)) is not None:
        raise DiHypergraphError(
            f"merge_merw needs one node in every head, but hyperedge {table.describe(row)} has "
            f"{len(table.heads[row])}. Use H.merw for any shapes, H.reverse() to swap tails and "
            "heads, or H.select(head_size=1) to keep the hyperedges that fit."
        )
    needs = (
        "broadcast_merw" if kind == "broadcast" else not options.self_loops and "self_loops=False"
    )
    if needs and options.pivot == "all" and (row := first_group(table, TAIL)) is not None:
        raise DiHypergraphError(
            f"{needs} needs one node in every tail, but hyperedge {table.describe(row)} has "
            f"{len(table.tails[row])}. Give pivot='any', so that any one member fires it. Or use "
            "H.merw for tails that fire together, H.reverse() to swap tails and heads, or "
            "H.select(tail_size=1) to keep the hyperedges that fit."
        )
