"""The versioned state of `Flows`: the hypergraph, the counts, and the potentials of each period."""

from __future__ import annotations

from typing import Any

from dihypergraph.flows._counts import Counts, Names, member_matrix
from dihypergraph.flows._solve import Solution
from dihypergraph.flows._state import FlowState
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.storage._state import State, contents_state


def flows_state(flows: FlowState) -> State:
    """The hypergraph's own state, with the rest beside it."""
    labels, values, solution = flows.names.labels, flows.counts.values, flows.solution
    return contents_state(flows.hypergraph) | {
        "graph": flows.hypergraph.graph,
        "member_weight": flows.member_weight,
        "given_weights": flows.given_weights,
        "learned_weights": flows.learned_weights,
        "relax": flows.relax,
        "periods": flows.names.periods and list(flows.names.periods),
        # Counts go by row: each node for sent and again for received, each of known, and total.
        "arguments": list(labels),
        "known": list(labels.get("known", ())),
        "zero_if_absent": flows.counts.zero_if_absent,
        "counts": {"offsets": values.ptr, "rows": values.items, "values": flows.counts.b},
        "potentials": solution.potentials,
        "achieved": solution.achieved,
        "flows": solution.flows,
        "divergence": solution.divergence,
        "history": solution.history,
    }


def restore_flows(H: Any, state: State) -> FlowState:
    """Undo `flows_state`, given the hypergraph in it. It fits nothing."""
    nodes, counts = tuple(state["table"]["nodes"]), state["counts"]
    labels = {"sent": nodes, "received": nodes, "known": state["known"], "total": [None]}
    names = Names(
        {name: labels[name] for name in state["arguments"]},
        state["periods"] and tuple(state["periods"]),
    )
    return FlowState(
        hypergraph=H,
        member_weight=state["member_weight"],
        given_weights=state["given_weights"],
        learned_weights=state["learned_weights"],
        relax=state["relax"],
        names=names,
        counts=Counts(
            member_matrix(H, state["member_weight"], names),
            Ragged(counts["offsets"], counts["rows"], counts["values"]),
            state["zero_if_absent"],
        ),
        solution=Solution(
            flows=state["flows"],
            potentials=state["potentials"],
            achieved=state["achieved"],
            divergence=state["divergence"],
            history=state["history"],
        ),
    )
