"""Pickles that name one stable function, ``dihypergraph._restore``, and no private module."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import dihypergraph as dh
from dihypergraph.storage import _pickles
from tests.awkward import contents, members
from tests.storage import samples
from tests.storage.frozen import STORED, assert_same_account, stored, through_pickle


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
    [
        ("groups", "the shares of 2 groups"),
        ("relaxed", "with relax="),
        ("teleport", "as requested"),
    ],
)
def test_a_walk_of_version_2_learns_its_kind_of_fit(name, words):
    for walk in (stored("all.2.pickle")[name], dh.load(STORED / f"{name}.2.npz")):
        assert words in repr(walk)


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
