"""Hyperedges that would tangle, as a chart. What it shows is read back from its marks."""

from collections import Counter
from itertools import groupby

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.core._interface import table_of
from dihypergraph.drawing._chart import _row_order, chart_size
from tests.drawing.marks import discs, fills, words
from tests.problems import build

BROADCAST, MERGE = dh.paper_broadcast_example(), dh.paper_merge_example()


def read_back(ax, H):
    """The tail and the head of each column, as sets."""
    node = {round(disc.center[1]): v for v, disc in zip(H, discs(ax), strict=True)}
    columns = {}
    for line in ax.lines:
        if line.get_marker() == "o":
            (x,), (y,) = line.get_data()
            columns.setdefault(x, ([], []))[line.get_markerfacecolor() == "none"].append(node[y])
    for arrow in (patch for patch in ax.patches if isinstance(patch, Polygon)):
        columns[arrow.xy[1, 0]][1].append(node[round(arrow.xy[1, 1])])
    return [tuple(map(frozenset, sides)) for sides in columns.values()]


def sides_of(H):
    return [tuple(map(frozenset, sides)) for sides in H.hyperedges]


@pytest.mark.parametrize(
    "H", [BROADCAST, dh.random_dihypergraph(30, {(1, 2): 30, (2, 1): 20, (2, 2): 10}, seed=0)]
)
def test_every_hyperedge_can_be_read_from_its_column(H):
    assert Counter(read_back(dh.draw(H), H)) == Counter(sides_of(H))


def test_ties_among_the_strongest_make_no_hub():
    ax = dh.draw(MERGE)
    shown = read_back(ax, MERGE)
    assert set(shown) <= set(sides_of(MERGE))
    assert Counter(v for _, head in shown for v in head) == dict.fromkeys(MERGE, 6)
    assert max(Counter(v for tail, _ in shown for v in tail).values()) < len(shown) / 2
    assert "48 of 255 in all. Ties are broken at random" in words(ax)[-1]


def test_with_a_walk_the_strongest_are_those_of_most_flow():
    walk = MERGE.merge_merw(MERGE.nodes(data="p"))
    flows = dict(zip(sides_of(MERGE), walk.edge_flows().values(), strict=True))
    ax = dh.draw(MERGE, walk)
    shown = set(read_back(ax, MERGE))
    for node in MERGE:
        into = {sides: flow for sides, flow in flows.items() if node in sides[1]}
        assert (
            min(into[s] for s in shown & into.keys())
            >= max(into[s] for s in into.keys() - shown) - 1e-9
        )
    areas = np.array([disc.radius**2 for disc in discs(ax)])
    assert areas / areas.sum() == pytest.approx(walk.p)


def test_the_keywords_apply_and_positions_ask_for_a_diagram():
    ax = dh.draw(
        BROADCAST, node_color="red", edge_color="blue", edge_labels=True, width=3, arrows=False
    )
    assert set(fills(ax)) == {"#ff0000"}
    assert {line.get_linewidth() for line in ax.lines if line.get_marker() != "o"} == {3}
    assert {line.get_color() for line in ax.lines} == {(0, 0, 1, 1)}
    assert "25" in words(ax)
    assert len(ax.patches) == 8
    assert "column" not in words(dh.draw(BROADCAST, pos=nx.circular_layout(range(8))))[-1]


def test_the_areas_of_a_chart_are_p_or_as_given():
    walk = BROADCAST.broadcast_merw(BROADCAST.nodes(data="p"))
    radii = np.array([disc.radius for disc in discs(dh.draw(BROADCAST, walk))])
    assert_allclose(radii**2 / (radii @ radii), walk.p)
    assert 0.3 < radii.max() < 0.5  # rows are 1 apart
    ax = dh.draw(BROADCAST, ax=Figure().subplots(), node_size=400)
    ax.figure.canvas.draw()
    assert discs(ax)[0].get_window_extent().width * 72 / ax.figure.dpi == pytest.approx(20, rel=0.1)


def test_columns_stand_apart_and_more_so_between_senders():
    ax = dh.draw(BROADCAST, edge_labels=True)
    dots = sorted(tuple(line.get_xydata()[0]) for line in ax.lines if line.get_marker() == "o")
    steps, changes = np.diff(dots, axis=0).T
    assert 0.4 < steps[changes == 0].min() == pytest.approx(steps[changes == 0].max())
    assert steps[changes != 0].min() > 1.2 * steps.min()
    assert all(3 < text.get_size() <= 11 for text in ax.texts)
    assert "ring" not in words(ax)[-1]


def test_a_ring_and_a_number_are_explained_where_they_are_used():
    H = BROADCAST.copy()
    H.add_edges_from([([0, 0], [0, 1]), ([], [])])
    ax = dh.draw(H)
    assert "A ring marks" in words(ax)[-1]
    assert "A number counts" in words(ax)[-1]


def test_ties_are_told_only_if_one_decides_what_is_shown():
    H = MERGE.copy()
    H.set_edge_attributes({key: 1 + key for key in H.edges}, "weight")
    assert "Ties" not in words(dh.draw(H))[-1]
    ax = dh.draw(H, max_edges=4)  # fewer than the nodes, which still get one each
    assert "8 of 255 in all" in words(ax)[-1]


@pytest.mark.parametrize("size", [10, 20])
def test_arrowheads_point_away_from_the_tail_and_grow_with_arrowsize(size):
    ax = dh.draw(BROADCAST, arrowsize=size)
    tails = dict(line.get_xydata()[0] for line in ax.lines if line.get_marker() == "o")
    for left, tip, right, _ in (patch.xy for patch in ax.patches if isinstance(patch, Polygon)):
        assert_allclose(right - left, [0.034 * size, 0])
        assert tip[0] == pytest.approx((left[0] + right[0]) / 2)
        assert abs(tip[1] - tails[tip[0]]) > abs(left[1] - tails[tip[0]])


def test_a_member_that_comes_twice_has_its_number():
    H = BROADCAST.relabel_nodes(lambda v: f"n{v}")
    H.add_edge("n0", ["n1", "n1"])
    assert "2" in words(dh.draw(H))


def test_a_long_chain_is_ordered_so_that_columns_are_short_and_the_figure_stays_small():
    order = np.random.default_rng(0).permutation(39).tolist()
    H = build(39, [([order[v]], order[v + 1 : v + k], 1) for v in range(35) for k in (3, 4, 5)])
    table = table_of(H)
    ranks = np.argsort(_row_order(table))
    assert max(np.ptp(ranks[[*tail, *head]]) for tail, head in H.hyperedges) < 10
    assert 5 < min(chart_size(table)) <= max(chart_size(table)) < 13


def test_merges_stand_by_their_receiver_and_have_its_colour():
    ax = dh.draw(MERGE)
    arrows = sorted(
        (*patch.xy[1], patch.get_facecolor()) for patch in ax.patches if isinstance(patch, Polygon)
    )
    runs = [key for key, _ in groupby((round(y), colour) for _, y, colour in arrows)]
    assert len(runs) == len({colour for _, colour in runs}) == 8
    assert "One colour for each receiver" in words(ax)[-1]
