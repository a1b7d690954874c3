"""Pickles of version 1, which name the private modules and fields of the first release."""

import copy
import importlib.machinery
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dihypergraph as dh
from dihypergraph.storage import _first_pickles
from tests.awkward import contents, members
from tests.storage import samples
from tests.storage.frozen import ACCOUNTS, STORED, assert_same_account, stored, through_pickle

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


def test_a_free_walk_of_the_first_release_learns_its_kind_of_fit():
    assert "greatest entropy rate" in repr(stored("walks.1.pickle")["free"])


@pytest.mark.parametrize(
    ("module", "name"), [("fitting._fit", "Fit"), ("walks._ranking", "hit_rate")]
)
def test_a_public_name_that_was_pickled_under_an_earlier_module(module, name):
    assert pickle.loads(f"cdihypergraph.{module}\n{name}\n.".encode()) is getattr(dh, name)
