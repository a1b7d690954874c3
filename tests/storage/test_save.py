import datetime as dt
import decimal
import fractions
import io
import json
import os
import pickle
import uuid
import zoneinfo

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import dihypergraph as dh
from dihypergraph.analysis._long_run import LongRun
from tests.awkward import IDS, contents, hypergraphs, members
from tests.storage import samples
from tests.storage.test_pickles import ACCOUNTS, assert_same_account, stored, through_pickle


def saved(value):
    dh.save(value, file := io.BytesIO())
    return file.getvalue()


def load(data):
    return dh.load(io.BytesIO(data))


@given(hypergraphs([*IDS, (0, (1, "a")), 2.5, b"x", frozenset([1])], names=("$", "weight", 3)))
def test_a_hypergraph_comes_back_whole(H):
    H.remove_edges_from(list(H.edges)[1:2])
    back = load(saved(H))
    assert (contents(back), members(back)) == (contents(H), members(H))
    assert back.add_edge(0, 1) == H.add_edge(0, 1)


@pytest.mark.parametrize("name", ACCOUNTS)
def test_a_walk_comes_back_whole(name):
    assert_same_account(load(saved(stored("walks.1.pickle")[name])), ACCOUNTS[name])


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


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    dh.save(samples.edited(), path := tmp_path / "no ending")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="no ending"):
        dh.save(dh.DiHypergraph(), path)
    assert (len(dh.load(path)), list(tmp_path.iterdir())) == (6, [path])


def test_damage_is_refused_or_harmless():
    walk = stored("walks.1.pickle")["many, restart"]
    data, refused = saved(walk), 0
    flipped = [
        data[:at] + bytes([data[at] ^ 0x41]) + data[at + 1 :] for at in range(0, len(data), 7)
    ]
    for damaged in [*flipped, *(data[:at] for at in range(0, len(data), 97))]:
        try:
            back = load(damaged)
        except dh.DiHypergraphError:
            refused += 1
        else:  # a byte of the archive that nothing reads, such as a date
            assert repr(back) == repr(walk)
            assert back.step().tolist() == walk.step().tolist()
    assert refused > len(flipped) / 2


def altered(value, change):
    with np.load(io.BytesIO(saved(value))) as archive:
        arrays = dict(archive)
    change(arrays)
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def test_a_member_that_is_no_node_is_refused():
    data = altered(samples.edited(), lambda arrays: arrays["arr_1"].fill(6))
    with pytest.raises(dh.DiHypergraphError, match=r"damaged.*tails"):
        load(data)


def test_no_pickle_inside_is_opened():
    data = altered(samples.edited(), lambda arrays: arrays.update(arr_0=np.array([None])))
    with pytest.raises(dh.DiHypergraphError, match="damaged"):
        load(data)


def test_a_newer_file_is_refused():
    def newer(arrays):
        header = json.loads(arrays["header"].tobytes()) | {"version": 99}
        arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)

    with pytest.raises(dh.DiHypergraphError, match=r"newer.*Upgrade"):
        load(altered(samples.edited(), newer))


@pytest.mark.parametrize("data", [b"", b"tail,head", pickle.dumps([])])
def test_other_files_are_refused(data):
    for file in (data, altered(dh.DiHypergraph(), lambda arrays: arrays.pop("header"))):
        with pytest.raises(dh.DiHypergraphError, match=r"not a file that dh\.save wrote"):
            load(file)


def every_kind_of_walk():
    unequal = dh.DiHypergraph([("a", {"b": 9, "a": 1}), ("b", "a")])
    return {**samples.walks(), **samples.later_walks(), "unused": unequal.random_walk()}


@pytest.mark.filterwarnings("ignore:The walk ends far")
@pytest.mark.parametrize("way", [lambda walk: load(saved(walk)), through_pickle])
def test_a_stored_walk_says_all_that_it_said(way):
    for walk in every_kind_of_walk().values():
        back = way(walk)
        assert (repr(back), back.summary()) == (repr(walk), walk.summary())
        assert_same_account(back, samples.account(walk))


@pytest.mark.filterwarnings("ignore:The walk ends far")
def test_a_stored_walk_keeps_its_source_and_solves_nothing_again(monkeypatch):
    source, relaxed = (load(saved(samples.walks()[name])) for name in ("source", "relaxed"))
    assert "takes the source to the target" in repr(source)
    monkeypatch.setattr(LongRun, "limit", None)
    assert relaxed.p.sum() == pytest.approx(1)


def test_a_link_from_a_graph_stays_without_a_weight():
    back = load(saved(dh.from_networkx(nx.DiGraph([(0, 1)]))))
    assert nx.get_edge_attributes(back, "weight") == {}


def test_a_member_weight_that_was_deleted_stays_deleted():
    H = dh.DiHypergraph([("a", {"b": 2, "c": 3})])
    del H.incidences(0)[1][2]["weight"]
    assert [attrs for *_, attrs in load(saved(H)).incidences(0)] == [{}, {}, {"weight": 3}]


def with_state(change):
    """A change to the archive, from one to its JSON state and its arrays."""

    def apply(arrays):
        change(state := json.loads(arrays["state"].tobytes()), arrays)
        arrays["state"] = np.frombuffer(json.dumps(state).encode(), np.uint8)

    return apply


def test_parts_that_do_not_fit_together_are_refused():
    def halve(state, arrays):
        arrays[f"arr_{state['chances'][0]['probabilities']['is'][0]}"] /= 2

    def rename(state, _):
        state["node_attributes"]["nodes"][0] = "nobody"

    walk = dh.DiHypergraph(samples.LINEAR).random_walk()
    for value, change, words in (
        (walk, halve, "probabilities"),
        (samples.edited(), rename, "nodes"),
    ):
        with pytest.raises(dh.DiHypergraphError, match=f"damaged.*{words}"):
            load(altered(value, with_state(change)))


@pytest.mark.parametrize("way", [lambda flows: load(saved(flows)), through_pickle])
def test_flows_come_back_whole(way):
    for flows in samples.flows().values():
        back = way(flows)
        assert (repr(back), back) == (repr(flows), flows)
        assert_same_account(back, samples.flow_account(flows))
        assert contents(back.to_hypergraph()) == contents(flows.to_hypergraph())


@pytest.mark.parametrize("part", ["potentials", "achieved", "flows", "zero_if_absent"])
def test_flows_whose_parts_do_not_fit_are_refused(part):
    def cut(state, arrays):
        name = f"arr_{state[part]['is'][0]}"
        arrays[name] = arrays[name][1:]

    with pytest.raises(dh.DiHypergraphError, match="damaged"):
        load(altered(samples.flows()["learned flows"], with_state(cut)))


def test_a_period_that_cannot_be_saved_is_named():
    with pytest.raises(dh.DiHypergraphError, match="The period <class 'int'>"):
        saved(dh.DiHypergraph([(0, 1)]).infer_flows(total={int: 1}))
