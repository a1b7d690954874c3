"""Pickles: those that the first release made, and those made now."""

import copy
import importlib.machinery
import io
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dihypergraph as dh
from dihypergraph.storage import _first_pickles, _pickles
from tests.awkward import contents, members
from tests.storage import samples

STORED = Path(__file__).with_name("stored")
ACCOUNTS = json.loads((STORED / "walks.1.json").read_text("utf-8"))  # by the first release


def stored(name):
    return pickle.loads((STORED / name).read_bytes())


def through_pickle(value):
    class PublicOnly(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("dihypergraph"):
                assert module == "dihypergraph"
                assert name == "_restore" or name in dh.__all__
            return super().find_class(module, name)

    return PublicOnly(io.BytesIO(pickle.dumps(value))).load()


def assert_same_account(walk, expected, tolerance=1e-12):
    found = (samples.flow_account if isinstance(walk, dh.Flows) else samples.account)(walk)
    assert found.keys() == expected.keys()
    assert found.pop("words") == expected["words"]
    for name, value in found.items():
        assert_allclose(value, expected[name], rtol=tolerance, atol=tolerance, err_msg=name)


WAYS = {"as stored": lambda value: value, "pickled again": through_pickle, "copied": copy.deepcopy}
each_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


@each_way
@pytest.mark.parametrize("file", ["hypergraph.1.pickle", "used.1.pickle"])
def test_a_hypergraph_of_the_first_release(file, way):
    H = stored(file)
    H, expected = way(H["hypergraph"] if "used" in file else H), samples.edited()
    assert (contents(H), members(H)) == (contents(expected), members(expected))
    assert H.incidences(("k", 1))[4] == ("b", "head", {"weight": 9, "field": "cc"})
    assert H.add_edge("a", "new") == expected.add_edge("a", "new") == 9
    assert dict(H.degree) == dict(expected.degree)


@each_way
@pytest.mark.parametrize("name", ACCOUNTS)
def test_walks_of_the_first_release(name, way):
    for walk in (stored("walks.1.pickle")[name], stored("used.1.pickle")["walks"][name]):
        assert_same_account(way(walk), ACCOUNTS[name])


@each_way
def test_results_of_the_first_release(way):
    old, account = way(stored("results.1.pickle")), ACCOUNTS["merge, restart"]
    walk, table = old["used walk"], np.array(account["table"])
    assert_same_account(walk, account)
    assert_allclose(old["exact"].distributions, walk.simulate(3, "a").distributions)
    assert_allclose(old["exact"].distance, walk.mixing_curve(3, "a"))
    fresh = walk.simulate(3, "a", walkers=5, seed=1)
    for name in ("paths", "edges", "distance", "distributions"):
        assert_array_equal(getattr(old["sampled"], name), getattr(fresh, name))
    assert type(old["fit"]) is dh.Fit
    assert old["fit"].history.tolist() == account["history"]
    assert not old["fit"].potentials.flags.writeable
    assert type(old["fixed point"]) is dh.FixedPoint
    assert old["fixed point"].distribution.tolist() == account["p"]
    assert dict(old["probabilities"]) == dict(enumerate(table[:, 2]))
    assert np.asarray(old["flows"]).tolist() == account["flows"]
    assert repr(old["summary"]).startswith("MergeWalk on 4 nodes and 12 hyperedges.")
    assert old["hyperpath"] == dh.Hyperpath([7], 0)
    assert old["tensor"]["b", "a", "d", "c"] == 2
    nodes, weights, degrees, edge, node = old["views"]
    assert list(nodes) == ["a", "b", "c", "d", (0, 1), 7]
    assert (weights["named"], degrees["b"], edge["weight"], node["role"]) == (3, 3, 4, "a tuple")
    edge["weight"] = 5
    assert weights[0] == 5
    assert (old["infeasible"].nodes, old["infeasible"].certificate) == ([0], {0: 1, 1: 0})
    assert old["unconverged"].fit.iterations == 0
    assert isinstance(old["missing"], KeyError)
    assert "No B-hyperpath" in str(old["no path"])


def test_an_old_pickle_opens_before_the_package_is_imported():
    code = "import pickle, sys; print(len(pickle.load(sys.stdin.buffer)))"
    for name, length in (("hypergraph.1.pickle", 6), ("walks.1.pickle", len(ACCOUNTS))):
        data = (STORED / name).read_bytes()
        assert int(subprocess.check_output([sys.executable, "-c", code], input=data)) == length


@pytest.mark.parametrize("name", _first_pickles.MODULES)
def test_no_module_takes_a_name_that_old_pickles_use(name):
    folder, module = name.split(".")
    place = str(Path(dh.__file__).with_name(folder))
    assert importlib.machinery.PathFinder.find_spec(module, [place]) is None


class Mail(dh.DiHypergraph):
    def __init__(self, owner):
        super().__init__([("a", "b")])
        self.owner = owner


def test_a_subclass_that_refers_to_itself():
    H = Mail("ann")
    H.graph["self"] = H.nodes["a"]["home"] = H
    back = pickle.loads(pickle.dumps(H))
    assert (type(back), back.owner, members(back)) == (Mail, "ann", members(H))
    assert back.graph["self"] is back.nodes["a"]["home"] is back


def test_a_pickle_from_a_newer_release_is_refused(monkeypatch):
    monkeypatch.setattr(_pickles, "VERSION", 99)
    data = pickle.dumps(samples.edited())
    with pytest.raises(dh.DiHypergraphError, match="format 99, by a newer"):
        pickle.loads(data)


def test_a_transition_tensor_pickles():
    view = dh.DiHypergraph([([0, 1], 0)]).random_walk().transition_tensor()
    assert np.asarray(through_pickle(view))[1].tolist() == [[1, 0], [0.5, 0.5]]


def test_the_files_of_version_2():
    """Each account was written when its file was."""
    accounts = json.loads((STORED / "walks.2.json").read_text("utf-8"))
    pickled, expected = stored("all.2.pickle"), samples.edited()
    for H in (pickled["hypergraph"], dh.load(STORED / "hypergraph.2.npz")):
        assert (contents(H), members(H)) == (contents(expected), members(expected))
    assert len(accounts) == 7
    for name, account in accounts.items():
        assert_same_account(pickled[name], account)
        assert_same_account(dh.load(STORED / f"{name}.2.npz"), account)


@pytest.mark.parametrize(
    ("name", "words"),
    [("groups", "the shares of 2 groups"), ("relaxed", "with relax="), ("teleport", "the target")],
)
def test_a_walk_of_version_2_learns_its_kind_of_fit(name, words):
    for walk in (stored("all.2.pickle")[name], dh.load(STORED / f"{name}.2.npz")):
        assert words in repr(walk)


def test_a_free_walk_of_the_first_release_learns_its_kind_of_fit():
    assert "greatest entropy rate" in repr(stored("walks.1.pickle")["free"])


def test_a_trajectory_of_version_2_opens():
    run = dh.DiHypergraph(samples.LINEAR).broadcast_merw().simulate(2, "a")
    restore, (kind, _, state) = run.__reduce__()
    del state["walk"]["fit_kind"]
    assert_array_equal(restore(kind, 2, state).distance, run.distance)


def test_the_files_of_version_3():
    """Each account was written when its file was."""
    accounts = json.loads((STORED / "all.3.json").read_text("utf-8"))
    assert len(accounts) == 4
    for name, account in accounts.items():
        assert_same_account(stored("all.3.pickle")[name], account, 1e-9)
        assert_same_account(dh.load(STORED / f"{name.replace(' ', '-')}.3.npz"), account, 1e-9)
