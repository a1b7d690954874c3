"""Labels and attributes as JSON that reads back with their types, and runs no code.

A value that JSON lacks is the object ``{"$": kind, "is": parts}``. An array is kept beside the
JSON, which holds its number.
"""

from __future__ import annotations

import datetime
import decimal
import json
import uuid
import zoneinfo
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show
from dihypergraph._optional import require
from dihypergraph._types import Array
from dihypergraph.core._parse import ViewTuple

MAX_DEPTH = 60  # of nesting; each level takes several of JSON's, and of Python's stack
_PLAIN = {str, int, float, bool, type(None)}
_EXACT = 2**63  # integers from here on are written in hexadecimal, which has no limit on digits


class UnsavableError(Exception):
    """A value has no form in the file. The message says what it is."""


def _timestamp(text: str, zone: str | None, unit: str) -> Any:
    stamp = require("pandas", "pandas").Timestamp(text)
    return (stamp.tz_convert(zone) if zone else stamp).as_unit(unit)


def _clock(cls: Any, text: str, zone: str | None, fold: int) -> Any:
    value = cls.fromisoformat(text).replace(fold=fold)
    try:
        return value.replace(tzinfo=zoneinfo.ZoneInfo(zone)) if zone else value
    except zoneinfo.ZoneInfoNotFoundError:
        raise DiHypergraphError(
            f"The file has a time in the zone {show(zone)}, which this machine does not know. "
            "Install the time zones with 'pip install tzdata'."
        ) from None


def _zone(value: Any) -> str | None:
    """The name of a time's zone, unless its offset says it all."""
    zone = value.tzinfo
    if zone is None or type(zone) is datetime.timezone:
        return None
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return name
    raise UnsavableError(f"a time in the unnamed zone {show(zone)}")


def _clock_parts(value: Any) -> list[Any]:
    return [value.isoformat(), _zone(value), value.fold]


# By the name of its type: a value's kind in the file, its parts, and the way back from them.
_FORMS: dict[str, tuple[str, Callable[[Any], list[Any]], Callable[..., Any]]] = {
    "builtins.tuple": ("tuple", list, lambda *items: items),
    "builtins.set": ("set", list, lambda *items: set(items)),
    "builtins.frozenset": ("frozenset", list, lambda *items: frozenset(items)),
    "builtins.dict": (
        "dict",
        lambda v: [list(v), list(v.values())],
        lambda k, v: dict(zip(k, v, strict=True)),
    ),
    "builtins.int": ("int", lambda v: [hex(v)], lambda text: int(text, 16)),
    "builtins.complex": ("complex", lambda v: [v.real, v.imag], complex),
    "builtins.bytes": ("bytes", lambda v: [v.hex()], bytes.fromhex),
    "builtins.range": ("range", lambda v: [v.start, v.stop, v.step], range),
    "datetime.date": ("date", lambda v: [v.isoformat()], datetime.date.fromisoformat),
    "datetime.datetime": ("datetime", _clock_parts, partial(_clock, datetime.datetime)),
    "datetime.time": ("time", _clock_parts, partial(_clock, datetime.time)),
    "datetime.timedelta": (
        "timedelta",
        lambda v: [v.days, v.seconds, v.microseconds],
        datetime.timedelta,
    ),
    "decimal.Decimal": ("decimal", lambda v: [str(v)], decimal.Decimal),
    "fractions.Fraction": ("fraction", lambda v: [v.numerator, v.denominator], Fraction),
    "uuid.UUID": ("uuid", lambda v: [v.hex], uuid.UUID),
    "pandas.Timestamp": ("timestamp", lambda v: [v.isoformat(), _zone(v), v.unit], _timestamp),
    "pandas.Period": (
        "period",
        lambda v: [v.ordinal, v.freqstr],
        lambda ordinal, freq: require("pandas", "pandas").Period(ordinal=ordinal, freq=freq),
    ),
}
_READERS = {kind: read for kind, _, read in _FORMS.values()}


def encode(value: Any, arrays: list[Array], depth: int = 0) -> Any:
    """The JSON form of ``value``. Its arrays are appended to ``arrays``."""
    cls = tuple if type(value) is ViewTuple else type(value)
    if cls in _PLAIN and (cls is not int or abs(value) < _EXACT):
        return value
    if depth > MAX_DEPTH:
        raise UnsavableError(f"a value that holds itself, or is nested over {MAX_DEPTH} deep")
    if cls is list:
        kinds = set(map(type, value))
        if kinds <= _PLAIN - {int} or (kinds == {int} and max(map(abs, value)) < _EXACT):
            return value
        return [encode(item, arrays, depth + 1) for item in value]
    if cls is dict and "$" not in value and set(map(type, value)) <= {str}:
        return {name: encode(item, arrays, depth + 1) for name, item in value.items()}
    if isinstance(value, np.generic) and value.dtype.kind not in "OV":
        return {"$": "scalar", "is": [value.dtype.str, value.tobytes().hex()]}
    if cls is np.ndarray and not value.dtype.hasobject:
        arrays.append(value)
        return {"$": "array", "is": [len(arrays) - 1]}
    name = f"{cls.__module__.partition('.')[0]}.{cls.__qualname__}"
    if name not in _FORMS:
        raise UnsavableError(f"a value of type {cls.__name__}, {show(value)}")
    kind, parts, _ = _FORMS[name]
    return {"$": kind, "is": encode(parts(value), arrays, depth + 1)}


def decode(text: str | bytes, array: Callable[[int], Array]) -> Any:
    """Undo `encode`, given a function that fetches each array."""

    def scalar(dtype: str, digits: str) -> Any:
        if np.dtype(dtype).kind in "OV":  # its bytes would be taken for addresses
            raise ValueError(f"a number of type {dtype}")
        return np.ndarray((), dtype, bytes.fromhex(digits))[()]

    readers: dict[str, Callable[..., Any]] = {**_READERS, "array": array, "scalar": scalar}
    return json.loads(text, object_hook=lambda v: readers[v["$"]](*v["is"]) if "$" in v else v)
