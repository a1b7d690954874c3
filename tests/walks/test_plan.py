"""What a plan says, and the walkers that follow it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh

H = dh.DiHypergraph(
    [("<a>", ["b", "c"]), ("<a>", "<a>"), ("b", "<a>", "back", {}), ("b", "d"), ("c", "b")]
)


@pytest.mark.parametrize(
    "options", [{}, {"dangling": "stay"}, {"teleport": 0.2}, {"pivot": "any", "self_loops": False}]
)
@pytest.mark.filterwarnings("ignore:The walk leaves out")
def test_walkers_follow_the_plan(options):
    plan, walkers = H.random_walk(**options).steer({"<a>", "b"}, {"b": 1, "d": 2}, 4), 40_000
    run = plan.simulate(walkers, seed=0)
    assert_allclose(run.distributions, plan.distributions, atol=0.01)
    assert not run.distributions[plan.distributions == 0].any()
    assert_allclose(
        run.distance, np.abs(run.distributions - [0, 1 / 3, 0, 2 / 3]).sum(axis=1), atol=1e-9
    )
    for t in range(4):
        fired = np.bincount(run.edges[t] + 1, minlength=6)[1:] / walkers
        assert_allclose(fired, np.asarray(plan.edge_flows(t)), atol=0.01)
    assert (plan.simulate(50, seed=1).paths == plan.simulate(50, seed=1).paths).all()


def test_the_table_and_the_repr():
    plan = H.random_walk(teleport=0.5).steer("b", {"<a>": 1, "c": 3}, 1)
    # Only a jump leads to c. To a, the hyperedge has the chance 1/4, and a jump 1/8.
    assert plan.to_pandas().to_numpy().tolist() == [[0, "back", pytest.approx(1 / 6)]]
    assert_allclose(plan.coverage, [1 / 6])
    assert "steps along hyperedges  16.7%" in repr(plan)
    assert "c (75%), &lt;a&gt; (25%)" in plan._repr_html_()
    assert "and only" in repr(H.random_walk(teleport=0.5).steer("b", "c", 3))


def test_refusals(monkeypatch):
    plan = H.random_walk().steer("b", "b", 3)
    with pytest.raises(dh.DiHypergraphError, match="a t below 3"):
        plan.probabilities(3)
    with pytest.raises(dh.DiHypergraphError, match="t must"):
        plan.edge_flows(-1)
    with pytest.raises(dh.DiHypergraphError, match="fewer walkers"):
        plan.simulate(10**9)
    monkeypatch.setattr(dh.config, "max_dense_bytes", 100)
    with pytest.raises(dh.DiHypergraphError, match="edge_flows"):
        plan.to_pandas()


def test_a_report_names_the_step_that_jumps():
    walk = dh.DiHypergraph([(0, 1), (1, 2)]).random_walk()  # node 2 can only jump
    assert "66.7%, and only 0% in step 2" in " ".join(repr(walk.steer(0, "uniform", 3)).split())
