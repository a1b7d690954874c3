"""The versioned state of `Flows`: the hypergraph, the counts, and the potentials of each period."""

from __future__ import annotations

from typing import Any

import numpy as np

from dihypergraph.flows.counts._counts import Counts, epsilons, lay_out
from dihypergraph.flows.result._state import FlowState
from dihypergraph.flows.solving._solve import FlowSolution
from dihypergraph.numerics._ragged import Ragged, offsets
from dihypergraph.storage._state import State, contents_state


def flows_state(flows: FlowState) -> State:
    """The hypergraph's own state, with the rest beside it."""
    labels, values, solution = flows.names.labels, flows.counts.values, flows.solution
    return contents_state(flows.hypergraph) | {
        "graph": flows.hypergraph.graph,
        "member_weight": flows.member_weight,
        "given_weights": flows.given_weights,
        "learned_weights": flows.learned_weights,
        "prior": flows.prior,
        "relax": flows.relax,
        "is_rounded": flows.is_rounded,
        "periods": flows.names.periods and list(flows.names.periods),
        # Counts go by row: each node for sent and again for received, each of known, total, and
        # each of sums. Those last are divided by the mean of the attribute's positive values.
        "arguments": list(labels),
        "known": list(labels.get("known", ())),
        "sums": list(labels.get("sums", ())),
        "zero_if_absent": flows.counts.zero_if_absent,
        "counts": {"offsets": values.ptr, "rows": values.items, "values": flows.counts.b},
        "potentials": solution.potentials,
        "achieved": solution.achieved,
        "flows": solution.flows,
        "divergence": solution.divergence,
        "history": solution.history,
        "listed": {
            "periods": np.array(list(solution.listed), np.int64),
            "offsets": offsets(np.array(list(map(len, solution.listed.values())), np.int64)),
            "flows": np.concatenate([np.zeros(0), *solution.listed.values()]),
        },
    }


def restore_flows(H: Any, state: State) -> FlowState:
    """Undo `flows_state`, given the hypergraph in it. It fits nothing."""
    nodes, counts = tuple(state["table"]["nodes"]), state["counts"]
    labels = {"sent": nodes, "received": nodes, "total": [None]}
    names, members = lay_out(
        H,
        state["member_weight"],
        {name: labels[name] if name in labels else state[name] for name in state["arguments"]},
        state["periods"] and tuple(state["periods"]),
    )
    listed = Ragged(state["listed"]["offsets"], state["listed"]["flows"])
    return FlowState(
        hypergraph=H,
        member_weight=state["member_weight"],
        given_weights=state["given_weights"],
        learned_weights=state["learned_weights"],
        prior=state["prior"],
        relax=state["relax"],
        is_rounded=state["is_rounded"],
        names=names,
        counts=Counts(
            members,
            Ragged(counts["offsets"], counts["rows"], counts["values"]),
            state["zero_if_absent"],
            epsilons(names, state["relax"]),
        ),
        solution=FlowSolution(
            flows=state["flows"],
            potentials=state["potentials"],
            achieved=state["achieved"],
            divergence=state["divergence"],
            history=state["history"],
            listed={
                period: listed[at] for at, period in enumerate(state["listed"]["periods"].tolist())
            },
        ),
    )
