"""Long paths from stacks of draws have the law of the walk."""

import itertools
from collections import Counter

import numpy as np
import pytest

import dihypergraph as dh
from dihypergraph.analysis import _long_paths
from dihypergraph.analysis._long_paths import _Stacks

EDGES = [([0, 1], [1, 2, 2]), (0, 3, {"weight": 9}), ([1, 2], [0, 1, 2, 4]), (3, 0), ([3, 3], 1)]


def assert_frequencies(counts, chances):
    """Each row of counts is multinomial."""
    expected = counts.sum(axis=1, keepdims=True) * chances
    assert (np.abs(counts - expected) <= 5 * np.sqrt(expected)).all()


@pytest.mark.parametrize("options", [{}, {"teleport": 0.2}, {"self_loops": False}], ids=str)
def test_each_move_has_its_chance_and_names_its_hyperedge(options, monkeypatch):
    monkeypatch.setattr(_long_paths, "_CHUNK", 7001)
    H = dh.DiHypergraph(EDGES)
    walk = H.random_walk(pivot="any", **options)
    run = walk.simulate(10_000, 0, walkers=3, seed=0)
    counts = np.zeros((5, 5))
    np.add.at(counts, (run.paths[:-1], run.paths[1:]), 1)
    assert_frequencies(counts, walk.projected_kernel().toarray())
    moves = zip(
        *(a.ravel().tolist() for a in (run.paths[:-1], run.paths[1:], run.edges)), strict=True
    )
    for u, v, key in set(moves):
        assert key < 0 or (u in H.tail(key) and v in H.head(key))
    assert (run.edges >= 0).mean() == pytest.approx(walk.coverage, abs=0.01)
    assert (run.paths == walk.simulate(10_000, 0, walkers=3, seed=0).paths).all()
    assert len({tuple(path) for path in run.paths[:50].T.tolist()}) == 3


@pytest.mark.parametrize("dangling", ["restart", "stay", "backoff"])
def test_tails_fire_by_their_laws(dangling):
    walk = dh.DiHypergraph(EDGES).random_walk(dangling=dangling)
    fire = _long_paths.stacked_firing(walk._state.kernel, 100, np.random.default_rng(0))
    for tail in ([1, 0], [0], [4], [0, 3], [4, 2]):
        seen = Counter(fire(tail) for _ in range(3000))
        assert_frequencies(np.array([[seen[v] for v in range(5)]]), walk.transition(tail))


def test_every_draw_is_used_once_and_in_order_across_refills():
    def draw(places):  # node 0 always leads to itself, and the draws are numbered
        rows = np.full(len(places), -1)
        rows[places == 0] = [next(numbers) for _ in range(np.sum(places == 0))]
        return np.zeros(len(places), int), rows

    numbers = itertools.count()
    assert _Stacks(draw, 50, 100).follow(0, 100)[1].tolist() == list(range(100))


def test_a_path_over_several_chunks_follows_the_ring(monkeypatch):
    monkeypatch.setattr(_long_paths, "_CHUNK", 700)
    walk = dh.DiHypergraph((v, (v + 1) % 7) for v in range(7)).random_walk()
    assert walk.simulate(2500, 0, walkers=2).node_paths() == [[t % 7 for t in range(2501)]] * 2
