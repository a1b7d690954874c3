"""Adding many hyperedges at once: all are checked before any is stored."""

import numpy as np
import pytest
import scipy.sparse as sp

import dihypergraph as dh
from tests.core.reference import state


def test_the_empty_hyperedge_is_the_same_alone_and_in_bulk():
    alone = dh.DiHypergraph()
    alone.add_edge([], [])
    alone.add_edge(0, 1)
    assert state(alone) == state(dh.DiHypergraph([([], []), (0, 1)]))
    assert alone.has_edge([], [])


def test_from_arrays():
    tails = np.array([3, 0])
    H = dh.DiHypergraph.from_arrays(tails, [[1, 1], [0, 3]], edge_weights=[2, 0])
    tails[0] = 0
    assert list(H) == [0, 1, 2, 3]
    assert state(H)[1] == [(0, (3,), (1, 1), {"weight": 2}), (1, (0,), (0, 3), {"weight": 0})]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"tails": [0.5]}, "integer"),
        ({"tails": [-1]}, "from 0"),
        ({"tails": [0, 1]}, "2 rows"),
        ({"tails": [[0], [0, 1]]}, "differ in length"),
        ({"tails": [10**12]}, "nodes="),
        ({"nodes": ["a"]}, "2 are needed"),
        ({"nodes": ["a", "a"]}, "twice"),
        ({"edge_weights": [-1]}, "row 0"),
    ],
)
def test_bad_arrays(arguments, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph.from_arrays(**{"tails": [0], "heads": [1], **arguments})


def test_the_label_that_is_given_twice_is_named():
    with pytest.raises(dh.DiHypergraphError, match="nodes holds 'b' twice"):
        dh.from_arrays([0], [1], nodes=["a", "b", "b"])


def test_one_negative_position_among_others():
    with pytest.raises(dh.DiHypergraphError, match="tails"):
        dh.from_arrays([1, -1], [0, 1])


def test_a_key_that_is_in_use_is_refused_in_bulk():
    H = dh.DiHypergraph([("a", "b", "k", {})])
    with pytest.raises(dh.DiHypergraphError, match="'k'"):
        H.add_edges_from([("b", "c", "j", {}), ("c", "d", "k", {})])
    assert list(H.edges) == ["k"]


def test_a_sparse_matrix_is_no_list_of_hyperedges():
    with pytest.raises(dh.DiHypergraphError, match="For a matrix, use"):
        dh.DiHypergraph().add_edges_from(sp.csr_array(np.eye(2)))
