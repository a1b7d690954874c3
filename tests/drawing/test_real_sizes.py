"""Colours, labels, groups and the overview."""

from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.legend import Legend
from matplotlib.path import Path
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.drawing.test_pictures import discs
from tests.problems import data_path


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


def fills(ax):
    return [to_hex(disc.get_facecolor()) for disc in discs(ax)]


@pytest.mark.parametrize("given", [{1: "red", 2: "blue"}, ["r", (0, 0, 1)], "paint"])
def test_colours_are_used_as_they_are(given):
    H = dh.DiHypergraph([(1, 2)])
    H.set_node_attributes({1: "red", 2: "#0000ff"}, "paint")
    ax = dh.draw(H, node_color=given)
    assert (fills(ax), ax.get_legend()) == (["#ff0000", "#0000ff"], None)
    assert fills(dh.draw(H.random_walk(), node_color="red")) == ["#ff0000"] * 2
    assert dh.draw(H, node_color=["0", "1"]).get_legend()


def test_the_colours_of_hyperedges():
    H = dh.DiHypergraph([(0, 1, {"kind": "x"}), (1, [0, 2], {"kind": "y"})])
    for given in (["red", "blue"], {0: "red", 1: "blue"}):
        lines = dh.draw(H, edge_color=given).lines
        assert [to_hex(line.get_color()) for line in lines] == ["#ff0000"] + ["#0000ff"] * 4
    ax = dh.draw(H, node_color=[*"pqp"], edge_color="kind")
    assert [[text.get_text() for text in key.texts] for key in ax.findobj(Legend)] == [
        [*"pq"],
        [*"xy"],
    ]
    with pytest.warns(dh.DiHypergraphWarning, match="edge_color is not used"):
        dh.draw(H, edge_color="red", max_edges=0)


def test_areas_are_as_the_note_says():
    H = dh.from_groups([[0, v] for v in range(1, 75)] + [[v, v + 1] for v in range(75, 400)])
    ax = dh.draw(H, with_labels=False)
    assert "Node area: weighted degree." in ax.texts[-1].get_text()
    areas = np.square(ax.collections[0].get_widths())
    degrees = np.sort([degree for _, degree in H.degree])[::-1]
    assert_allclose(areas / areas[0], degrees / degrees[0])


def test_names_while_they_fit_and_the_hyperedges_around_a_node():
    H = dh.read_hif(data_path("e-coli.hif.json"))
    assert set(H) <= set(words(dh.draw(H)))
    keys = {*H.in_edges("succ_c"), *H.out_edges("succ_c")}
    assert set(words(dh.draw(H, around="succ_c", edge_labels=True, with_labels=False))) == keys


def test_around_a_node_of_a_hypergraph_that_is_too_large():
    H = dh.from_networkx(nx.path_graph(3000, nx.DiGraph))
    ax = dh.draw(H, H.random_walk(), around=7, node_color=["red"] * 8 + ["blue"] * 2992)
    assert (words(ax)[:3], fills(ax)) == (["6", "7", "8"], ["#ff0000", "#ff0000", "#0000ff"])


def test_the_start_and_the_number_of_rows_are_named():
    H = dh.DiHypergraph([("a", "b"), ("b", ["a", "b"])])
    plain, even = H.random_walk(), H.broadcast_merw("uniform", teleport=0.1)
    titles = [
        dh.plot_mixing(*given).get_title()
        for given in ([plain], [[plain, even]], [plain, 5, [1, 2]])
    ]
    assert titles == ["From a uniform start", "From node a", "From the given start"]
    ax = dh.plot_ranking({"one": {"a": 2, "b": 1}, "other": {"a": 1, "b": 2}}, top=1)
    assert ax.get_title() == "The top 1 of each ranking: 2 nodes in all"


@pytest.mark.parametrize("n", [4, 30, 300])
def test_the_diagonal_leaves_the_moves_their_colour_and_no_label_is_clipped(n):
    names = [f"a long name, number {at}" for at in range(n)]
    H = dh.DiHypergraph((u, [u] * 9 + [v]) for u, v in zip(names, np.roll(names, 1), strict=True))
    ax = dh.plot_kernel(H.random_walk())
    assert ax.images[0].norm.vmax == pytest.approx(0.1)
    ax.figure.canvas.draw()
    box, frame = ax.figure.get_tightbbox(), ax.figure.bbox_inches.padded(0.01)
    assert frame.contains(*box.min)
    assert frame.contains(*box.max)
