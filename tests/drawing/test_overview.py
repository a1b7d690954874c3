"""A hypergraph that is too large for a diagram, as a map of its nodes and strongest links."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import dihypergraph as dh
from tests.drawing.marks import words
from tests.problems import data_path


def test_the_overview_keeps_communities_together_and_says_what_it_shows():
    G = nx.planted_partition_graph(4, 50, 0.3, 0.005, seed=0)
    H = dh.from_networkx(G)
    ax = dh.draw(H)
    ax.figure.canvas.draw()
    *names, note = ax.texts
    assert "15 largest" in note.get_text()
    assert f"of {len(G.edges):,} in all" in note.get_text()
    degrees = sorted((degree for _, degree in G.degree), reverse=True)
    assert [G.degree[int(name.get_text())] for name in names] == degrees[:15]
    boxes = [name.get_window_extent() for name in names]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    points = np.array(ax.collections[0].get_offsets())
    blocks = np.array(sorted(H, key=G.degree, reverse=True)) // 50
    nearest = np.linalg.norm(points[:, None] - points, axis=2).argsort(axis=1)[:, 1]
    assert (blocks[nearest] == blocks).mean() > 0.95


@pytest.mark.parametrize("edges", [[(0, 0)], [([], [])], [(0, 1, {"weight": 0})], [(0, [])]])
def test_odd_overviews(edges):
    H = dh.DiHypergraph(edges)
    H.add_node("alone")
    points = dh.draw(H, max_edges=0, edge_labels=True).collections[0].get_offsets()
    assert (points.shape, np.isfinite(points).all()) == ((len(H), 2), True)


def test_names_while_they_fit_and_the_hyperedges_around_a_node():
    H = dh.read_hif(data_path("e-coli.hif.json"))
    assert set(H) <= set(words(dh.draw(H)))
    keys = {*H.in_edges("succ_c"), *H.out_edges("succ_c")}
    assert set(words(dh.draw(H, around="succ_c", edge_labels=True, with_labels=False))[:-1]) == keys
