"""Each witness is one, and an orbit that is only slow is none."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.analysis import _ergodicity
from dihypergraph.analysis._envelope import Boxes
from dihypergraph.analysis._witnesses import Search, next_support
from tests.problems import build
from tests.small_walks import any_walk, majority, many_steps, voters


@pytest.mark.parametrize("seed", range(30))
def test_the_support_after_a_step(seed):
    walk = any_walk(seed)
    supports = np.array(list(product([False, True], repeat=len(walk.nodes)))[1:])
    for support, image in zip(supports, many_steps(walk)(1.0 * supports), strict=True):
        assert next_support(walk._state.kernel, support).tolist() == (image > 0).tolist()


def test_another_attractor():
    found = voters(majority(0.9)).ergodicity(seed=0)
    assert (found.verdict, found.steps) == ("refuted", None)
    assert_allclose(np.sort(found.witness), [(1 - 0.5**0.5) / 2, (1 + 0.5**0.5) / 2])
    assert "another fixed point" in repr(found)


def test_a_cycle():
    found = voters(majority(0.1)).ergodicity(seed=0)  # the same two points, visited in turn
    assert_allclose(np.sort(found.witness), [(1 - 0.5**0.5) / 2, (1 + 0.5**0.5) / 2])
    assert "cycle of 2" in found.reason


def test_a_corner_that_repels_is_found_exactly():
    walk = voters([0.25, 0.25, 1])  # all zeros stay so, but any one spreads
    assert walk.ergodicity(seed=0).witness.tolist() == [1, 0]


def test_a_corner_that_leaks_is_no_witness():
    assert voters([0.25, 0.25, 1 - 1e-15]).ergodicity(seed=0).verdict != "refuted"


def test_a_conserved_share():
    found = voters([0, 0.5, 1]).ergodicity(seed=0)
    assert (found.verdict, found.lower.tolist(), found.upper.tolist()) == (
        "refuted",
        [0, 0],
        [1, 1],
    )


def test_a_p_that_repels():
    """Rock, paper, scissors: the winner of each pair stays, and teleports keep all three alive."""
    pairs = [([i, i], [i], 1) for i in range(3)] + [([i, (i + 1) % 3], [i], 1) for i in range(3)]
    walk = build(3, pairs).random_walk(teleport=0.02)
    found = walk.ergodicity(seed=0)
    assert "repels" in found.reason
    assert walk.mixing_curve(500, found.witness).min() > 0.1


@pytest.mark.parametrize(
    "chances",
    [
        [0, 0.5, 0.99],  # x -> x - x²/100 nears 0 as 1/t
        majority(5 / 6),  # neutral at 1/2
        [0.5e-7, 0.5, 1 - 0.5e-7],  # every start hardly moves
    ],
)
def test_a_slow_approach_is_no_witness(chances):
    assert voters(chances).ergodicity(max_steps=50, seed=0).verdict == "open"


@pytest.mark.parametrize("shortfall", [1e-7, 1e-11])
def test_nor_is_a_place_where_two_fixed_points_are_about_to_be_born(shortfall):
    # x -> x - ((x - 3/4)² + shortfall) (x - 1/4), whose only fixed point is 1/4.
    a = (
        np.polynomial.Polynomial([0, 1])
        - np.polynomial.Polynomial([9 / 16 + shortfall, -1.5, 1]) * [-0.25, 1]
    ).coef
    walk = voters([a[0], a[0] + a[1] / 3, a[0] + 2 * a[1] / 3 + a[2] / 3, a.sum()])
    assert walk.p[0] == pytest.approx(0.25)
    lingering = np.array([0.75 + 1e-5, 0.25 - 1e-5])  # its gap is 1e-5, and its residual tiny
    assert Search(walk._state.kernel, walk.p, False, 1e-6)._stability([lingering]) == "neutral"
    assert walk.ergodicity(max_steps=50, seed=0).verdict == "open"


def test_the_seed_chooses_the_random_starts():
    rng = np.random.default_rng(0)
    voters(majority(5 / 6)).ergodicity(max_steps=0, seed=rng)
    assert rng.random() != np.random.default_rng(0).random()


def test_two_starts_that_end_apart_refute_a_walk_with_no_p(monkeypatch):
    monkeypatch.setattr(_ergodicity, "_WORK_FOR_P", 0)
    walk = build(3, [([0, 1], [2], 1)])  # nodes 0 and 1 use each other up, ever more slowly
    walk = walk.random_walk(dangling="stay")
    found = walk.ergodicity(seed=0)
    assert "p" not in vars(walk._state)
    assert (found.verdict, "another start" in found.reason) == ("refuted", True)
    assert (walk.step(found.witness) == found.witness).all()


def test_a_p_that_is_neared_very_slowly_refutes_nothing():
    """The map is x − x⁹ under either rule, so every start ends at 0."""
    staying = dh.DiHypergraph([([1] * 9, 0)]).random_walk(dangling="stay")
    assert staying.p[0] < 1e-6
    listed = voters([k / 9 for k in range(9)] + [0])
    for walk in (staying, listed):
        assert walk.ergodicity(max_steps=20, seed=0).verdict == "open"


def test_the_only_attractor_is_no_witness_against_a_loose_fit():
    """The map x + (0.3 − x)³ + (0.3 − x) / 1000 has one fixed point, but hardly moves near it."""
    a = (np.polynomial.Polynomial([0.3, -1]) ** 3 + [3e-4, 0.999]).coef
    chances = [a[0], a[0] + a[1] / 3, a[0] + 2 * a[1] / 3 + a[2] / 3, a.sum()]
    tails = [[0] * k + [1] * (3 - k) for k in range(4)]
    H = dh.DiHypergraph(
        (t, v, {"weight": abs(v - c)}) for t, c in zip(tails, chances, strict=True) for v in (0, 1)
    )
    walk = H.merge_merw({0: 0.42, 1: 0.58}, tol=1e-2)
    search = Search(walk._state.kernel, walk.p, True, 1e-6)
    search.center = None  # as where Newton's method fails from p
    assert search.witness(Boxes.simplex(2), np.random.default_rng(0)) is None
    found = walk.ergodicity(max_steps=200, seed=0)
    assert found.verdict == "open"
    assert "too loose" in found.reason


@pytest.mark.parametrize(
    ("heads", "fate"), [((0, 1), "never reaches"), ((1, 0), "again and again leaves")]
)
def test_a_start_at_one_node_that_stays_or_alternates(heads, fate):
    H = build(2, [([0, 0], [heads[0]], 1), ([1, 1], [heads[1]], 1), ([0, 1], [0, 1], 1)])
    found = H.merw("uniform").ergodicity(seed=0)
    assert (found.verdict, sorted(found.witness), fate in found.reason) == ("refuted", [0, 1], True)
