"""Cascades and plans in files and pickles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dihypergraph as dh
from dihypergraph.storage._state import VERSION, check_version
from tests.storage import samples
from tests.storage.frozen import STORED, altered, load, saved, stored, through_pickle

pytestmark = pytest.mark.filterwarnings("ignore:The walk leaves out")
WAYS = {
    "saved": lambda name: load(saved(samples.uses()[name])),
    "pickled": lambda name: through_pickle(samples.uses()[name]),
    "format 5": lambda name: dh.load(STORED / f"{name}.5.npz"),
    "pickle 5": lambda name: stored("uses.5.pickle")[name],
}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_cascades_and_plans_come_back(way):
    cascade, plan = samples.uses().values()
    back = way("cascade")
    assert (repr(back), back.nodes) == (repr(cascade), cascade.nodes)
    assert back.to_pandas().equals(cascade.to_pandas())
    assert_array_equal(back.shares, cascade.shares)
    back = way("plan")
    assert repr(back) == repr(plan)
    assert_allclose(back.distributions, plan.distributions, atol=1e-9)
    assert dict(back.probabilities(1)) == pytest.approx(dict(plan.probabilities(1)), abs=1e-9)
    run = through_pickle(back.simulate(9, seed=0))
    assert_allclose(run.distance, plan.simulate(9, seed=0).distance, atol=1e-9)


@pytest.mark.parametrize("name", ["cascade", "plan"])
def test_an_array_of_the_wrong_shape_is_damage(name):
    def cut(arrays):
        last = [key for key, array in arrays.items() if array.ndim == 2][-1]
        arrays[last] = arrays[last][:, 1:]

    with pytest.raises(dh.DiHypergraphError, match="damaged"):
        load(altered(samples.uses()[name], cut))


def test_a_label_that_cannot_be_saved_is_named():
    walk = dh.DiHypergraph([(np.sin, 1)]).random_walk()
    for result in (walk.cascade(1), walk.steer(np.sin, 1, 1)):
        with pytest.raises(dh.DiHypergraphError, match="The node <ufunc 'sin'>"):
            saved(result)


def test_the_next_version_is_not_known_yet():
    check_version(VERSION)
    with pytest.raises(dh.DiHypergraphError, match=r"[Uu]pgrade"):
        check_version(VERSION + 1)
