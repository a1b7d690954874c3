"""Moves: what a walk chooses between."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.oracle_jumps import pivoted
from tests.problems import seeds
from tests.walks.cases import Case, weighted


@settings(max_examples=40)
@given(
    seeds,
    st.sampled_from([{}, {"objective": "kernel"}, {"relax": 0.5}, {"p": None}]),
    st.booleans(),
)
def test_a_pivot_walk_is_the_walk_on_the_hypergraph_written_out(seed, options, layered):
    case = Case(seed, True, 0.0, fitted=False, unequal=False)
    assume(case.walk.is_ergodic() and case.walk.restart is None)
    loops = case.options["self_loops"]
    rows, edges = zip(*pivoted(case.edges, loops), strict=True)
    layers = {1 + len(head): len(head) for _, head, *_ in edges} if layered else None
    options = {"p": case.walk.p, "weights": layers, **options}
    expected = weighted(case.n, edges).broadcast_merw(**options)
    walk = case.H.broadcast_merw(pivot="any", self_loops=loops, **options)
    assert_allclose(
        walk.projected_kernel().toarray(), expected.projected_kernel().toarray(), atol=1e-7
    )
    assert_allclose(
        np.asarray(walk.edge_flows()),
        np.bincount(rows, expected.edge_flows(), len(case.edges)),
        atol=1e-7,
    )
    by_pair = dict.fromkeys(walk.probabilities, 0)
    for row, ((i,), *_), x in zip(rows, edges, expected.probabilities.values(), strict=True):
        by_pair[i, row] += x
    assert dict(walk.probabilities) == pytest.approx(by_pair, abs=1e-7)
    size = min(len(head) for _, head, *_ in edges)
    ours, theirs = (each.transition_tensor(1, size) for each in (walk, expected))
    assert_allclose(ours.contract(case.p), theirs.contract(case.p), atol=1e-6)
