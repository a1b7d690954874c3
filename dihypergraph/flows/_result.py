"""The public result of `DiHypergraph.infer_flows`."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from dihypergraph import _display
from dihypergraph._errors import DiHypergraphError, NotFoundError, count, show, show_some
from dihypergraph._types import Node
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import attributes_of, derive
from dihypergraph.core._mappings import EdgeValues
from dihypergraph.core._parse import unambiguous
from dihypergraph.flows._contradictions import amount
from dihypergraph.flows._counts import side_matrices
from dihypergraph.flows._programmes import flow_bounds
from dihypergraph.flows._stack import Stack
from dihypergraph.flows._state import FlowState
from dihypergraph.solver._fit import Fit
from dihypergraph.tables._frames import frame

if TYPE_CHECKING:
    import pandas as pd

    import dihypergraph as dh

_NAMED = 3  # flows, and missed counts
_MET = 1e-6  # a count that is missed by a smaller share is not named


class Flows(_display.Snapshot, EdgeValues):
    """How often each hyperedge fired, as `DiHypergraph.infer_flows` found it.

    It is an immutable mapping from key to flow, summed over any periods. ``numpy.asarray`` gives
    the flows in the order of ``H.edges``. It pickles, and `save` stores it.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.DiHypergraph([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")])
    >>> flows = H.infer_flows({"a": 6, "b": 4}, {"x": 5, "y": 5})
    >>> flows
    <Flows on 4 hyperedges
      from     sent, received
      fit      ...
      missed   ...: every count is met
      total    10
      largest  a → x: 3; a → y: 3; b → x: 2>
    >>> round(flows[0], 6)
    3.0
    """

    def __init__(self, state: FlowState) -> None:
        super().__init__(state.table.keys, state.solution.flows)
        self._state = state

    def _account(self) -> tuple[str, dict[str, str]]:
        return _title(self._state), _facts(self._state)

    @property
    def periods(self) -> tuple[Hashable, ...] | None:
        """The labels of the periods in order, or ``None`` if the counts had none.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y")])
        >>> flows = H.infer_flows({"mon": {"a": 6}, "tue": {"a": 2}})
        >>> flows.periods
        ('mon', 'tue')
        """
        return self._state.names.periods

    def period(self, label: Hashable) -> Flows:
        """Return the flows of one period.

        Parameters
        ----------
        label : hashable
            One of `periods`.

        Returns
        -------
        Flows
            With no periods of its own.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y")])
        >>> flows = H.infer_flows({"mon": {"a": 6}, "tue": {"a": 2}})
        >>> round(flows[0], 6), round(flows.period("tue")[0], 6)
        (4.0, 1.0)
        """
        if self.periods is None:
            raise DiHypergraphError("These flows have no periods. Use them as they are.")
        if (
            not isinstance(label := unambiguous(label), Hashable)
            or label not in self._state.positions
        ):
            raise NotFoundError(
                f"There is no period {show(label)}. Give one of .periods: "
                f"{show_some(self.periods, 3)}."
            )
        return Flows(self._state.period(self._state.positions[label]))

    def _totals(self, name: str) -> dict[Node, float]:
        state = self._state
        totals = side_matrices(state.hypergraph, state.member_weight)[name].T @ self._values
        return dict(zip(state.table.nodes, totals.tolist(), strict=True))

    @property
    def sent(self) -> dict[Node, float]:
        """What the flows out of each node add up to, whether or not that was counted.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")])
        >>> flows = H.infer_flows({"a": 6, "b": 4}, {"x": 5, "y": 5})
        >>> round(flows.sent["a"], 6)
        6.0
        """
        return self._totals("sent")

    @property
    def received(self) -> dict[Node, float]:
        """What the flows into each node add up to, whether or not that was counted.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y")])
        >>> flows = H.infer_flows({"mon": {"a": 6}, "tue": {"a": 2}})
        >>> round(flows.received["x"], 6)
        4.0
        """
        return self._totals("received")

    @property
    def missed(self) -> float:
        """By how much the flows miss the counts, as a share of their sum.

        It is within ``tol`` of 0, except under ``relax``. The ``repr`` names the worst counts.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "b")])
        >>> round(H.infer_flows({"a": 11}, {"b": 9}, relax=0.1).missed, 6)
        0.1
        """
        return self._state.missed

    @property
    def weights(self) -> Mapping[Hashable, float]:
        """The weights that the flows stay near, by key: the learned ones under ``learn``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")])
        >>> flows = H.infer_flows({"a": 6, "b": 4}, {"x": 5, "y": 5})
        >>> flows.weights
        {0: 1, 1: 1, 2: 1, 3: 1}
        """
        return EdgeValues(self._keys, self._state.weights)

    @property
    def fit(self) -> Fit:
        """How the fit went, as a `Fit`.

        Its ``potentials`` go by count: the nodes for ``sent`` and again for ``received``, then
        ``known``, then ``total``, as far as those were given. A count of 0 has −∞. With periods
        they have a row for each, and ``history`` follows the worst period, round after round under
        ``learn``. The result of `period` keeps that history.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")])
        >>> flows = H.infer_flows({"a": 6, "b": 4}, {"x": 5, "y": 5})
        >>> flows.fit.residual <= 1e-10
        True
        """
        return self._state.fit

    def bounds(self, key: Hashable) -> tuple[float, float]:
        """Return the least and the most that a flow can be, going by the counts alone.

        The inferred flow is one choice among all that add up to the same counts. Its bounds show
        how much of it is known, and how much is a guess. They take two linear programmes.

        Parameters
        ----------
        key : hashable
            The hyperedge. With periods, call this on ``flows.period(label)``.

        Returns
        -------
        tuple of float
            The most is infinite if the hyperedge is in no count. Weight 0 gives (0, 0).

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")])
        >>> flows = H.infer_flows({"a": 6, "b": 4}, {"x": 5, "y": 5})
        >>> [round(end, 6) for end in flows.bounds(0)]  # b can bring x at most 4 of its 5
        [1.0, 5.0]
        """
        state = self._state
        row = state.table.row(key)
        if len(state.counts.values) > 1:
            raise DiHypergraphError(
                "Bounds are for one period at a time. Use flows.period(label).bounds(key)."
            )
        counts = state.counts
        counted = counts.zero_if_absent.copy()
        counted[counts.values.items] = True
        if state.given_weights[row] > 0 and not counted[counts.members[[row]].indices].any():
            return 0.0, np.inf
        stack = Stack.of(counts, state.given_weights)
        live = stack.edges.items
        if row not in live:
            return 0.0, 0.0
        return flow_bounds(stack.members, self._values[live], int(np.argmax(live == row)))

    def to_pandas(self) -> pd.DataFrame:
        """Return the flows as a table.

        Returns
        -------
        pandas.DataFrame
            The columns ``key``, ``tail``, ``head`` and ``flow``. With periods it has ``period``
            too, and only the rows whose flow is above 0.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y")])
        >>> flows = H.infer_flows({"mon": {"a": 6}, "tue": {"a": 2}})
        >>> flows.to_pandas()
          period  key  tail  head  flow
        0    mon    0  (a,)  (x,)   3.0
        1    mon    1  (a,)  (y,)   3.0
        2    tue    0  (a,)  (x,)   1.0
        3    tue    1  (a,)  (y,)   1.0
        """
        table = self._state.table
        result = frame(
            {
                "key": list(table.keys),
                "tail": list(table.tails.lists(table.nodes)),
                "head": list(table.heads.lists(table.nodes)),
            }
        )
        if self.periods is None:
            return result.assign(flow=self._values.copy())
        period, rows, flows = self._state.by_period()
        result = result.take(rows).reset_index(drop=True).assign(flow=flows)
        result.insert(0, "period", frame({0: list(self.periods)})[0].array.take(period))
        return result

    def to_hypergraph(self) -> dh.DiHypergraph:
        """Return the hypergraph as it was, with the flows as its weights.

        Returns
        -------
        DiHypergraph
            A new one, to walk on, rank, draw or write.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")])
        >>> flows = H.infer_flows({"a": 6, "b": 4}, {"x": 5, "y": 5})
        >>> round(flows.to_hypergraph().edges[3]["weight"], 6)
        2.0
        """
        H = derive(self._state.hypergraph, replace(self._state.table, weights=self._values.copy()))
        attributes_of(H).unweighted.clear()
        return H


def flow_state_of(flows: Flows) -> FlowState:
    """What flows are made of."""
    return flows._state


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
