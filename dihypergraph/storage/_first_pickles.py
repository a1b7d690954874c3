"""Pickles of version 1, which name the private modules and fields of the first release.

Those modules are gone. Their names are registered here, with stand-ins that take the old fields
and turn into today's objects, by way of the state of version 2.
"""

from __future__ import annotations

import sys
import types
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dihypergraph.core._interface import CONTENTS, Attributes, assemble, contents_of, from_contents
from dihypergraph.core._live_views import (
    DataView,
    DegreeView,
    EdgeAttributes,
    EdgeView,
    NodeAttributes,
    NodeView,
)
from dihypergraph.core._mappings import EdgeValues
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.model._tensor import TensorView, live_layer
from dihypergraph.numerics._radius import UnresolvedError
from dihypergraph.sequences._hit_rate import hit_rate
from dihypergraph.solver._fit import Fit
from dihypergraph.storage._state import State, restore_keys, restore_table, restore_walk, upgraded
from dihypergraph.walks._classes import CLASSES, Walk, state_of
from dihypergraph.walks._outputs import FixedPoint, Text, Trajectory


class _Fields:
    """An old object, as its fields."""

    def __setstate__(self, state: Any) -> None:
        vars(self).update(state[1] if isinstance(state, tuple) else state)  # a pair under __slots__


def _turning(cls: Any, convert: Callable[[Any], Any]) -> type:
    """A stand-in that becomes the ``cls`` object ``convert(fields)`` once it has its fields.

    It must change in place, as the pickle may already have put it in other objects.
    """

    def take_arguments(self: Any, *arguments: Any) -> None:
        vars(self)["arguments"] = arguments

    def turn(self: Any, state: dict[str, Any]) -> None:
        new = convert(types.SimpleNamespace(**vars(self), **state))
        object.__setattr__(self, "__dict__", vars(new))
        object.__setattr__(self, "__class__", cls)

    return type("StandIn", (cls,), {"__init__": take_arguments, "__setstate__": turn})


def _table(old: Any) -> State:
    sides = {"tails": old.tails, "heads": old.heads}
    keys = {"serials": np.array(old.keys.serials), "next": old.keys.next}
    keys |= {"named": np.array(list(old.keys.names), int), "names": list(old.keys.names.values())}
    state = {
        name: {"offsets": side.ptr, "members": side.items, "weights": None}
        for name, side in sides.items()
    }
    return state | {"nodes": old.nodes, "weights": old.weights, "keys": keys}


def _contents(old: Any) -> object:
    table = restore_table(upgraded({"table": _table(*old.arguments)}, 2)["table"])
    stored = Attributes(old.node_attrs, old.edge_attrs, old.incidence_attrs, set())
    return contents_of(assemble(DiHypergraph, table, stored))


def _walk(cls: type[Walk], table: Any, kernel: Any, dangling: str, *rest: Any) -> Walk:
    x = np.zeros(len(table.weights))
    x[kernel.contexts.edges.items] = kernel.x
    state = dict(zip(("layer_weights", "target", "source", "fit", "p"), rest, strict=True))
    state |= {"table": _table(table), "dangling": dangling, "teleport": 0.0, "groups": None}
    state |= {"by_member": False, "self_loops": True, "unused_member_weights": False}
    state["chances"] = [{"probabilities": x, "jumps": None}]
    state["layers"] = [[*shape, share] for shape, share in kernel.contexts.layers.items()]
    state |= {"restart": kernel.jump, "fit": state["fit"] and vars(state["fit"])}
    return cls(restore_walk(upgraded(state, 2)))


def _tensor(old: Any) -> TensorView:
    contents, *options = old._layer.args
    return TensorView(partial(live_layer, from_contents(DiHypergraph, contents), *options))


_VIEWS = NodeView, EdgeView, NodeAttributes, EdgeAttributes, DataView, DegreeView
MODULES: dict[str, dict[str, Any]] = {
    "core._ragged": {"Ragged": _Fields},
    "core._keys": {"Keys": _Fields},
    "core._table": {"Table": _Fields},
    "core._contexts": {"Contexts": _Fields},
    "walks._kernel": {"Kernel": _Fields},
    "core._store": {"Store": _turning(CONTENTS, _contents)},
    "core._views": {cls.__name__: cls for cls in _VIEWS},
    "core._adjacency": {"_layer": live_layer},
    "core._tensor": {"TensorView": _turning(TensorView, _tensor)},
    "walks._walk": {cls.__name__: partial(_walk, cls) for cls in CLASSES.values()},
    "walks._nonlinear": {"FixedPoint": FixedPoint},
    "walks._summary": {"_Text": Text},
    "walks._spectrum": {"UnresolvedError": UnresolvedError},
    # A class or function is pickled by its module, and these two public ones have moved since.
    "fitting._fit": {"Fit": Fit},
    "walks._ranking": {"hit_rate": hit_rate},
    "walks._results": {
        "Fit": _turning(Fit, lambda old: Fit(**vars(old))),
        "Trajectory": _turning(
            Trajectory, lambda old: Trajectory(state_of(old._walk), old._states, old.edges)
        ),
        "EdgeValues": _turning(
            EdgeValues,
            lambda old: EdgeValues(restore_keys(_table(old._table)["keys"]), old._values),
        ),
    },
}


def install() -> None:
    """Register the old modules."""
    for name, contents in MODULES.items():
        sys.modules[f"dihypergraph.{name}"] = module = types.ModuleType(f"dihypergraph.{name}")
        vars(module).update(contents)
