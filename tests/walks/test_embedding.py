"""The Laplacian of a walk, and the embedding that follows from it."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.walks import _embedding
from tests.walks.cases import digraph


def test_the_laplacian():
    G = digraph(chance=0.3)
    H = dh.from_networkx(G)
    expected = nx.directed_laplacian_matrix(G, walk_type="random")
    assert_allclose(H.random_walk().laplacian().toarray(), expected, atol=1e-10)
    expected = nx.directed_laplacian_matrix(G, walk_type="pagerank", alpha=0.9)
    assert_allclose(H.random_walk(teleport=0.1).laplacian() @ np.eye(30), expected, atol=1e-10)


def test_a_node_that_is_left_has_no_laplacian():
    with pytest.raises(dh.DiHypergraphError, match=r"'a'.*teleport"):
        dh.DiHypergraph([("a", "b"), ("b", "b")]).random_walk().communities(2)


@pytest.mark.parametrize("side", [6, 30])
def test_repeated_eigenvalues_of_a_torus(side):
    walk = dh.from_networkx(nx.grid_2d_graph(side, side, periodic=True)).random_walk()
    waves = np.cos(2 * np.pi * np.arange(side) / side)
    values = np.sort(1 - np.add.outer(waves, waves).ravel() / 2)[:9]
    vectors = walk.embedding(9)
    assert_allclose(walk.laplacian() @ vectors, vectors * values, atol=1e-7)
    assert_allclose(vectors.T @ vectors, np.eye(9), atol=1e-7)


def test_an_eigenvalue_that_lanczos_saw_too_seldom_is_found_again(monkeypatch):
    values, outside = np.r_[1, 0.9, 0.9, np.linspace(0.5, 0, 57)], _embedding._outside

    def blind_at_first(apply, known, *options):
        return outside(apply, known if known.size else np.eye(60)[:, [2]], *options)

    monkeypatch.setattr(_embedding, "_outside", blind_at_first)
    vectors = _embedding._highest(lambda v: values * v, 60, 3)
    assert_allclose(values @ vectors**2, values[:3], atol=1e-6)


def test_a_laplacian_that_is_an_operator_is_symmetric():
    L = dh.DiHypergraph([(0, 1), (1, [0, 2]), (2, 0)]).random_walk(teleport=0.1).laplacian()
    assert_allclose(L.T @ np.eye(3), L @ np.eye(3))
