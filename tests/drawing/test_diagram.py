"""A hypergraph as a diagram."""

from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.patches import Polygon
from matplotlib.path import Path
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.drawing.marks import discs, fills, words


def test_the_walk_of_another_hypergraph_is_not_drawn():
    with pytest.raises(dh.DiHypergraphError, match="another hypergraph"):
        dh.draw(dh.DiHypergraph([(0, 1), (1, 0)]), dh.DiHypergraph([(1, 0), (0, 1)]).random_walk())


def test_arrows_end_at_heads_only():
    H = dh.DiHypergraph([(["a", "b"], ["c", "d"]), ("d", "e")])
    ax = plt.subplots()[1]
    assert dh.draw(H, ax=ax) is ax
    centres = np.array([disc.center for disc in discs(ax)])
    tips = [patch.get_xy()[0] for patch in ax.patches if isinstance(patch, Polygon)]
    assert sorted(list(H)[np.linalg.norm(centres - tip, axis=1).argmin()] for tip in tips) == list(
        "cde"
    )


def test_areas_show_p_and_widths_show_flow():
    H = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)])
    ax = dh.draw(H, H.broadcast_merw([1, 4]))
    small, large = (disc.radius for disc in discs(ax))
    assert (large / small) ** 2 == pytest.approx(4)
    widths = np.array([line.get_linewidth() for line in ax.lines])
    assert_allclose(widths / widths[0], [1, 1, 3])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("n", [5, 25, 60])
def test_labels_do_not_overlap(n, seed):
    H = dh.random_dihypergraph(n, {(1, 2): n // 2, (2, 1): n // 3}, seed)
    ax = dh.draw(H.relabel_nodes(lambda node: f"$node_{{{node}$"))
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == n
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("edges", [[(0, 0)], [([], [])], [(0, []), ([], 1), ([0, 0], [0, 1])]])
def test_odd_hyperedges_are_drawn(edges):
    H = dh.DiHypergraph(edges)
    H.add_node("alone")
    ax = dh.draw(H)
    assert len(discs(ax)) == len(H)
    assert ax.lines
    assert all(np.isfinite(line.get_xydata()).all() for line in ax.lines)


def test_what_is_too_large_or_mismatched_is_refused():
    with pytest.raises(dh.DiHypergraphError, match=r"too many to read.*subgraph"):
        dh.draw(dh.random_dihypergraph(2001, {(1, 1): 5}, 0))
    with pytest.raises(dh.DiHypergraphError, match="lacks"):
        dh.draw(dh.DiHypergraph([(0, 2)]), dh.DiHypergraph([(0, 1)]).random_walk())
    with pytest.raises(dh.DiHypergraphError, match="node 1"):
        dh.draw(dh.DiHypergraph([(0, 1)]), pos={0: (0, 0)})
    assert not plt.get_fignums()


@pytest.mark.parametrize("undirected", ["both", "broadcast", "merge"])
def test_a_group_is_one_mark(undirected):
    H = dh.from_groups([[0, 1, 2]], undirected=undirected)
    H.add_node(3)
    ax = dh.draw(H, pos={0: (0, 0), 1: (1, 0), 2: (0, 1), 3: (1, 1)})
    (shape,) = (patch for patch in ax.patches if patch not in discs(ax))
    inside = Path(shape.get_xy()).contains_points([disc.center for disc in discs(ax)])
    assert (inside.tolist(), len(ax.lines)) == ([True, True, True, False], 0)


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


def test_areas_are_as_the_note_says():
    H = dh.from_groups([[0, v] for v in range(1, 75)] + [[v, v + 1] for v in range(75, 400)])
    ax = dh.draw(H, with_labels=False)
    assert "Node area: weighted degree." in ax.texts[-1].get_text()
    areas = np.square(ax.collections[0].get_widths())
    degrees = np.sort([degree for _, degree in H.degree])[::-1]
    assert_allclose(areas / areas[0], degrees / degrees[0])


def test_around_a_node_of_a_hypergraph_that_is_too_large():
    H = dh.from_networkx(nx.path_graph(3000, nx.DiGraph))
    ax = dh.draw(H, H.random_walk(), around=7, node_color=["red"] * 8 + ["blue"] * 2992)
    assert (words(ax)[:3], fills(ax)) == (["6", "7", "8"], ["#ff0000", "#ff0000", "#0000ff"])
