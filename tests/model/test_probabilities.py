"""What the tails that have hyperedges do: each fires one of them, by the probabilities x_e."""

import pytest

import dihypergraph as dh


@pytest.mark.parametrize("options", [{"dangling": "backoff"}, {"pivot": "any"}])
def test_a_member_listed_twice_is_no_choice(options):
    walk = dh.DiHypergraph([([0, 0], 1), ([1, 1], 0)]).random_walk(**options)
    assert walk.entropy_rate() == pytest.approx(0, abs=1e-15)
