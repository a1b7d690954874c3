"""h_e: where each move leads, in space linear in the incidences."""

import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.benchmarks.jumps import large_groups


def test_a_member_with_nearly_all_the_weight_does_not_cancel():
    H = dh.from_groups([{"big": 1e18, "a": 1, "b": 2, "c": 3, "d": 2}])
    walk = H.random_walk(pivot="any", self_loops=False, member_weight="weight")
    assert_allclose(walk.step("big"), [0, 1 / 8, 2 / 8, 3 / 8, 2 / 8], rtol=1e-14)
    assert_allclose(walk.step("a"), [1, 0, 2e-18, 3e-18, 2e-18], rtol=1e-14)


def test_large_groups_are_never_written_out(monkeypatch):
    monkeypatch.setattr(dh.config, "max_dense_bytes", 20_000_000)
    H = dh.from_groups([range(5000), range(4000, 9000), *([i, i + 1] for i in range(9000))])
    walk = H.broadcast_merw("uniform", pivot="any", self_loops=False, teleport=0.01)
    assert_allclose(walk.stationary_distribution(), 1 / 9001, rtol=1e-6)
    assert walk.simulate(2, walkers=10, seed=0).paths.shape == (3, 10)
    assert walk.is_contractive()
    assert not H.random_walk(pivot="any").is_contractive()
    with pytest.raises(dh.DiHypergraphError, match="projected_operator"):
        walk.projected_kernel()


def test_large_groups_that_overfill_some_nodes_take_few_iterations():
    walk = large_groups(12_000, 2400).broadcast_merw("uniform", pivot="any", teleport=0.15)
    assert walk.fit.iterations < 45
    assert_allclose(walk.step(walk.p), walk.p, rtol=1e-6)
