"""Which hyperedges make a walk, and the share of each layer."""

import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh


@pytest.mark.parametrize("odd", [([], 0), (0, [])])
def test_a_hyperedge_with_one_empty_side_is_told_and_never_fires(odd):
    with pytest.warns(dh.DiHypergraphWarning, match="empty"):
        walk = dh.DiHypergraph([(0, 1), (1, 0), odd]).broadcast_merw("uniform")
    assert list(walk.probabilities.values()) == [1, 1, 0]


def test_a_large_tail_without_a_head_does_not_stop_broadcasting():
    with pytest.warns(dh.DiHypergraphWarning, match="empty"):
        assert (
            dh.DiHypergraph([(0, 1), (1, 0), ([0, 1], [])]).broadcast_merw("uniform").coverage == 1
        )


def test_the_shares_of_layers_and_of_members_with_huge_weights():
    H = dh.DiHypergraph()
    H.add_edge(0, {0: 1.5e308, 1: 0.5e308}, weight=1.5e308)
    H.add_edge([0, 1], 1, weight=0.5e308)
    H.add_edges_from([(1, [0, 1]), ([1, 1], 0)], weight=1e-10)
    walk = H.random_walk(member_weight="weight")
    assert_allclose(walk.step(0), [0.75 * 0.75 + 0.25 * 0.5, 0.75 * 0.25 + 0.25 * 0.5])
