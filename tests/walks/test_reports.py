"""A walk for people to read: its ``repr``, its summary, and its table."""

import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import paper
from tests.problems import build
from tests.walks.cases import MAIL


def test_walk_exports():
    walk = build(8, paper.TRIPLES).broadcast_merw(paper.BROADCAST_P)
    table = walk.to_pandas()
    assert_allclose(
        table["reference"], [1 / 4 if t in ((3,), (5,)) else 1 / 3 for t in table["tail"]]
    )
    assert table["probability"].iloc[-1] == pytest.approx(2 * 0.061, abs=1e-3)
    assert walk.to_networkx()[5][1]["weight"] == pytest.approx(0.061, abs=5e-4)
    assert not walk.to_networkx().has_edge(1, 5)


def test_unused_member_weights_are_mentioned_and_have_no_tensor():
    H = dh.DiHypergraph(MAIL)
    plain, weighted = H.random_walk(), H.random_walk(member_weight="weight")
    assert (plain.step("a")[1], weighted.step("a")[1]) == (0.5, pytest.approx(0.99))
    assert "member_weight=" in repr(plain)
    assert "member_weight=" not in repr(weighted)
    with pytest.raises(dh.DiHypergraphError, match="unequal member"):
        weighted.transition_tensor(1, 2)


def test_the_summary_gives_the_coverage_by_tail_size():
    walk = dh.DiHypergraph([(0, 1), (1, 0), ([0, 1], [0, 1], {"weight": 2})]).random_walk()
    assert "50% from size 1, 25% from size 2" in " ".join(walk.summary().split())


def test_the_reference_column_under_layer_weights():
    H = dh.DiHypergraph([(0, 0), (0, 1, {"weight": 3}), (0, [0, 1], {"weight": 2}), (1, 0)])
    for walk in (H.random_walk({2: 4, 3: 1}), H.broadcast_merw([2, 1], {2: 4, 3: 1})):
        assert_allclose(walk.to_pandas()["reference"], [0.2, 0.6, 0.2, 1])
    free = H.broadcast_merw(None, {2: 4, 3: 1})  # there the layer weights only multiply
    assert_allclose(free.to_pandas()["reference"], [4 / 18, 12 / 18, 2 / 18, 1])


def test_repr_tells_what_was_fitted():
    text = repr(dh.DiHypergraph([([0, 1], 0), ([0, 1], 1)]).merge_merw([3, 1], relax=0.5))
    assert all(part in text for part in ("MergeWalk", "relax=0.5", "from the target", "restart"))
