"""A walk in other libraries' terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dihypergraph.convert._frames import frame
from dihypergraph.walks._state import WalkState

if TYPE_CHECKING:
    import pandas as pd


def walk_frame(state: WalkState) -> pd.DataFrame:
    """A row for each hyperedge, with its reference and its probability."""
    table, contexts, by_layer = state.table, state.kernel.contexts, state.layer_weights is not None
    if state.fit is not None and state.fit.eigenvalue is not None:
        log_a = contexts.normalised(contexts.log_weights(table.weights, by_layer))
    else:
        log_a = contexts.log_reference(table.weights, by_layer)
    return frame(
        {
            "key": list(table.keys),
            "tail": list(table.tails.lists(table.nodes)),
            "head": list(table.heads.lists(table.nodes)),
            "weight": table.weights.copy(),
            "reference": np.array(state.by_key(np.exp(log_a))),
            "probability": np.array(state.probabilities),
        }
    )
