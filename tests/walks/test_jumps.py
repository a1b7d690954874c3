"""Teleports, pivots, member weights and back-off, against the dense model."""

import io
import pickle
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import entr, softmax

import dihypergraph as dh
from tests.benchmarks.jumps import large_groups
from tests.oracle_jumps import Jumping, pivoted
from tests.problems import seeds, stationary
from tests.walks.test_analysis import absorbing, cesaro_limit


def weighted(n, edges):
    H = dh.DiHypergraph()
    H.add_nodes_from(range(n))
    for tail, head, weight, shares in edges:
        key = H.add_edge(tail, head, weight=weight)
        for (*_, attrs), share in zip(H.incidences(key)[len(tail) :], shares, strict=True):
            attrs["part"] = share
    return H


class Case:
    """A small random problem, with its walk and its dense model."""

    def __init__(self, seed, linear, teleport, fitted, unequal=True):
        self.rng = rng = np.random.default_rng(seed)
        self.n = n = int(rng.integers(2, 8 if linear else 5))
        self.edges, largest = [], 8 if linear else 4
        for _ in range(rng.choice([2, 6, 25])):
            tail, head = (rng.integers(n, size=rng.integers(1, largest)).tolist() for _ in "th")
            head = tail if rng.random() < 0.4 else head
            shares = (
                [1.0, *rng.choice([0, 1, 1, 3, 1e9], len(head) - 1)] if unequal else [1] * len(head)
            )
            self.edges.append((tail, head, float(rng.choice([0.5, 1, 3])), shares))
        shape = {"pivot": "any", "self_loops": bool(rng.integers(2))} if linear else {}
        assume(any(pivoted(self.edges, shape.get("self_loops", True))))
        self.H, self.p = weighted(n, self.edges), rng.dirichlet([2] * n)
        self.options = {"teleport": teleport, "member_weight": "part", **shape}
        self.options["dangling"] = "restart" if linear or rng.random() < 0.3 else "backoff"
        v = self.p if fitted else np.ones(n)
        if teleport and rng.random() < 0.5:
            v = self.options["personalization"] = rng.random(n) * (fitted or np.arange(n) % 2 == 0)
        self.dense = Jumping(
            n, self.edges, v, teleport, self.options["dangling"] == "backoff", **shape
        )
        self.fit = self.H.broadcast_merw if linear else self.H.merw
        self.walk = (
            self.fit(self.p, **self.options) if fitted else self.H.random_walk(**self.options)
        )
        self.theta = self.walk.fit.potentials if fitted else np.zeros(n)


kinds = st.sampled_from([(0.0, False), (0.3, False), (0.3, True), (0.001, True)])


@settings(max_examples=150)
@given(seeds, st.booleans(), kinds)
def test_every_view_of_the_law_matches_the_dense_model(seed, linear, kind):
    case = Case(seed, linear, *kind)
    walk, dense, theta, q = case.walk, case.dense, case.theta, case.rng.dirichlet([1] * case.n)
    P = dense.kernel(theta, q)
    assert_allclose(walk.step(q), q @ P, atol=1e-11)
    assert_allclose(walk.projected_kernel(q).toarray(), P, atol=1e-11)
    assert_allclose(walk.projected_operator(q).T @ np.eye(case.n), P.T, atol=1e-11)
    assert_allclose(walk.p @ dense.kernel(theta, walk.p), walk.p, atol=1e-9)
    flows = dense.flows(theta, walk.p)
    assert_allclose(np.asarray(walk.edge_flows()), flows[:-1], atol=1e-11)
    assert walk.coverage == pytest.approx(1 - flows[-1], abs=1e-11)
    for tail in dense.tails[::5]:
        assert_allclose(walk.transition(tail), dense.law(tail, theta), atol=1e-11)
    for sharp in (False, True):
        bound = dense.bound(theta, sharp)
        assert walk.contraction_bound(sharp) == pytest.approx(bound, abs=1e-10)
        assert abs(bound - 1) < 1e-9 or walk.is_contractive(sharp) == (bound < 1)
    dh.save(walk, file := io.BytesIO())
    for back in (dh.load(io.BytesIO(file.getvalue())), pickle.loads(pickle.dumps(walk))):
        assert (repr(back), back.step(q).tolist()) == (repr(walk), walk.step(q).tolist())
        assert back.to_pandas().equals(walk.to_pandas())
    assert pickle.loads(pickle.dumps(walk.probabilities)) == walk.probabilities


@settings(max_examples=60)
@given(seeds, st.booleans(), st.sampled_from([0.3, 0.01]))
def test_the_fit_is_the_optimum_by_every_route(seed, linear, teleport):
    case = Case(seed, linear, teleport, fitted=True)
    walk, p, dense = case.walk, case.p, case.dense
    assert walk.fit.divergence == pytest.approx(dense.least_rate(p)[0], abs=1e-7)
    assert case.fit(p, warm_start=walk, **case.options).fit.iterations <= 1
    q = case.rng.dirichlet([2] * case.n)
    moved = case.fit(p, source=q, **case.options)
    assert_allclose(q @ dense.kernel(moved.fit.potentials, q), p, atol=1e-9)
    if teleport > 0.1:
        scaled = case.fit(p, method="sinkhorn", **case.options)
        assert_allclose(np.asarray(scaled.probabilities), walk.probabilities, atol=1e-7)


@settings(max_examples=60)
@given(seeds, st.booleans(), kinds)
def test_gap_entropy_and_ranking(seed, linear, kind):
    case = Case(seed, linear, *kind, unequal=False)
    walk, dense, theta, n = case.walk, case.dense, case.theta, case.n
    basis = np.linalg.svd(np.ones((1, n)))[2][1:]
    columns = [
        (
            (q := walk.p + 1e-6 * v) @ dense.kernel(theta, q)
            - (q := walk.p - 1e-6 * v) @ dense.kernel(theta, q)
        )
        / 2e-6
        for v in basis
    ]
    radius = np.abs(np.linalg.eigvals(np.array(columns) @ basis.T)).max()
    assert walk.spectral_gap() == pytest.approx(1 - radius, abs=1e-4 if radius > 0.1 else 0.1)
    entropy = 0
    for unit, mass in dense.masses(walk.p).items():
        x, fires = softmax(dense.logits(unit, theta)), [row >= 0 for row, *_ in dense.units[unit]]
        by_row = np.bincount(np.array([row for row, *_ in dense.units[unit]])[fires], x[fires])
        entropy += mass * (entr(by_row).sum() + entr(max(1 - x[fires].sum(), 0)))
    assert walk.entropy_rate() == pytest.approx(entropy, abs=1e-9)
    events = list(product(dense.tails[::3], range(n)))
    laws = np.array([walk.transition(tail) for tail, _ in events])
    own = laws[range(len(events)), [j for _, j in events], None]
    tied = np.isclose(laws, own, rtol=1e-12, atol=0)
    expected = np.clip((1 - ((laws > own) & ~tied).sum(1)) / tied.sum(1), 0, 1)
    for j in range(n):
        assert dh.hit_rate(walk, events[j::n], at=1)[1] == pytest.approx(expected[j::n].mean())
    assert walk.summary().startswith(type(walk).__name__)


@settings(max_examples=25)
@given(seeds, st.booleans(), kinds)
def test_sampling(seed, linear, kind):
    case = Case(seed, linear, *kind)
    run = case.walk.simulate(1, case.rng.random(case.n), walkers=100_000, seed=seed)
    q = run.distributions[0]
    pairs = np.bincount(run.paths[0] * case.n + run.paths[1], minlength=case.n**2) / 100_000
    assert_allclose(pairs, (q[:, None] * case.dense.kernel(case.theta, q)).ravel(), atol=0.008)
    fired = np.bincount(run.edges[0] % (len(case.edges) + 1), minlength=len(case.edges) + 1)
    assert_allclose(fired / 100_000, case.dense.flows(case.theta, q), atol=0.008)
    assert len(case.walk.spacey_path(5, seed)) == 6


@settings(max_examples=150)
@given(seeds, kinds)
def test_chains(seed, kind):
    case = Case(seed, True, *kind, unequal=False)
    walk, n = case.walk, case.n
    P = case.dense.kernel(case.theta, case.p)
    assert_allclose(walk.stationary_distribution(0), cesaro_limit(P)[0], atol=1e-9)
    assert walk.is_ergodic() == bool(np.linalg.matrix_power(P > 0, 60).all())
    powers = [np.linalg.matrix_power(P > 0, t) for t in range(30)]
    recurrent = np.flatnonzero(np.diag(cesaro_limit(P)) > 1e-9)
    periods = [np.gcd.reduce([t for t, Q in enumerate(powers) if Q[i, i]]) for i in recurrent]
    assert walk.period() == np.lcm.reduce(periods)
    assert_allclose(walk.committor(0, 1), absorbing(P, [0, 1])[:, 1], atol=1e-8)
    if walk.is_ergodic():
        times = np.linalg.solve(np.eye(n - 1) - P[1:, 1:], np.ones(n - 1))
        assert_allclose(walk.hitting_times(0)[1:], times, rtol=1e-7)


@settings(max_examples=60)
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


@settings(max_examples=40)
@given(seeds, st.sampled_from(["restart", "backoff"]), st.sampled_from([0, 0.2]))
def test_a_merging_tensor_holds_every_step(seed, rule, teleport):
    rng = np.random.default_rng(seed)
    edges = [(rng.integers(4, size=2).tolist(), [int(rng.integers(4))], 1, [1]) for _ in range(5)]
    view = weighted(4, edges).random_walk(dangling=rule, teleport=teleport).transition_tensor()
    dense = Jumping(4, edges, np.ones(4), teleport, rule == "backoff")
    T = np.reshape([dense.law(tail, np.zeros(4)) for tail in dense.tails], (4, 4, 4))
    assert_allclose(np.asarray(view), T, atol=1e-14)
    u, v = rng.normal(size=(2, 4))
    assert_allclose(view.contract(u, v), np.einsum("i,j,ijk", u, v, T), atol=1e-13)
    assert view[3, 1, 2] == pytest.approx(T[3, 1, 2])


@settings(max_examples=40)
@given(seeds, st.sampled_from([0.3, 0.001]))
def test_free_p_solves_its_eigenvalue_equation(seed, t):
    case = Case(seed, True, t, fitted=False)
    case.options.pop("personalization", None)
    walk = case.H.broadcast_merw(**case.options)
    moves = [move for _, move in pivoted(case.edges, case.options["self_loops"])]
    theta, psi = walk.fit.potentials, np.exp(walk.fit.potentials)
    right = np.full(case.n, t * sum(w for _, _, w, _ in moves) / case.n * psi.mean())
    for (i,), head, w, shares in moves:
        right[i] += (1 - t) * w * np.exp(np.average(theta[head], weights=shares))
    assert_allclose(walk.fit.eigenvalue * psi, right, rtol=1e-9)
    assert_allclose(walk.p, stationary(walk.projected_kernel().toarray()), atol=1e-9)


@settings(max_examples=40)
@given(seeds, st.sampled_from([0.3, 0.01]))
def test_groups_get_their_shares_at_the_least_rate(seed, t):
    case = Case(seed, True, t, fitted=True)
    labels = np.r_[0, 1, case.rng.integers(2, size=case.n - 2)]
    options = {"personalization": case.dense.v, **case.options}
    walk = case.H.broadcast_merw({0: 1, 1: 3}, groups=dict(enumerate(labels)), **options)
    assert walk.target is None
    assert_allclose(np.bincount(labels, walk.p), [0.25, 0.75], atol=1e-10)
    assert_allclose(walk.p @ case.dense.kernel(walk.fit.potentials, walk.p), walk.p, atol=1e-9)
    assert walk.fit.divergence == pytest.approx(case.dense.least_rate(walk.p)[0], abs=1e-7)
    for _ in range(3):  # the rate is convex in p, so no other p with these shares is cheaper
        other = walk.p * np.exp(0.03 * case.rng.normal(size=case.n))
        other *= ([0.25, 0.75] / np.bincount(labels, other))[labels]
        assert case.dense.least_rate(other)[0] > walk.fit.divergence - 1e-8


def test_the_shares_that_pagerank_has_give_it_back():
    H = dh.planted_dihypergraph([10, 30, 20], {(2, 2): 90}, seed=0)
    plain = H.random_walk(pivot="any", teleport=0.15)
    shares = dict(enumerate(np.add.reduceat(plain.p, [0, 10, 40])))
    walk = H.broadcast_merw(shares, groups="community", pivot="any", teleport=0.15)
    assert_allclose(walk.p, plain.p, rtol=1e-7)
    assert walk.fit.divergence < 1e-15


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
