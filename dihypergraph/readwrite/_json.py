"""Strict JSON, in and out."""

from __future__ import annotations

import datetime
import json
import math
import re
from collections import Counter
from collections.abc import Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, show_some, warn
from dihypergraph._types import Attrs
from dihypergraph.core._parse import in_order
from dihypergraph.tables._labels import warn_of_rounding
from dihypergraph.tables._sheet import field_name

MAX_DEPTH = 100

_FEW = 10  # arrays that are searched one by one, so that the search can stop before a long one
_SPACED = re.compile(r'"\s++:')
_STRINGS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


def _unique(pairs: list[tuple[str, Any]]) -> Attrs:
    result = dict(pairs)
    if len(result) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"an object has the field {show(name)} twice")
    return result


_DECODER = json.JSONDecoder(object_pairs_hook=_unique)


def parse(text: str, first_line: int = 1) -> Any:
    """The value of a JSON text that starts on the given line of its file."""
    if text.count("[") + text.count("{") > MAX_DEPTH:
        codes = np.frombuffer(_STRINGS.sub("", text).encode("ascii", "ignore"), np.uint8) | 32
        opens = codes[(codes == ord("{")) | (codes == ord("}"))] == ord("{")  # | 32 turns [ into {
        if np.cumsum(np.where(opens, 1, -1)).max(initial=0) > MAX_DEPTH:
            raise DiHypergraphError(
                f"The JSON from line {first_line} is nested more than {MAX_DEPTH} deep. Flatten it."
            )
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        raise DiHypergraphError(
            f"Line {first_line + error.lineno - 1} is not valid JSON at column {error.colno}: "
            f"{error.msg}. {'The file looks truncated.' if cut else 'Correct it there.'}"
        ) from None
    except ValueError as error:
        raise DiHypergraphError(
            f"The JSON from line {first_line} cannot be read: {error}."
        ) from None


def parse_large(text: str) -> Any:
    """A faster `parse`, which falls back on the slow checks only to describe an error."""
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return parse(text)
    # A repeated field is parsed once, so the objects then have fewer fields than the text.
    fields, unseen, groups = 0, text.count("{") + text.count("["), [(1, [value])]
    while groups and unseen:
        depth, values = groups.pop(0)
        kinds = set(map(type, values := list(values)))
        if depth > MAX_DEPTH and kinds & {dict, list}:
            return parse(text)
        objects: Any
        objects, arrays = (
            values
            if kinds == {kind}
            else [v for v in values if type(v) is kind]
            if kind in kinds
            else []
            for kind in (dict, list)
        )
        fields, unseen = fields + sum(map(len, objects)), unseen - len(objects) - len(arrays)
        inner: list[Any] = [chain.from_iterable(map(dict.values, objects))] if objects else []
        inner += arrays if len(arrays) < _FEW else [chain.from_iterable(arrays)]
        groups += [(depth + 1, each) for each in inner]
    return value if fields == text.count('":') and not _SPACED.search(text) else parse(text)


def refuse_other_formats(value: Any) -> None:
    """Refuse other libraries' JSON, and say how to read it."""
    first = value[0] if type(value) is list and value else value
    if type(first) is not dict or {"tail", "head"} <= set(map(field_name, first)):
        return
    if "edge-dict" in first:
        raise DiHypergraphError(
            "This is XGI's own JSON. Use dh.from_xgi(xgi.read_json(path), undirected='both')."
        )
    if "hypergraph_type" in first or (
        type(value) is list and first.get("type") in ("node", "edge")
    ):
        raise DiHypergraphError(
            "This is hypergraphx's own JSON. Load it with hypergraphx, and give its get_edges() to "
            "dh.from_groups, or to dh.DiHypergraph if it is directed."
        )


def read_id(value: Any) -> str | int | None:
    """The id that a JSON value stands for, or ``None``. JSON does not tell 1.0 from 1."""
    if type(value) is float and value.is_integer():
        if abs(value) >= 2**53:
            warn_of_rounding(value)
        return int(value)
    return value if type(value) in (str, int) else None


def write_id(kind: str, label: Any) -> str | int:
    """A node or key as a JSON id."""
    if isinstance(label, str):
        return label
    if isinstance(label, int | np.integer) and not isinstance(label, bool):
        return int(label)
    raise DiHypergraphError(
        f"The {kind} {show(label)} cannot be written, since ids are strings or integers. "
        + ("Use H.relabel_nodes(str) first." if kind == "node" else "Give it another key.")
    )


class Encoder:
    """Turns attributes into strict JSON values, and remembers which will not read back the same."""

    def __init__(self) -> None:
        self._changed: dict[str, None] = {}

    def attrs(self, attrs: Attrs) -> Attrs:
        """The JSON form of an attribute dict."""
        return self._object(attrs, None, 0) if attrs else {}

    def report(self) -> None:
        """Warn of what changed."""
        if self._changed:
            warn(f"JSON cannot hold these attributes as they are: {show_some(self._changed, 8)}.")

    def _object(self, items: Mapping[Any, Any], top: Any, depth: int) -> Attrs:
        result = {}
        for name, value in items.items():
            owner = name if depth == 0 else top
            if not isinstance(name, str):
                self._changed[f"{owner}: a name became text"] = None
            result[str(name)] = self._value(value, owner, depth + 1)
        if len(result) < len(items):
            raise DiHypergraphError(
                f"The names {show_some(items)} are not distinct as text. Rename one of them."
            )
        return result

    def _value(self, value: Any, name: Any, depth: int) -> Any:
        if depth > MAX_DEPTH - 5:
            raise DiHypergraphError(
                f"The attribute {show(name)} holds itself, or is nested more than "
                f"{MAX_DEPTH - 5} deep. Flatten it."
            )
        if isinstance(value, np.datetime64):
            value = value.astype("datetime64[us]")
        if isinstance(value, np.generic):
            value = float(value) if isinstance(value, np.floating) else value.item()
        if isinstance(value, float) and not math.isfinite(value):
            self._changed[f"{name}: {value} became null"] = None
            return None
        if isinstance(value, str | int | float | None):
            return value
        if isinstance(value, Mapping):
            return self._object(value, name, depth)
        if isinstance(value, datetime.date | datetime.time):
            self._changed[f"{name}: a date became text"] = None
            return value.isoformat()
        if isinstance(value, tuple | Set | np.ndarray):
            self._changed[f"{name}: {type(value).__name__} became a list"] = None
            value = np.atleast_1d(value) if isinstance(value, np.ndarray) else value
            value = in_order(value) if isinstance(value, Set) else list(value)
        if isinstance(value, list):
            return [self._value(item, name, depth + 1) for item in value]
        raise DiHypergraphError(
            f"The attribute {show(name)} holds a {type(value).__name__}, which JSON cannot. "
            "Turn it into text, numbers, lists or dicts first."
        )
