"""A walk in other libraries' terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from dihypergraph.model._reference import Reference
from dihypergraph.numerics._grouping import earlier_repeats
from dihypergraph.tables._frames import frame
from dihypergraph.walks._state import WalkState
from dihypergraph.walks.fits._registry import KINDS

if TYPE_CHECKING:
    import pandas as pd


def walk_frame(state: WalkState) -> pd.DataFrame:
    """A row for each hyperedge, with its reference and its probability."""
    table, fit = state.table, state.fit
    reference = Reference(
        rule=state.kernel.rule,
        by_layer=state.layer_weights is not None,
        teleport=state.teleport,
        landing=np.ones(table.n),
    )
    logs = KINDS[state.fit_kind].reference_logs(reference) if fit else reference.logs()[0]
    columns: dict[str, Any] = {}
    rows = np.arange(len(table))
    if state.moves.by_member:
        members = table.tails.keep(earlier_repeats(table.tails) == 0)
        columns["member"], rows = table.labels(members.items), members.owners()
    labels: dict[str, Iterable[Any]] = {
        "key": table.keys,
        "tail": table.tails.lists(table.nodes),
        "head": table.heads.lists(table.nodes),
    }
    for name, values in labels.items():
        columns[name] = list(map(list(values).__getitem__, rows.tolist()))
    columns["weight"] = table.weights[rows]
    columns["reference"] = np.array(state.labelled(np.exp(logs.edges)))
    columns["probability"] = np.array(state.probabilities)
    return frame(columns)
