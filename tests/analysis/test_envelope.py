"""No orbit may leave the envelope, at any of its three levels of cost."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import dihypergraph as dh
from dihypergraph.analysis import _envelope
from dihypergraph.analysis._envelope import (
    Boxes,
    Envelope,
    MatrixEnvelope,
    TensorEnvelope,
    least_mean,
    tightest_envelope,
)
from tests.problems import build
from tests.small_walks import any_walk, majority, many_steps, spread_starts, voters, voters_map

LEVELS = Envelope, MatrixEnvelope, TensorEnvelope
SLACK = 1e-14  # the rounding of the orbits themselves


def boxes_of(walk, level, steps):
    envelope, box = level(walk._state.kernel), Boxes.simplex(len(walk.nodes))
    for _ in range(steps):
        yield (box := envelope.image(box).within(box))


def assert_inside(q, box):
    assert (q >= box.lower - SLACK).all()
    assert (q <= box.upper + SLACK).all()


def assert_holds_all_orbits(walk, levels=LEVELS, steps=12):
    step = many_steps(walk)
    for level in levels:
        q = spread_starts(len(walk.nodes))
        for box in boxes_of(walk, level, steps):
            assert_inside(q := step(q), box)


def points_of(box, rng, number=200):
    """Vertices of a box within the simplex, and points between them."""
    lower, room = box.lower[0], (box.upper - box.lower)[0]
    vertices = np.empty((number, len(lower)))
    for vertex in vertices:
        order = rng.permutation(len(lower))
        filled = np.minimum(np.cumsum(room[order]), 1 - lower.sum())
        vertex[order] = lower[order] + np.diff(filled, prepend=0)
    return np.vstack([vertices, rng.dirichlet([0.01] * number, number) @ vertices])


@pytest.mark.parametrize("seed", range(40))
def test_orbits_and_the_points_of_any_box_stay_inside(seed):
    walk, rng = any_walk(seed), np.random.default_rng(seed)
    assert_holds_all_orbits(walk)
    n, step = len(walk.nodes), many_steps(walk)
    for size in (0.6, 0.1, 1e-3):  # in a small box the bounds are tight, and show a small fault
        middle = rng.dirichlet([0.7] * n)
        box = Boxes(*(middle + size * rng.random((2, 1, n)) * [[[-1]], [[1]]]))
        box = box.within(Boxes.simplex(n))
        images = step(points_of(box, rng, 40))
        for level in LEVELS:
            assert_inside(images, level(walk._state.kernel).image(box))


@pytest.mark.parametrize("seed", range(12))
def test_pieces_cover_their_box_and_each_holds_its_image(seed):
    walk, rng = any_walk(seed), np.random.default_rng(seed)
    *_, box = boxes_of(walk, TensorEnvelope, 1)
    pieces, q = box.cut(30), points_of(box, rng)[:, None]
    images, moved = TensorEnvelope(walk._state.kernel).image(pieces), many_steps(walk)(q[:, 0])
    holds = ((q >= pieces.lower - SLACK) & (q <= pieces.upper + SLACK)).all(axis=2)
    assert len(pieces) >= 30
    assert holds.any(axis=1).all()
    points, owners = holds.nonzero()
    assert_inside(moved[points], Boxes(images.lower[owners], images.upper[owners]))


def test_sizes_that_share_a_matrix(monkeypatch):
    monkeypatch.setattr(_envelope, "_MOST_KEPT_ENTRIES", 0)
    for seed in range(20):
        assert_holds_all_orbits(any_walk(seed), [MatrixEnvelope])


@pytest.mark.parametrize("rule", ["stay", "backoff"])
def test_a_dangling_tail_also_goes_by_its_other_members(rule):
    """Nearly every tail dangles. One that holds node 0 may still have two members elsewhere."""
    edges = [([0, 1, 1], [1], 1), ([1, 1, 2], [2], 1), ([0, 3, 3], [3], 1)]
    walk = build(5, edges).random_walk(dangling=rule)
    least, most = MatrixEnvelope(walk._state.kernel)._extremes_of_size(3)
    for tail in np.ndindex(5, 5, 5):
        law = walk.transition(tail)
        assert (least[tail[0]] - SLACK <= law).all()
        assert (law <= most[tail[0]] + SLACK).all()


def test_the_greedy_fill_solves_its_linear_programme():
    rng = np.random.default_rng(0)
    values, caps = rng.normal(size=(4, 3, 5)), rng.uniform(0.2, 0.7, (4, 5))
    for (b, j), least in np.ndenumerate(least_mean(values, caps)):
        limits = [(0, cap) for cap in caps[b]]
        best = linprog(values[b, j], A_eq=np.ones((1, 5)), b_eq=[1], bounds=limits)
        assert least == pytest.approx(best.fun, abs=1e-9)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "chances",
    [
        *(majority(round(5 / 6 * 2**20 + d) / 2**20) for d in (-(2**14), -1, 1, 2**14)),
        *(np.random.default_rng(seed).integers(17, size=seed % 4 + 3) / 16 for seed in range(8)),
    ],
)
def test_two_nodes_in_exact_arithmetic(chances, level):
    """Each box holds the exact image of 33 points across the one before it, with no slack."""
    step, low, high = voters_map(chances), Fraction(0), Fraction(1)
    for box in boxes_of(voters(chances), level, 25):
        images = [step(low + (high - low) * Fraction(k, 32)) for k in range(33)]
        (l0, l1), (u0, u1) = (map(Fraction, ends[0]) for ends in (box.lower, box.upper))
        # A new box is cut down to the old one, so an image outside that is not asked for.
        images = [x for x in images if low <= x <= high]
        low, high = max(l0, 1 - u1), min(u0, 1 - l1)
        assert low <= min(images) <= max(images) <= high


@pytest.mark.parametrize("level", LEVELS)
def test_a_true_zero_stays_zero(level):
    """Node 0 is a fixed point that repels. Any mass that rounding put elsewhere would grow."""
    for seed in range(12):
        rng = np.random.default_rng(seed)
        edges = [([0] * r, [0], 1) for r in (2, 3)] + [
            (tail, [head], rng.random())
            for tail in ([0, 1], [0, 2], [1, 2], [0, 0, 1], [0, 0, 2], [0, 1, 2])
            for head in range(3)
        ]
        walk = build(3, edges).random_walk(dangling=["restart", "backoff"][seed % 2])
        *_, box = boxes_of(walk, level, 15)
        assert not box.lower[0, 1:].any()
        assert box.upper[0, 0] == 1


def test_the_bound_by_jumps_is_not_taken_entry_by_entry():
    H = build(3, [([0, 1], [0], 1), ([1, 2], [0], 1)])
    assert_holds_all_orbits(H.random_walk(teleport=0.02, personalization=[1, 1, 5]))


@pytest.mark.parametrize(("n", "r"), [(4, 2), (3, 3), (5, 4)])
def test_the_least_chance_of_dangling_is_met_by_the_uniform_start(n, r):
    """Every set of r leads to node 0, so only a repeated member brings mass to the others."""
    walk = build(n, [(tail, [0], 1) for tail in combinations(range(n), r)]).random_walk()
    (box,) = boxes_of(walk, Envelope, 1)
    reached = walk.step()[1]
    assert 0 < box.lower[0, 1] <= reached
    assert r == 4 or box.lower[0, 1] == pytest.approx(reached)


def test_each_size_of_walk_gets_its_level():
    for n, level in ((20, TensorEnvelope), (200, MatrixEnvelope), (2000, Envelope)):
        walk = dh.random_dihypergraph(n, {(2, 1): 5 * n}, seed=0).random_walk()
        assert type(tightest_envelope(walk._state.kernel)) is level
        found = walk.ergodicity()
        assert found.verdict == "proved"
        assert (walk.mixing_curve(found.steps, 0) <= found.distances).all()


def test_a_box_is_trimmed_by_the_sum_of_one():
    box = Boxes(np.array([[0.1, 0.2, 0.3]]), np.array([[0.9, 0.25, 0.35]])).within(Boxes.simplex(3))
    assert_allclose([box.lower[0], box.upper[0]], [[0.4, 0.2, 0.3], [0.5, 0.25, 0.35]])


def test_the_chance_that_a_member_alone_jumps():
    H = build(3, [([0, 1], [2], 1)])
    for teleport in (0, 0.25):
        rule = H.random_walk(dangling="backoff", teleport=teleport)._state.kernel.rule
        assert_allclose(rule.member_jumps(), [teleport, teleport, 1])


def test_pieces_that_miss_the_box_in_any_entry_are_dropped():
    pieces = Boxes(
        np.array([[0.6, 0, 0], [0.2, 0.3, 0.5]]), np.array([[1.0, 1, 1], [0.2, 0.3, 0.5]])
    )
    kept = pieces.within(Boxes(np.zeros((1, 3)), np.array([[0.5, 1, 1]])))
    assert_allclose(kept.lower, [[0.2, 0.3, 0.5]])


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("tail", [[0, 1], [0, 0, 1]])
def test_members_that_jump_beside_members_that_do_not(tail, level):
    """Node 2 is in no tail, so it jumps, while the others back off to their hyperedges."""
    walk = build(3, [(tail, [0, 1], 1)]).random_walk(dangling="backoff")
    images = many_steps(walk)(np.random.default_rng(0).dirichlet([0.3] * 3, 500))
    assert_inside(images, level(walk._state.kernel).image(Boxes.simplex(3)))
