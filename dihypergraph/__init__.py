"""Directed hypergraphs that feel like NetworkX, with maximum-entropy random walks on them.

The names in this namespace are the public interface. The folders below it are private.
"""

from dihypergraph._config import config
from dihypergraph._errors import (
    ConvergenceError,
    DiHypergraphError,
    DiHypergraphWarning,
    InfeasibleError,
)
from dihypergraph.core._tensor import TensorView
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.walks._results import Fit, Trajectory
from dihypergraph.walks._walk import BroadcastWalk, ManyToManyWalk, MergeWalk, Walk

__version__ = "0.1.0"

__all__ = [
    "BroadcastWalk",
    "ConvergenceError",
    "DiHypergraph",
    "DiHypergraphError",
    "DiHypergraphWarning",
    "Fit",
    "InfeasibleError",
    "ManyToManyWalk",
    "MergeWalk",
    "TensorView",
    "Trajectory",
    "Walk",
    "config",
]
