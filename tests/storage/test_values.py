"""Labels and attributes as JSON that reads back with their types, and runs no code."""

import datetime as dt
import decimal
import fractions
import uuid
import zoneinfo

import numpy as np
import pandas as pd
import pytest

import dihypergraph as dh
from dihypergraph.storage._values import MAX_DEPTH, UnsavableError, encode
from tests.storage.frozen import altered, load, saved

PARIS = zoneinfo.ZoneInfo("Europe/Paris")


VALUES = [
    *(10**400, -(2**63), float("inf"), 1j, "\ud800\0", b"\xff", range(3), {1: 2, (3,): {"$": {4}}}),
    *(np.int8(-3), np.float32(0.1), np.str_("a"), np.True_, np.datetime64("2020-02-29T12", "ns")),
    *(dt.date(2020, 2, 29), dt.time(1, 2), dt.timedelta(1, 2, 3)),
    dt.datetime(2020, 1, 1, tzinfo=dt.UTC),
    dt.datetime(2020, 10, 25, 2, 30, tzinfo=PARIS, fold=1),
    *(pd.Timestamp("2020-02-29 01:02:03.000000004"), pd.Timestamp("2020-07-01", tz="Europe/Paris")),
    pd.Period("2020-02-29", "W"),
    *(decimal.Decimal("0.10"), fractions.Fraction(1, 3), uuid.UUID(int=7)),
]  # fmt: skip


@pytest.mark.parametrize("value", VALUES, ids=lambda value: type(value).__name__)
def test_values_keep_their_type(value):
    back = load(saved(dh.DiHypergraph(x=[value]))).graph["x"][0]
    assert (type(back), repr(back)) == (type(value), repr(value))


def test_an_array_as_an_attribute():
    H = dh.DiHypergraph([("a", "b", {"at": np.eye(2, dtype="f4")})])
    np.testing.assert_array_equal(load(saved(H)).edges[0]["at"], H.edges[0]["at"], strict=True)


LOOP = []


LOOP.append(LOOP)


@pytest.mark.parametrize(
    ("edge", "words"),
    [
        ((len, "b"), "node <built-in function len>"),
        (([(1, float("nan"))], "b"), r"node \(1, nan\)"),
        (("a", "b", int, {}), "key <class 'int'>"),
        (("a", "b", "k", {"call": [len]}), "attribute 'call' of hyperedge 'k'"),
        (("a", "b", {"loop": LOOP}), "attribute 'loop' of hyperedge 0.*holds itself"),
        (("a", "b", {"cells": np.array([None])}), "attribute 'cells'"),
    ],
)
def test_what_cannot_be_saved_is_named_and_the_old_file_stays(tmp_path, edge, words):
    path = tmp_path / "old.npz"
    path.write_text("old")
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.save(dh.DiHypergraph([edge]), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_period_that_cannot_be_saved_is_named():
    with pytest.raises(dh.DiHypergraphError, match="The period <class 'int'>"):
        saved(dh.DiHypergraph([(0, 1)]).infer_flows(total={int: 1}))


def test_a_missing_time_zone_is_no_damage():
    when = dt.datetime(2020, 1, 1, tzinfo=zoneinfo.ZoneInfo("Europe/Oslo"))

    def rename(arrays):
        arrays["state"] = np.frombuffer(
            arrays["state"].tobytes().replace(b"Oslo", b"Olso"), np.uint8
        )

    with pytest.raises(dh.DiHypergraphError, match="pip install tzdata"):
        load(altered(dh.DiHypergraph(when=when), rename))


def test_integers_past_64_bits_are_not_written_as_numbers():
    assert encode(2**63 - 1, []) == 2**63 - 1
    assert not any(isinstance(encode(big, []), int) for big in (2**63, -(2**63), 10**5000))


@pytest.mark.parametrize("wrap", [lambda v: [v], lambda v: {"a": v}], ids=["list", "dict"])
def test_the_deepest_value_that_can_be_saved(wrap):
    value = 1j
    for _ in range(MAX_DEPTH - 2):  # a complex number is itself a list in a dict
        value = wrap(value)
    encode(value, [])
    with pytest.raises(UnsavableError, match="nested over"):
        encode(wrap(wrap(wrap(value))), [])


def test_a_list_with_a_huge_integer_is_not_written_as_it_is():
    assert encode([1, 2], []) == [1, 2]
    assert not isinstance(encode([1, 2**63], [])[1], int)
