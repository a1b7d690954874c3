"""PageRank, the Laplacian, communities and paths, beside NetworkX and HyperNetX."""

from collections import Counter

import hypernetx as hnx
import networkx as nx
import numpy as np
import pytest
from hypernetx.algorithms import spec_clus
from numpy.testing import assert_allclose
from sklearn.metrics import adjusted_rand_score

import dihypergraph as dh
from tests.problems import data_path


def digraph(n=30, chance=0.15):
    G = nx.gnp_random_graph(n, chance, seed=1, directed=True)
    nx.set_edge_attributes(G, {(u, v): 1 + (u * v) % 5 for u, v in G.edges}, "weight")
    return G


def planted(blocks, size, bridges):
    rng = np.random.default_rng(0)
    first = np.arange(blocks * size).repeat(4)
    inside = np.c_[first, first[:, None] // size * size + rng.integers(size, size=(len(first), 2))]
    return inside.tolist() + rng.integers(blocks * size, size=(bridges, 3)).tolist()


@pytest.mark.parametrize("alpha", [0.5, 0.85, 0.99])
@pytest.mark.parametrize("personalization", [None, {0: 1, 3: 2}])
def test_pagerank_of_a_graph(alpha, personalization):
    G = digraph(chance=0.05)
    assert min(degree for _, degree in G.out_degree) == 0
    expected = nx.pagerank(G, alpha, personalization, max_iter=10_000, tol=1e-14)
    assert dh.from_networkx(G).pagerank(alpha, personalization) == pytest.approx(
        expected, abs=1e-10
    )


def test_pagerank_lets_any_member_fire():
    H = dh.DiHypergraph([(["a", "b"], ["c", "a"]), ("c", "b"), ("a", "b")])
    G = nx.DiGraph()
    G.add_weighted_edges_from(
        [(*"ac", 1), (*"aa", 1), (*"ab", 2), (*"bc", 1), (*"ba", 1), (*"cb", 1)]
    )
    assert H.pagerank() == pytest.approx(nx.pagerank(G, tol=1e-14, max_iter=1000))


@pytest.mark.parametrize("alpha", [0, 1.5, -1, "high", float("nan")])
def test_alpha_is_a_chance(alpha):
    with pytest.raises(dh.DiHypergraphError, match="alpha"):
        dh.DiHypergraph([(0, 1)]).pagerank(alpha)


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


@pytest.mark.parametrize(("size", "bridges"), [(20, 5), (200, 50), (200, 0)])
@pytest.mark.parametrize("teleport", [0, 0.05])
def test_planted_communities(size, bridges, teleport):
    walk = dh.from_groups(planted(6, size, bridges)).random_walk(pivot="any", teleport=teleport)
    expected = [set(range(start, start + size)) for start in range(0, 6 * size, size)]
    assert sorted(walk.communities(6, seed=0), key=min) == expected


def test_communities_beside_hypernetx():
    groups = {f"g{at}": set(members) for at, members in enumerate(planted(3, 20, 8))}
    theirs = spec_clus(hnx.Hypergraph(groups), 3)
    ours = dh.from_groups(groups).random_walk(pivot="any").communities(3, seed=0)
    assert sorted(ours, key=min) == sorted(map(set, theirs.values()), key=min)


def test_the_classes_of_a_school():
    name = "contact-high-school-classes"
    H = dh.read_groups(data_path(f"{name}/hyperedges-{name}.txt"), nodetype=int)
    classes = data_path(f"{name}/node-labels-{name}.txt").read_text().split()
    found = H.random_walk(pivot="any").communities(9, seed=0)
    numbers = {v: at for at, members in enumerate(found) for v in members}
    assert adjusted_rand_score(classes, [numbers[v] for v in sorted(H)]) >= 0.99


def test_many_parts_and_too_many_communities():
    walk = dh.from_groups([[0, 1], [2, 3], [4, 5]]).random_walk(pivot="any")
    with pytest.warns(dh.DiHypergraphWarning, match="3 separate parts"):
        walk.communities(2, seed=0)
    with pytest.raises(dh.DiHypergraphError, match="k is 7"):
        walk.communities(7)


def test_paths_follow_the_kernel():
    walk = dh.DiHypergraph([([(0, 0)], ["a", "b"]), ("a", "b"), ("b", "a")]).random_walk()
    paths = walk.sample_paths(3, per_node=2000, seed=0)
    assert [path[0] for path in paths] == [(0, 0), "a", "b"] * 2000
    assert paths == walk.sample_paths(3, 2000, 0)
    counts = Counter(map(tuple, paths))
    assert (counts["a", "b", "a"], counts["b", "a", "b"], len(counts)) == (2000, 2000, 4)
    assert abs(counts[(0, 0), "a", "b"] - 1000) < 4 * 500**0.5


@pytest.mark.parametrize("ties", ["average", "label"])
def test_an_unknown_node_is_a_miss_if_asked(ties):
    walk = dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk()
    events = [("a", "b"), ("a", "new"), ("new", "a"), ("b", "b")]
    assert dh.hit_rate(walk, events, [1, 2], ties, unknown="miss") == {1: 0.25, 2: 0.5}
    assert dh.hit_rate(walk, events[1:3], 1, ties, unknown="miss") == {1: 0}
    with pytest.raises(KeyError, match="unknown='miss'"):
        dh.hit_rate(walk, events)


def test_a_pocket_is_told():
    H = dh.from_groups([*planted(1, 100, 0), [0, 100], *[[100, 101]] * 20])
    with pytest.warns(dh.DiHypergraphWarning, match="pockets"):
        assert H.random_walk(pivot="any").communities(2, seed=0)[1] == {100, 101}


def test_communities_go_by_the_direction_of_a_row_and_not_its_length():
    """A row's length is about √p, so without scaling, k-means parts the hubs from the rest."""
    stars = [[hub, hub + leaf] for hub in (0, 100, 200) for leaf in range(1, 60)]
    H = dh.from_groups([*stars * 5, *[[0, 1], [100, 101]] * 9000, [5, 105], [106, 206]])
    found = H.random_walk(pivot="any").communities(3, seed=0)
    assert sorted(found, key=min) == [set(range(hub, hub + 60)) for hub in (0, 100, 200)]
