"""The counts of all periods as arrays: the matrix A, and each period's b."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from dihypergraph._errors import DiHypergraphError, count, show, show_some, warn
from dihypergraph._types import Array, Missing
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import attributes_of, member_weights, table_of
from dihypergraph.core._parse import as_numbers, as_written_number
from dihypergraph.core._queries import Readable
from dihypergraph.flows.counts._entries import PARTIAL, Entries, Subject, in_period
from dihypergraph.flows.counts._forms import read_entries, without_margins
from dihypergraph.numerics._ragged import Ragged, offsets

SIDES = {"sent": TAIL, "received": HEAD}
Relax: TypeAlias = float | dict[str, float] | None


@dataclass(frozen=True, eq=False)
class Names:
    """What the rows of A and the periods are called."""

    labels: dict[str, Any]  # the nodes, keys or attributes of each argument, in the rows' order
    periods: tuple[Hashable, ...] | None
    units: Array  # (rows,) by which each was divided: an attribute's mean, or else 1

    def spans(self) -> dict[str, slice]:
        """The rows of each argument."""
        ptr = offsets(np.array([len(labels) for labels in self.labels.values()])).tolist()
        return {name: slice(*ptr[at : at + 2]) for at, name in enumerate(self.labels)}

    def marks(self, rows: Array) -> dict[str, Array]:
        """For each argument, an indicator of which of ``rows`` belong to it."""
        return {
            name: 1.0 * ((span.start <= rows) & (rows < span.stop))
            for name, span in self.spans().items()
        }

    def of(self, rows: Array) -> list[tuple[str, Any]]:
        """The argument and the label of each of these rows."""
        names, starts = list(self.labels), [span.start for span in self.spans().values()]
        arguments = np.searchsorted(starts, rows, "right") - 1
        return [
            (names[at], self.labels[names[at]][row - starts[at]])
            for row, at in zip(rows.tolist(), arguments.tolist(), strict=True)
        ]

    def describe(self, row: int) -> str:
        """Name a count in a message."""
        ((name, label),) = self.of(np.array([row]))
        return name if name == "total" else f"{name}[{show(label)}]"

    def where(self, period: int) -> str:
        """Name a period in a message."""
        return in_period(self.periods, period)


@dataclass(frozen=True, eq=False)
class Counts:
    """The counts without their labels. Each period stores only the rows that it lists."""

    members: sp.csr_array  # (edges, rows) Aᵀ, with no stored zero
    values: Ragged  # for each period, its rows in ascending order, with their counts as values
    zero_if_absent: Array  # (rows,) whether a row that a period does not list is 0, or unknown
    epsilon: Array  # (rows,) the ``relax`` of each, or 0

    @property
    def b(self) -> Array:
        """The counts of all periods, concatenated."""
        return self.values.all_values

    def take(self, periods: Array) -> Counts:
        """The counts of some periods."""
        return Counts(self.members, self.values.take(periods), self.zero_if_absent, self.epsilon)


def side_matrices(H: Readable, member_weight: Hashable) -> dict[str, sp.csr_array]:
    """What one firing of each hyperedge adds to each node's totals: (edges, nodes) for each."""
    table = table_of(H)
    values = {
        name: None if member_weight is None else member_weights(H, side, member_weight)
        for name, side in SIDES.items()
    }
    if member_weight is not None and all(side_values is None for side_values in values.values()):
        raise DiHypergraphError(
            f"No member has the incidence attribute {show(member_weight)}. Give sides as mappings, "
            "such as {'b': 2, 'c': 1}, with member_weight='weight'; or leave member_weight out."
        )
    return {
        name: (table.tails, table.heads)[side].matrix(table.n, values[name])
        for name, side in SIDES.items()
    }


def lay_out(
    H: Readable, member_weight: Hashable, labels: dict[str, Any], periods: Any
) -> tuple[Names, sp.csr_array]:
    """The names of the rows, and Aᵀ."""
    table, units = table_of(H), np.ones(sum(map(len, labels.values())))
    is_graph = table.tails.width == table.heads.width == 1 and member_weight is None
    if is_graph and list(labels) == list(SIDES):  # a fast path for plain graphs
        ends = np.stack([table.tails.items, table.heads.items + table.n], axis=1)
        return Names(labels, periods, units), Ragged.from_rows(ends).matrix(len(units))
    parts = side_matrices(H, member_weight)
    if "known" in labels:
        rows = [list(map(table.row, keys_of(table, label))) for label in labels["known"]]
        flat = np.array([row for part in rows for row in part], np.int32)
        sums = Ragged.from_sizes(np.array(list(map(len, rows)), int), flat)
        parts["known"] = sp.csr_array(sums.matrix(len(table)).T)
    if "total" in labels:
        parts["total"] = Ragged.from_rows(np.zeros((len(table), 1), np.int32)).matrix(1)
    if "sums" in labels:  # which come last
        columns = [_attribute(H, name) for name in labels["sums"]]
        means = [np.sum(part / max(np.count_nonzero(part), 1)) or 1 for part in columns]
        units[len(units) - len(means) :] = means
        parts["sums"] = sp.csr_array(np.reshape(columns, (len(means), len(table))).T / means)
    matrix = sp.hstack([parts[name] for name in labels], format="csr")
    matrix.sum_duplicates()
    if member_weight is not None:
        matrix.eliminate_zeros()
    return Names(labels, periods, units), matrix


def _attribute(H: Readable, name: Hashable) -> Array:
    """Each hyperedge's value of an attribute, or 0 if it has none."""
    table, attrs = table_of(H), attributes_of(H).edges
    if name == "weight":
        return table.weights
    given = [attrs.get(key, {}).get(name) for key in table.keys]
    values = as_numbers([0 if value is None else as_written_number(value) for value in given])
    if len(invalid := np.flatnonzero(~((values >= 0) & (values < np.inf)))):
        row = int(invalid[0])
        raise DiHypergraphError(
            f"sums needs {show(name)} to be a finite number from 0 up, but hyperedge "
            f"{table.describe(row)} has {show(given[row])}. Correct it. If some are below 0, add a "
            "constant to all of them, and that constant times the total flow to the sum."
        )
    return values


def epsilons(names: Names, relax: Relax) -> Array:
    """The ``relax`` of each row."""
    given = relax if isinstance(relax, dict) else dict.fromkeys(names.labels, relax or 0)
    by_argument = np.array([given.get(name, 0) for name in names.labels], float)
    return np.repeat(by_argument, list(map(len, names.labels.values())))


def keys_of(table: Table, label: Any) -> Any:
    """The keys that a key, or a ``frozenset`` of them, stands for."""
    return label if isinstance(label, frozenset) and table.keys.find(label) < 0 else [label]


def read_counts(
    H: Readable,
    given: dict[str, Any],
    missing: Missing | None,
    member_weight: Hashable,
    relax: Relax,
) -> tuple[Names, Counts]:
    """Check the arguments that were ``given``, and match their periods."""
    table = table_of(H)
    if missing == "zero" and not given.keys() & SIDES.keys():
        warn("missing='zero' is not used: it is for the nodes that sent and received leave out.")
    entries: dict[str, Entries] = {}
    # Computed lazily: it takes a pass over the hyperedges, and complete counts never need it.
    needed = cache(partial(_needed, table))
    for name, value in given.items():
        earlier = next((read.periods for read in entries.values() if read.periods), None)
        subject = replace(_subject(H, name, needed), periods=set(earlier) if earlier else None)
        entries[name] = read_entries(subject, table, value)
    entries, labels, rows = without_margins(entries), {}, {}
    for name, argument in entries.items():
        labels[name] = table.nodes if name in SIDES else argument.labels
        rows[name] = argument.label
        if name in SIDES and tuple(argument.labels) != table.nodes:
            rows[name] = table.locate(argument.labels)[argument.label]
        is_full = np.sum(~np.isnan(argument.values)) == table.n * len(argument.periods or [None])
        if missing is None and name in SIDES and not is_full:
            _refuse_gaps(table, name, argument, rows[name], needed(name))
    periods, positions = _matched(entries)
    names, members = lay_out(H, member_weight, labels, periods)
    is_zero = {name: name in SIDES and missing != "unknown" for name in given}
    width = sum(map(len, labels.values()))
    places, values = [], []
    for name, span in names.spans().items():
        argument = entries[name].values
        kept = argument > 0 if is_zero[name] else ~np.isnan(argument)
        places.append((positions[name] * width + rows[name] + span.start)[kept])
        values.append(argument[kept])
    order = np.argsort(place := np.concatenate(places), kind="stable")
    period, row = np.divmod(place[order], max(width, 1))
    sizes = np.bincount(period, minlength=1 if periods is None else len(periods))
    return names, Counts(
        members,
        Ragged.from_sizes(
            sizes, row.astype(np.int32), np.concatenate(values)[order] / names.units[row]
        ),
        np.repeat(list(is_zero.values()), list(map(len, labels.values()))),
        epsilons(names, relax),
    )


def _subject(H: Readable, name: str, needed: Callable[[str], Array]) -> Subject:
    table = table_of(H)
    if name in SIDES:
        return Subject(
            name=name,
            noun="node",
            is_label=table.has_node,
            labels=table.nodes,
            needed=lambda: needed(name).sum(),
        )
    if name == "total":
        return Subject(name=name)
    if name == "sums":
        held = dict.fromkeys(chain(["weight"], *attributes_of(H).edges.values()))
        return Subject(name=name, noun="attribute", is_label=held.__contains__, labels=held)

    def is_key(label: Any) -> bool:
        return all(table.keys.find(key) >= 0 for key in keys_of(table, label))

    return Subject(name=name, noun="key", is_label=is_key, labels=table.keys)


def _needed(table: Table, name: str) -> Array:
    """Mark the nodes that are in some hyperedge on this side."""
    needed = np.zeros(table.n, bool)
    needed[(table.tails, table.heads)[SIDES[name]].items] = True
    return needed


def _refuse_gaps(table: Table, name: str, entries: Entries, rows: Array, needed: Array) -> None:
    """Refuse a node that is in some hyperedge on this side, and has no count."""
    filled = ~np.isnan(entries.values) & needed[rows]
    found = np.bincount(entries.period[filled], minlength=len(entries.periods or [None]))
    if len(incomplete := np.flatnonzero(found < needed.sum())):
        period = int(incomplete[0])
        needed[rows[filled & (entries.period == period)]] = False
        nodes = table.labels(np.flatnonzero(needed))
        raise DiHypergraphError(
            f"{name} has no count for {count(len(nodes), 'node')}"
            f"{in_period(entries.periods, period)}: {show_some(nodes)}. Give missing='zero' if "
            "they had no traffic, or missing='unknown' if they were not counted."
        )


def _matched(entries: dict[str, Entries]) -> tuple[tuple[Hashable, ...] | None, dict[str, Array]]:
    """The periods, and each entry's position among them."""
    first = min(
        entries, key=lambda name: (name in PARTIAL, name in PARTIAL and not entries[name].periods)
    )
    periods, positions = entries[first].periods, {}
    if periods and first in PARTIAL:  # then so are all the others
        periods = list(dict.fromkeys(p for read in entries.values() for p in read.periods or ()))
    places = {period: at for at, period in enumerate(periods or [None])}
    for name, argument in entries.items():
        is_empty = not (argument.periods or len(argument.values))
        if not is_empty and (argument.periods is None) != (periods is None):
            with_them, without = (first, name) if argument.periods is None else (name, first)
            raise DiHypergraphError(
                f"{with_them} goes by period, but {without} does not. Give {without} for each "
                f"period too, or add {with_them} up."
            )
        extra = [period for period in argument.periods or () if period not in places]
        if extra or (name not in PARTIAL and len(argument.periods or [None]) < len(places)):
            present = set(argument.periods or ())
            lacking = [period for period in places if period not in present]
            faults = [
                f"only {who} has {show_some(which, 3)}"
                for who, which in ((first, lacking), (name, extra))
                if which
            ]
            raise DiHypergraphError(
                f"The periods of {first} and {name} do not match: {', and '.join(faults)}. Give "
                "both the same labels, with counts of 0 for a period without traffic."
            )
        numbers = [places.get(period, 0) for period in argument.periods or [None]]
        positions[name] = np.array(numbers, np.int64)[argument.period]
    return None if periods is None else tuple(periods), positions
