"""Colours, labels, groups and the overview."""

from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.drawing.test_pictures import discs


def words(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("undirected", ["both", "broadcast", "merge"])
def test_a_group_is_one_mark(undirected):
    H = dh.from_groups([[0, 1, 2]], undirected=undirected)
    H.add_node(3)
    ax = dh.draw(H, pos={0: (0, 0), 1: (1, 0), 2: (0, 1), 3: (1, 1)})
    (shape,) = (patch for patch in ax.patches if patch not in discs(ax))
    inside = Path(shape.get_xy()).contains_points([disc.center for disc in discs(ax)])
    assert (inside.tolist(), len(ax.lines)) == ([True, True, True, False], 0)


def test_categories_get_a_legend_and_numbers_a_bar():
    H = dh.DiHypergraph([(0, 1), (2, 3)])
    H.set_node_attributes({0: "_a", 1: "$b$", 2: "_a"}, "kind")
    ax = dh.draw(H, node_color="kind")
    fills = [disc.get_facecolor() for disc in discs(ax)]
    assert (fills[0] == fills[2], len(set(fills))) == (True, 3)
    assert [text.get_text() for text in ax.get_legend().texts] == ["_a", r"\$b\$", "other"]
    ax = dh.draw(H, node_color={0: 0.5, 1: 2.5})
    assert ax.figure.axes[1].get_ylim() == (0.5, 2.5)
    assert discs(ax)[1].get_facecolor() == plt.get_cmap("viridis")(1.0)


def test_edge_labels():
    H = dh.DiHypergraph([(0, 1, "x", {"topic": "tea"}), (1, [0, 2], "y", {})])
    for given, shown in ((True, ["x", "y"]), ("topic", ["tea"]), ({"y": 0.25}, ["0.25"])):
        assert words(dh.draw(H, edge_labels=given, with_labels=False)) == shown


@pytest.mark.parametrize("option", ["node_color", "edge_labels"])
@pytest.mark.parametrize("value", ["absent", {"absent": 1}, 3])
def test_what_names_nothing_is_refused(option, value):
    plt.close("all")
    with pytest.raises(dh.DiHypergraphError, match=option):
        dh.draw(dh.DiHypergraph([(0, 1)]), **{option: value})
    assert not plt.get_fignums()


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


def test_the_kernel_in_an_order():
    walk = dh.DiHypergraph([(0, 1), (1, 2), (2, 0)]).random_walk()
    backwards = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    assert_allclose(dh.plot_kernel(walk, order=[2, 1]).images[0].get_array(), backwards)
    ax = dh.plot_kernel(walk, order=[{0, 2}, {1}])
    assert_allclose(ax.images[0].get_array(), backwards)
    assert [frame.get_width() for frame in ax.patches] == [2, 1]
    with pytest.raises(dh.DiHypergraphError, match="twice"):
        dh.plot_kernel(walk, order=[0, 0])


def test_rankings_side_by_side():
    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk()
    ax = dh.plot_ranking({"walk": walk, "_scores": {0: 0.1, "z": 0.9}}, top=1)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["1", "z"]
    assert_allclose([bar.get_width() for bar in ax.patches], [2 / 3, 0, 0, 0.9])
    assert [text.get_text() for text in ax.get_legend().texts] == ["walk", "_scores"]
    with pytest.raises(dh.DiHypergraphError, match="no ranking"):
        dh.plot_ranking([1, 2])
