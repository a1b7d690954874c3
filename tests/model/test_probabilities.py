"""What the tails that have hyperedges do: each fires one of them, by the probabilities x_e."""

from collections import Counter

import pytest

import dihypergraph as dh


@pytest.mark.parametrize("options", [{"dangling": "backoff"}, {"pivot": "any"}])
def test_a_member_listed_twice_is_no_choice(options):
    walk = dh.DiHypergraph([([0, 0], 1), ([1, 1], 0)]).random_walk(**options)
    assert walk.entropy_rate() == pytest.approx(0, abs=1e-15)


def test_a_walker_that_jumps_fired_no_hyperedge():
    walk = dh.DiHypergraph([(0, 0, "loop", {}), (1, 1, "other", {})]).random_walk(teleport=0.5)
    fired = Counter(key for (key,) in walk.simulate(1, 0, walkers=400, seed=0).edge_paths())
    assert set(fired) == {"loop", None}
    assert fired[None] == pytest.approx(200, abs=40)
