"""Pickles that name one stable function, ``dihypergraph._restore``, and no private module.

Each kind of object has a name, a way to its plain state, and a way back.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dihypergraph._config import Config
from dihypergraph._errors import NotFoundError
from dihypergraph._optional import MissingExtraError
from dihypergraph.algorithms._hyperpaths import Hyperpath, NoHyperpathError
from dihypergraph.analysis._ergodicity import Ergodicity
from dihypergraph.core._interface import (
    CONTENTS,
    contents_of,
    from_contents,
    own_fields,
    view_fields,
    view_from_fields,
)
from dihypergraph.core._live_views import (
    DataView,
    DegreeView,
    EdgeAttributes,
    EdgeView,
    HyperedgeView,
    NodeAttributes,
    NodeView,
)
from dihypergraph.core._mappings import EdgeValues, PairValues
from dihypergraph.flows.result._result import Flows, flow_state_of
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.model._tensor import TensorView, live_layer
from dihypergraph.numerics._radius import UnresolvedError
from dihypergraph.solver._fit import Fit
from dihypergraph.storage._flow_state import flows_state, restore_flows
from dihypergraph.storage._state import (
    VERSION,
    State,
    cascade_state,
    contents_state,
    keys_state,
    plan_state,
    restore_cascade,
    restore_contents,
    restore_keys,
    restore_plan,
    restore_table,
    restore_walk,
    table_state,
    upgraded,
    walk_state,
)
from dihypergraph.walks._cascade import Cascade
from dihypergraph.walks._classes import (
    BroadcastWalk,
    ManyToManyWalk,
    MergeWalk,
    Walk,
    state_of,
    walk_layer,
)
from dihypergraph.walks._outputs import FixedPoint, Text, Trajectory
from dihypergraph.walks._plan import Plan


class _Kind(NamedTuple):
    cls: type
    state: Callable[[Any], State]
    restore: Callable[[State], Any]


def _restore(kind: str, version: int, state: State) -> Any:
    """Rebuild what was pickled. Pickles call this by name, so it stays for ever."""
    state = upgraded(state, version)
    return _KINDS[kind].restore(state)


_restore.__module__ = "dihypergraph"


def _blank_hypergraph(state: State) -> Any:
    cls: Any = state.get("class", DiHypergraph)
    H = cls.__new__(cls)
    restore_contents(H, state)
    return H


def _reduce_hypergraph(H: DiHypergraph) -> tuple[Any, ...]:
    """``graph`` and a subclass's fields follow as ordinary state, so they may refer back to H."""
    return _restore, ("hypergraph", VERSION, contents_state(H) | _subclass(H)), own_fields(H)


def _flows_state(flows: Flows) -> State:
    state = flow_state_of(flows)
    return flows_state(state) | _subclass(state.hypergraph)


def _flows(state: State) -> Flows:
    H = _blank_hypergraph(state)
    H.graph = state["graph"]
    return Flows(restore_flows(H, state))


def _subclass(H: DiHypergraph) -> State:
    return {} if type(H) is DiHypergraph else {"class": type(H)}


def _walk(cls: type[Walk]) -> _Kind:
    return _Kind(
        cls, lambda walk: walk_state(state_of(walk)), lambda state: cls(restore_walk(state))
    )


def _record(cls: type) -> _Kind:
    return _Kind(cls, lambda value: dict(vars(value)), lambda state: cls(**state))


def _view(cls: type) -> _Kind:
    """A live view comes back as one of its own copy of the hypergraph."""
    return _Kind(cls, view_fields, partial(view_from_fields, cls))


def _error(cls: type) -> _Kind:
    def restore(state: State) -> Any:
        error = cls(*state["args"])
        vars(error).update(state["fields"])
        return error

    return _Kind(cls, lambda error: {"args": error.args, "fields": vars(error)}, restore)


def _tensor_state(view: TensorView) -> State:
    owner, *arguments = view._layer.args
    return {"of": owner, "arguments": arguments}


def _tensor(state: State) -> TensorView:
    layer: Any = walk_layer if isinstance(state["of"], Walk) else live_layer
    return TensorView(partial(layer, state["of"], *state["arguments"]))


_KINDS = {
    "hypergraph": _Kind(DiHypergraph, contents_state, _blank_hypergraph),
    "broadcast walk": _walk(BroadcastWalk),
    "merge walk": _walk(MergeWalk),
    "many-to-many walk": _walk(ManyToManyWalk),
    "flows": _Kind(Flows, _flows_state, _flows),
    "fit": _record(Fit),
    "ergodicity": _record(Ergodicity),
    "fixed point": _record(FixedPoint),
    "hyperpath": _Kind(Hyperpath, Hyperpath._asdict, lambda state: Hyperpath(**state)),
    "text": _Kind(Text, lambda text: {"text": text[:]}, lambda state: Text(state["text"])),
    "trajectory": _Kind(
        Trajectory,
        lambda run: {
            "walk": walk_state(run._walk),
            "states": run._states,
            "edges": run.edges,
            "goal": run._goal,
        },
        lambda state: Trajectory(
            restore_walk(state["walk"]), state["states"], state["edges"], state["goal"]
        ),
    ),
    "cascade": _Kind(
        Cascade,
        lambda cascade: cascade_state(cascade._state),
        lambda state: Cascade(restore_cascade(state)),
    ),
    "plan": _Kind(
        Plan, lambda plan: plan_state(plan._state), lambda state: Plan(restore_plan(state))
    ),
    "edge values": _Kind(
        EdgeValues,
        lambda values: {"keys": keys_state(values._keys), "values": np.asarray(values)},
        lambda state: EdgeValues(restore_keys(state["keys"]), state["values"]),
    ),
    "pair values": _Kind(
        PairValues,
        lambda values: {"table": table_state(values._table), "values": np.asarray(values)},
        lambda state: PairValues(restore_table(state["table"]), state["values"]),
    ),
    "tensor": _Kind(TensorView, _tensor_state, _tensor),
    "contents": _Kind(
        CONTENTS,
        lambda contents: contents_state(from_contents(DiHypergraph, contents)),
        lambda state: contents_of(_blank_hypergraph(state)),
    ),
    "nodes": _view(NodeView),
    "edges": _view(EdgeView),
    "hyperedges": _view(HyperedgeView),
    "node attributes": _view(NodeAttributes),
    "edge attributes": _view(EdgeAttributes),
    "data": _view(DataView),
    "degrees": _view(DegreeView),
    "settings": _Kind(Config, asdict, lambda state: Config(**state)),
    "not found": _error(NotFoundError),
    "no path": _error(NoHyperpathError),
    "missing extra": _error(MissingExtraError),
    "unresolved": _error(UnresolvedError),
}


def install() -> None:
    """Make every kind pickle through `_restore`."""

    def reducer(name: str, kind: _Kind) -> Callable[[Any], tuple[Any, ...]]:
        return lambda value: (_restore, (name, VERSION, kind.state(value)))

    for name, kind in _KINDS.items():
        cls: Any = kind.cls
        cls.__reduce__ = _reduce_hypergraph if cls is DiHypergraph else reducer(name, kind)
