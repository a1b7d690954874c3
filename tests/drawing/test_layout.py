"""Where nodes, junctions and labels go, against plane geometry."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist, squareform

import dihypergraph as dh
from dihypergraph.core._interface import table_of
from dihypergraph.drawing._layout import crossings, framed, label_centres, place, widest_across


def test_crossings_are_those_of_the_segments():
    def cross(a, b, c, d):
        s, t = np.linalg.solve(np.c_[b - a, c - d], c - a)
        return 1e-9 < s < 1 - 1e-9 and 1e-9 < t < 1 - 1e-9

    rng, H = np.random.default_rng(0), dh.random_dihypergraph(8, {(1, 2): 7}, seed=0)
    nodes, junctions = rng.random((8, 2)), rng.random((7, 2))
    lines = [(junctions[k], nodes[v]) for k in H.edges for v in H.tail(k) + H.head(k)]
    expected = sum(cross(*one, *other) for one, other in itertools.combinations(lines, 2))
    assert crossings(table_of(H), list(range(7)), nodes, junctions) == expected > 10


def test_points_are_framed_in_their_proportions():
    assert_allclose(framed(np.array([[2.0, 5], [6, 7], [3, 6]])), [[-1, -0.5], [1, 0.5], [-0.5, 0]])


def test_a_path_of_groups_lies_in_order_and_another_part_apart():
    H = dh.from_groups([[0, 1], [1, 2], [2, 3], [3, 4], [5, 6]])
    gaps = squareform(pdist(place(table_of(H), [], None, np.random.default_rng(0))[0]))
    assert (np.diff(gaps[0, :5]) > 0).all()
    assert gaps[:5, 5:].min() > 1.5 * gaps.diagonal(1)[:4].max()


def test_junctions_stay_between_their_sides():
    given = np.array([[-1.0, 0], [1, 0.5], [1, -0.5]])
    table = table_of(dh.DiHypergraph([(0, [1, 2]), ([1, 2], 0)]))
    first, second = place(table, [0, 1], given, None)[1]
    assert_allclose((first + second) / 2, [(0.5**0.5 - 1) / (0.5**0.5 + 1), 0], atol=0.03)
    assert np.linalg.norm(first - second) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("side", [(1, 0), (-1, 0), (0, 1), (0, -1)])
def test_a_label_touches_its_node_on_the_side_without_ink(side):
    node, radius, half = np.array([[0.5, 0.4]]), np.array([0.05]), np.array([[0.04, 0.04]])
    ink = np.random.default_rng(0).uniform(-0.3, 0.3, (5000, 2))
    away = label_centres(node, radius, half, node + ink[ink @ side < 0.03])[0] - node[0]
    assert away @ side > 0.07
    assert 0.05 < np.linalg.norm(np.maximum(np.abs(away) - 0.04, 0)) < 0.075


def test_each_label_is_nearest_to_its_own_node_and_covers_none():
    rng = np.random.default_rng(0)
    nodes = np.mgrid[:4, :4].reshape(2, -1).T * 0.3 + rng.normal(0, 0.02, (16, 2))
    radii, halves = rng.uniform(0.02, 0.07, 16), np.tile([0.07, 0.02], (16, 1))
    centres = label_centres(nodes, radii, halves, np.zeros((0, 2)))
    gaps = np.linalg.norm(np.maximum(np.abs(centres[:, None] - nodes) - halves, 0), axis=2) - radii
    assert gaps.min() > 0
    assert gaps.argmin(axis=1).tolist() == list(range(16))


def test_a_label_keeps_to_the_far_side_of_a_close_neighbour():
    nodes, radii = np.array([[0.0, 0.3], [0.13, 0.3], [0, 0.43]]), np.full(3, 0.03)
    halves = np.tile([0.01, 0.01], (3, 1))
    ink = (
        np.mgrid[-0.2:0.02:40j, 0.1:0.32:40j].reshape(2, -1).T
    )  # so the near side would be cheaper
    centres = label_centres(
        nodes, radii, halves, ink[np.linalg.norm(ink - nodes[0], axis=1) < 0.12]
    )
    assert cdist(centres, nodes).argmin(axis=1).tolist() == [0, 1, 2]


def test_long_labels_in_a_row_do_not_overlap():
    nodes = np.c_[np.linspace(0.5, 1, 6), np.ones(6)]
    centres = label_centres(
        nodes, np.full(6, 0.02), np.tile([0.09, 0.02], (6, 1)), np.zeros((0, 2))
    )
    assert pdist(centres / [0.18, 0.04], "chebyshev").min() >= 1


def test_points_are_turned_about_their_middle():
    turned = widest_across(np.array([[5.0, 1], [5, 3], [5, 8]]))
    assert_allclose(np.abs(turned), [[3, 0], [1, 0], [4, 0]], atol=1e-12)
