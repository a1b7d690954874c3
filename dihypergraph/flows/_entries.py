"""One argument of counts, in whichever form it came, as a list of (period, label, number)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Set
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Array
from dihypergraph.core._edge_table import Table
from dihypergraph.core._parse import as_numbers, is_group, is_missing
from dihypergraph.core._vectors import warn_if_shuffled
from dihypergraph.tables._arrow import arrow_table, as_python, is_arrow_table
from dihypergraph.tables._frames import is_frame
from dihypergraph.tables._labels import Labels


@dataclass(frozen=True, eq=False)
class Entries:
    """Entry i is ``values[i]``, for ``labels[label[i]]`` in ``periods[period[i]]``."""

    periods: list[Hashable] | None
    labels: list[Any]
    period: Array
    label: Array
    values: Any  # as they were given; then floats, with NaN for a gap

    def where(self, entry: int) -> str:
        """Name an entry's period in a message."""
        return in_period(self.periods, self.period[entry])


def in_period(periods: Any, at: int) -> str:
    """The words that place something in a period, if there are periods."""
    if periods is None:
        return ""
    is_time = hasattr(periods[at], "strftime")  # whose repr is long
    return (
        f" in period {str(periods[at]).removesuffix(' 00:00:00') if is_time else show(periods[at])}"
    )


@dataclass(frozen=True)
class Reader:
    """Reads the argument ``name``, whose labels are nodes or keys."""

    name: str
    noun: str
    is_label: Callable[[Any], bool]
    table: Table | None = None  # if a bare sequence can stand for its nodes

    def read(self, value: Any) -> Entries:
        """The entries, with valid numbers. Their labels are still to be checked."""
        if is_arrow_table(value):
            entries = self._from_arrow(*_arrow_columns(value))
        else:
            entries = self._from_table(value) if is_frame(value) else self._from_items(value)
        if entries.periods is not None:
            _check_periods(self.name, entries.periods)
        return _with_numbers(
            entries,
            lambda at: (
                f"{self.name} for {self.noun} {show(entries.labels[entries.label[at]])}"
                + entries.where(at)
            ),
        )

    def _from_items(self, value: Any) -> Entries:
        if getattr(getattr(value, "index", None), "nlevels", 1) == 2 and not any(
            map(self.is_label, value.index[:1])
        ):  # a Series from groupby, whose levels are quicker to read than its pairs
            return self._long(
                value.index.get_level_values(0), value.index.get_level_values(1), value.to_numpy()
            )
        labels, values = self._pairs(value)
        if len(labels) and is_group(values[0]):
            return self._nested(labels, values)
        if labels and all(
            type(label) is tuple and len(label) > 1 and not self.is_label(label) for label in labels
        ):
            periods = [label[0] if len(label) == 2 else label[:-1] for label in labels]
            return self._long(periods, [label[-1] for label in labels], values)
        return _one_period(labels, values)

    def _pairs(self, value: Any, where: str = "") -> tuple[list[Any], Any]:
        """The labels and the values of one period."""
        if hasattr(value, "items"):
            return _unzipped(value)
        if self.table is None:
            raise DiHypergraphError(
                f"{self.name}{where} must be a mapping by {self.noun}, not {show(value)}."
            )
        nodes = list(self.table.nodes)
        if isinstance(value, str) and value == "uniform":
            return nodes, np.full(len(nodes), 1 / max(len(nodes), 1))
        if is_group(value) and not isinstance(value, Set):
            values = value if isinstance(value, np.ndarray) else list(value)
            if as_numbers(values).shape == (len(nodes),):
                warn_if_shuffled(self.table, self.name)
                return nodes, values
        raise DiHypergraphError(
            f"{self.name}{where} is {show(value)}. Give a mapping from node to count, or one "
            f"number for each of the {len(nodes):,} nodes in order. For periods, give a table with "
            "a row for each, or a mapping from period to counts."
        )

    def _nested(self, periods: list[Any], values: Any) -> Entries:
        parts = [self._pairs(own, in_period(periods, at)) for at, own in enumerate(values)]
        sizes, labels = [len(own) for own, _ in parts], Labels()
        codes = labels.number(chain.from_iterable(own for own, _ in parts), sum(sizes))
        self._check_way_round(periods, list(labels.numbers), "Map each period to its counts")
        numbers = list(chain.from_iterable(own for _, own in parts))
        rows = np.repeat(np.arange(len(periods)), sizes)
        return Entries(periods, list(labels.numbers), rows, codes, numbers)

    def _long(self, periods: Any, labels: Any, values: Any) -> Entries:
        (periods, rows), (labels, codes) = _numbered(periods), _numbered(labels)
        remedy = f"Put the period before the {self.noun}, as .swaplevel() does"
        self._check_way_round(periods, labels, remedy)
        return Entries(periods, labels, rows, codes, values)

    def _from_table(self, table: Any) -> Entries:
        """A wide table has a column for each label. A long one ends with a label and its count."""
        names, rows = list(table.columns), list(table.index)
        is_unlabelled = table.index.names == [None] and rows == list(range(len(rows)))
        rows_are_nodes = self.table is not None and set(rows) == set(self.table.nodes)
        if len(names) in (2, 3) and is_unlabelled and not any(map(self.is_label, names)):
            *keys, counts = (table.iloc[:, at] for at in range(len(names)))
            if not (rows_are_nodes and _all_numbers(table)):  # or it may be a wide one, transposed
                if len(keys) == 2:
                    return self._long(keys[0], keys[1], counts.to_numpy())
                return _one_period(keys[0].tolist(), counts.to_numpy())
        remedy = (
            f"Give a row for each period and a column for each {self.noun}, as its .T has; or a "
            f"Series indexed by {self.noun}, or by (period, {self.noun})"
        )
        self._check_way_round(rows, names, remedy)
        if rows_are_nodes and set(names) != set(rows) and all(map(self.is_label, names)):
            warn(f"The rows of {self.name} are read as periods, but are named as the nodes are.")
        period, label = np.divmod(np.arange(table.size), max(len(names), 1))
        return Entries(rows, names, period, label, table.to_numpy().ravel())

    def _from_arrow(self, names: list[str], columns: list[list[Any]]) -> Entries:
        """The same without an index. A wide table may have its periods in the first column."""
        if len(names) in (2, 3) and not any(map(self.is_label, names)) and not _is_numbered(names):
            return self._long(*columns) if len(names) == 3 else _one_period(*columns)
        periods: list[Any] = list(range(len(columns[0]) if columns else 0))
        if names and not self.is_label(names[0]):
            periods, names, columns = columns[0], names[1:], columns[1:]
        remedy = f"Give the periods in the first column, and then a column for each {self.noun}"
        self._check_way_round(periods, names, remedy)
        label, period = np.divmod(np.arange(len(names) * len(periods)), max(len(periods), 1))
        return Entries(periods, names, period, label, list(chain.from_iterable(columns)))

    def _check_way_round(self, periods: list[Any], labels: list[Any], remedy: str) -> None:
        if all(map(self.is_label, labels)) or not all(map(self.is_label, periods)):
            return
        known = sum(map(self.is_label, labels))
        # Periods that count from 0 can pass for nodes, and then one stray label is only that.
        if periods and (not known or known < len(labels) - 1):
            strays = [label for label in labels if not self.is_label(label)]
            if not any(self.is_label(other) for other in _retyped(strays[0])):
                raise DiHypergraphError(
                    f"{self.name} looks the wrong way round: its periods, {show_some(periods, 3)}, "
                    f"are {self.noun}s, and {show_some(strays, 3)} are not. {remedy}."
                )

    def refuse_labels(self, entries: Entries) -> DiHypergraphError:
        """The error for labels that the hypergraph does not have."""
        strays = [at for at, label in enumerate(entries.labels) if not self.is_label(label)]
        first, used = entries.labels[strays[0]], np.flatnonzero(entries.label == strays[0])
        remedy = "Leave it out, or add it to the hypergraph."
        for other in filter(self.is_label, _retyped(first)):
            remedy = f"It has {show(other)}: give the labels as {type(other).__name__}."
        return DiHypergraphError(
            f"{self.name} names {show_some([entries.labels[at] for at in strays])}"
            f"{entries.where(used[0]) if len(used) else ''}, but the hypergraph has no such "
            f"{self.noun}. {remedy}"
        )


def read_total(value: Any) -> Entries:
    """The entries of ``total``: one number, or one for each period."""
    periods, values = None, [value]
    if is_arrow_table(value):
        columns = _arrow_columns(value)[1]
        if len(columns) != 2:
            raise DiHypergraphError("total needs two columns: the periods, and a number for each.")
        periods, values = columns
    elif is_frame(value) and len(value.columns) == 1:
        periods, values = _unzipped(value.iloc[:, 0])
    elif is_frame(value) and len(value.columns) == 2:
        periods, values = value.iloc[:, 0].tolist(), value.iloc[:, 1].to_numpy()
    elif hasattr(value, "items") and not is_frame(value):
        periods, values = _unzipped(value)
    elif np.ndim(value) or is_group(value):
        raise DiHypergraphError(
            f"total is a {type(value).__name__}. Give a number, or a mapping from period to number."
        )
    if periods is not None:
        _check_periods("total", periods)
    rows = np.arange(len(values))
    entries = Entries(periods, [None], rows, 0 * rows, values)
    return _with_numbers(entries, lambda at: f"total{entries.where(at)}")


def _arrow_columns(value: Any) -> tuple[list[str], list[list[Any]]]:
    table = arrow_table(value)
    return table.column_names, list(map(as_python, table.columns))


def _is_numbered(names: list[str]) -> bool:
    """Whether the last column is named by a number, as a wide table's is if its nodes are."""
    return names[-1].isdecimal()


def _all_numbers(table: Any) -> bool:
    return all(dtype.kind in "iuf" for dtype in table.dtypes)


def _unzipped(value: Any) -> tuple[list[Any], Any]:
    if isinstance(value, dict):
        return list(value), list(value.values())
    if hasattr(value, "iloc"):
        return value.index.tolist(), value.to_numpy()
    pairs = list(value.items())
    return [label for label, _ in pairs], [number for _, number in pairs]


def _one_period(labels: list[Any], values: Any) -> Entries:
    return Entries(None, labels, np.zeros(len(labels), int), np.arange(len(labels)), values)


def _numbered(labels: Any) -> tuple[list[Any], Array]:
    """The distinct labels as they appear, and the number of each among them."""
    if hasattr(labels, "factorize"):
        codes, distinct = labels.factorize(use_na_sentinel=False)
        return distinct.tolist(), codes
    numbers = Labels()
    codes = numbers.number(labels, len(labels))
    return list(numbers.numbers), codes


def _retyped(label: Any) -> list[Any]:
    """The labels that this one may have been, before a file turned it into text or a number."""
    if isinstance(label, str):
        return [int(label)] if label.removeprefix("-").isdecimal() else []
    return [str(label)]


def _check_periods(name: str, periods: list[Any]) -> None:
    if not periods:
        raise DiHypergraphError(f"{name} has no period. Give it a row for each.")
    seen: set[Hashable] = set()
    for period in periods:
        if is_missing(period):
            raise DiHypergraphError(f"{name} has {show(period)} as a period. Drop or label it.")
        if period in seen:
            raise DiHypergraphError(
                f"{name} has the period {show(period)} twice. Add its rows up, or rename one."
            )
        seen.add(period)


def _with_numbers(entries: Entries, describe: Callable[[int], str]) -> Entries:
    """Turn the values into floats, and refuse any that is neither a count nor a gap."""
    given = entries.values
    values = as_numbers(given)
    if values.ndim != 1:
        values = np.full(len(given), np.nan)
    bad = (values < 0) | (values == np.inf)
    if not (isinstance(given, np.ndarray) and given.dtype.kind in "biuf"):
        gaps = np.flatnonzero(np.isnan(values))
        bad[gaps] = [not is_missing(given[at]) for at in gaps.tolist()]
    if bad.any():
        at = int(bad.argmax())
        raise DiHypergraphError(
            f"{describe(at)} is {show(given[at])}. A count is a finite number from 0 up: correct "
            "it, or give NaN if it is not known."
        )
    return replace(entries, values=values)
