"""How a walk's steps run from node to node along the hyperedges, without its jumps."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.analysis._node_flows import pair_flows
from tests.problems import seeds
from tests.walks.cases import Case, kinds


@settings(max_examples=30)
@given(seeds, st.booleans(), kinds)
def test_node_flows_are_the_dense_kernel_without_its_jumps(seed, linear, kind):
    case = Case(seed, linear, *kind)
    dense, p, expected = case.dense, case.walk.p, np.zeros((case.n, case.n))
    for unit, mass in dense.masses(p).items():
        x = np.exp(logits := dense.logits(unit, case.theta)) / np.exp(logits).sum()
        for (row, head, _), chance in zip(dense.units[unit], x, strict=True):
            for member in np.atleast_1d(unit) if row >= 0 else ():
                expected[member] += mass * chance * head / np.size(unit)
    assert_allclose(case.walk.node_flows().toarray(), expected, atol=1e-10)


def test_huge_groups_are_not_written_out(monkeypatch):
    monkeypatch.setattr(dh.config, "max_dense_bytes", 10**7)
    walk = dh.from_groups([range(1501), range(1500, 3000)]).random_walk(pivot="any")
    assert sorted((own - {1500} for own in walk.communities(seed=0)[:2]), key=min) == [
        set(range(1500)),
        set(range(1501, 3000)),
    ]
    with pytest.raises(dh.DiHypergraphError, match="edge_flows"):
        walk.node_flows()


def test_the_sampled_pairs_of_a_huge_hyperedge_carry_its_flow():
    group = list(range(200))
    walk = dh.DiHypergraph([(group, [v + 200 for v in group]), (0, 1)]).random_walk(pivot="any")
    flows = pair_flows(walk._state.kernel, np.ones(400) / 400, np.random.default_rng(0))
    assert flows[:200, 200:].sum() / flows[0, 1] == pytest.approx(199.5 / 0.5)
