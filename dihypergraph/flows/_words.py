"""Flows in plain words: their ``repr``."""

from __future__ import annotations

import numpy as np

from dihypergraph import _display
from dihypergraph._errors import count
from dihypergraph.core._edge_table import Table
from dihypergraph.flows._contradictions import amount
from dihypergraph.flows._state import FlowState

_NAMED = 3  # flows, and missed counts
_MET = 1e-6  # a count that is missed by a smaller share is not named


def arrow(table: Table, row: int) -> str:
    """A hyperedge by its members."""
    tail, head = (table.labels(side[row]) for side in (table.tails, table.heads))
    is_group = tail == head and len(tail) > 1
    return _display.labels(tail, 3) + ("" if is_group else f" → {_display.labels(head, 3)}")


def _title(state: FlowState) -> str:
    periods = state.names.periods
    summed = "" if periods is None else f", summed over {count(len(periods), 'period')}"
    return f"Flows on {count(len(state.table), 'hyperedge')}{summed}"


def _facts(state: FlowState) -> dict[str, str]:
    flows, history = state.solution.flows, state.solution.history
    options = [f"relax={state.relax:g}"] if state.relax else []
    options += ["learned weights"] * (state.learned_weights is not None)
    top = [row for row in np.argsort(-flows, kind="stable")[:_NAMED] if flows[row] > 0]
    return {
        "from": ", ".join([*state.names.labels, *options]),
        "fit": f"{count(len(history) - 1, 'iteration')}, residual {history[-1]:.1e}",
        "missed": _missed(state),
        "total": amount(flows.sum()),
        "largest": "; ".join(f"{arrow(state.table, r)}: {amount(flows[r], 4)}" for r in top)
        or "none",
    }


def _missed(state: FlowState) -> str:
    counts, misses, names = state.counts, state.misses, state.names
    named = np.flatnonzero(misses > _MET * counts.b)
    if not len(named):
        return f"{state.missed:.1e}: every count is met"
    parts = []
    for at in named[np.argsort(-misses[named], kind="stable")[:_NAMED]]:
        period = int(np.searchsorted(counts.values.ptr, at, "right")) - 1
        parts.append(
            f"{names.describe(counts.values.items[at])}{names.where(period)} gets "
            f"{amount(state.solution.achieved[at], 4)} for {amount(counts.b[at], 4)}"
        )
    unreached = int(np.sum(state.solution.achieved[named] == 0))
    note = f" No hyperedge reaches {count(unreached, 'count')}." * bool(unreached)
    return f"{state.missed:.3g} of the counts. Most: {'; '.join(parts)}.{note}"


def as_text(state: FlowState) -> str:
    """The ``repr``."""
    lines = "".join(f"\n  {label:<8} {text}" for label, text in _facts(state).items())
    return f"<{_title(state)}{lines}>"


def as_html(state: FlowState) -> str:
    """The same for a notebook."""
    return _display.table(_title(state), [], _facts(state).items())
