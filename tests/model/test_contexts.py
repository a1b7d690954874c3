"""The distinct tails of a walk."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import build


def test_the_tails_without_a_hyperedge_are_counted_by_size():
    H = build(4, [*(([v], [0], 1) for v in range(4)), ([0, 1], [2], 1), ([1, 1], [2], 1)])
    with pytest.raises(dh.InfeasibleError, match="leaves 8 of the tails of size 2"):
        H.merw("uniform", dangling="error")


def test_a_tail_of_a_size_that_no_hyperedge_has():
    contexts = build(3, [([0, 1], [2], 1)]).random_walk()._state.kernel.contexts
    assert contexts.find(np.array([[0, 1], [0, 2]])).tolist() == [0, -1]
    assert contexts.find(np.array([[0], [1]])).tolist() == [-1, -1]


def test_layers_with_one_tail_size_add_up_to_its_chance():
    H = build(2, [([0], [1], 1), ([0], [1, 1], 1), ([0, 0], [0], 1)])
    walk = H.random_walk({(1, 1): 1, (1, 2): 2, (2, 1): 7})
    assert_allclose(walk.step(0), [0.7, 0.3])
