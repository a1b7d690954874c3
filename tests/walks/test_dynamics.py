import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import dihypergraph as dh
from tests.oracle import Dense
from tests.problems import build, random_edges, rules, seeds, shape_sets


def walk_and_oracle(seed, shapes, rule, tails=6):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 6))
    edges = random_edges(rng, n, shapes, tails, choices=int(rng.integers(1, 9)))
    H = build(n, edges)
    if rule == "stay":
        walk = H.random_walk(dangling=rule)
    else:
        H.add_edges_from((i, (i + 1) % n) for i in range(n) if all(r == 1 for r, _ in shapes))
        edges = [(list(H.tail(k)), list(H.head(k)), w) for k, w in H.edges(data="weight")]
        walk = H.merw(rng.uniform(1, 2, n), dangling=rule, relax=1)
    return rng, walk, Dense(n, edges, None, rule), np.asarray(walk.probabilities)


@settings(max_examples=300)
@given(seeds, shape_sets, rules, st.sampled_from([1, 4, 15, 60]))
def test_derived_objects_match_the_dense_model(seed, shapes, rule, tails):
    rng, walk, dense, x = walk_and_oracle(seed, shapes, rule, tails)
    q = rng.random(dense.n) * (np.arange(dense.n) != rng.integers(2 * dense.n))
    q /= q.sum()
    P = dense.kernel(x, walk.restart, q)
    assert_allclose(walk.step(q), dense.step(x, walk.restart, q), atol=1e-13)
    assert_allclose(walk.projected_kernel(q).toarray(), P, atol=1e-13)
    assert_allclose(walk.projected_operator(q) @ np.eye(dense.n), P, atol=1e-13)
    assert_allclose(walk.projected_operator(q).T @ np.eye(dense.n), P.T, atol=1e-13)
    for sharp in (False, True):
        bound = dense.bound(x, walk.restart, sharp)
        assert walk.contraction_bound(sharp) == pytest.approx(bound, abs=1e-11)
        assert walk.is_contractive(sharp) == (bound < 1 - 1e-12)
    for tail in dense.tails[::7]:
        assert_allclose(walk.transition(tail), dense.law(tail, x, walk.restart), atol=1e-14)


@pytest.mark.parametrize("sharp", [False, True])
def test_bound_on_many_overlapping_laws(sharp):
    rng, n = np.random.default_rng(0), 30
    edges = [
        ([i, j], [k], rng.random() ** 3)
        for i, j, k in product(range(n), repeat=3)
        if i <= j and rng.random() < 0.8
    ]
    walk = build(n, edges).random_walk()
    expected = Dense(n, edges).bound(np.asarray(walk.probabilities), None, sharp)
    assert walk.contraction_bound(sharp) == pytest.approx(expected, abs=1e-12)


@settings(max_examples=25)
@given(seeds, shape_sets, rules)
def test_sampled_frequencies_agree_with_step(seed, shapes, rule):
    rng, walk, dense, x = walk_and_oracle(seed, shapes, rule)
    run = walk.simulate(2, rng.random(dense.n), walkers=100_000, seed=seed)
    for t in range(2):
        q = run.distributions[t]
        assert_allclose(run.distributions[t + 1], walk.step(q), atol=0.008)
        flows = np.zeros(len(x))
        for tail in dense.tails:
            rows = dense.by_tail.get(tuple(sorted(tail)), [])
            flows[rows] += dense.chance(tail, q) * x[rows]
        fired = np.bincount(run.edges[t] + 1, minlength=len(x) + 1) / 100_000
        assert_allclose(fired, [1 - flows.sum(), *flows], atol=0.008)
    for before, edge, after in zip(run.paths[0, :200], run.edges[0], run.paths[1], strict=False):
        assert edge == -1 or (before in dense.edges[edge][0] and after in dense.edges[edge][1])


def test_sampling_is_seeded_and_never_fires_a_dead_hyperedge():
    H = dh.DiHypergraph([(0, 2), (0, 1), (1, 0)])
    walk = H.broadcast_merw("uniform", dangling="stay")
    one, two = (walk.simulate(30, walkers=500, seed=7) for _ in range(2))
    assert_array_equal(one.paths, two.paths)
    assert set(one.edges.ravel()) == {-1, 1, 2}


@settings(max_examples=80)
@given(seeds, shape_sets, rules)
def test_transition_tensors_add_up_to_the_step(seed, shapes, rule):
    rng, walk, dense, x = walk_and_oracle(seed, shapes, rule)
    q = rng.dirichlet(np.ones(dense.n))
    for r, s in shapes:
        view = walk.transition_tensor(r, s)
        T, rows = np.asarray(view), [(len(t), len(h)) == (r, s) for t, h, _ in dense.edges]
        weights = np.array([w for *_, w in dense.edges])
        factor = dense.size_weights[r] * weights.sum() / weights[rows].sum()
        laws = T.reshape(*T.shape[: r + 1], -1).sum(axis=-1)
        total = np.zeros(dense.n)
        for tail in product(range(dense.n), repeat=r):
            covered = tuple(sorted(tail)) in dense.by_tail
            law = factor * dense.law(tail, x * rows, walk.restart) * (covered or s == 1)
            assert_allclose(laws[tail], law, atol=1e-12)
            total += np.prod(q[list(tail)]) * law
        assert_allclose(view.contract(q), total, atol=1e-12)
        for index in rng.integers(dense.n, size=(10, r + s)):
            assert view[tuple(index)] == pytest.approx(T[tuple(index)])
        assert view.nnz == view.to_coo().nnz


def test_labels_are_not_positions():
    H = dh.DiHypergraph([(938, 492), (492, 938), (492, 492)])
    walk = H.broadcast_merw(pd.Series({492: 3, 938: 1}))
    assert walk.as_dict(walk.p) == {938: 0.25, 492: 0.75}
    assert walk.as_dict(walk.step(938)) == {938: 0, 492: 1}
    assert walk.predict(492) == [(492, pytest.approx(2 / 3)), (938, pytest.approx(1 / 3))]


def test_stationary_distributions_of_a_cycle_and_of_two_states():
    assert_allclose(dh.DiHypergraph((i, (i + 1) % 4) for i in range(4)).random_walk().p, 0.25)
    assert_allclose(
        build(2, [(0, 0, 9), (0, 1, 1), (1, 0, 3), (1, 1, 7)]).random_walk().p, [0.75, 0.25]
    )


def test_a_long_nonlinear_run_stays_on_the_simplex():
    walk = build(4, random_edges(np.random.default_rng(0), 4, [(3, 1)], 60)).random_walk()
    assert_allclose(walk.simulate(2000).distributions.sum(axis=1), 1, atol=1e-14)


def test_a_walk_is_an_immutable_snapshot_that_pickles():
    H = dh.DiHypergraph([(0, 1), (1, 0), (1, 1, "loop", {})])
    walk = H.broadcast_merw([1, 4])
    H.edges[0]["weight"] = 0
    H.remove_edge("loop")
    H.add_edge(5, 0)
    for each in (walk, pickle.loads(pickle.dumps(walk))):
        assert each.nodes == (0, 1)
        assert dict(each.probabilities) == pytest.approx({0: 1, 1: 0.25, "loop": 0.75})
        for array in (each.p, each.target, each.fit.potentials, np.asarray(each.probabilities)):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
        with pytest.raises(AttributeError):
            each.p = [1, 0]


def test_weight_names_an_attribute():
    H = dh.DiHypergraph([(0, 0, {"weight": 9, "n": 3}), (0, 1), (1, 0)])
    found = [H.random_walk(weight=name).probabilities[0] for name in ("weight", "n", None)]
    assert found == pytest.approx([0.9, 0.75, 0.5])


def test_repr_tells_what_was_fitted():
    text = repr(dh.DiHypergraph([([0, 1], 0), ([0, 1], 1)]).merge_merw([3, 1], relax=0.5))
    assert all(part in text for part in ("MergeWalk", "relax=0.5", "from the target", "restart"))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda w: w.step("z"), "'z'"),
        (lambda w: w.step([1, -1]), "negative"),
        (lambda w: w.step([0, 0]), "0 everywhere"),
        (lambda w: w.simulate(-1), "steps"),
        (lambda w: w.simulate(walkers=0), "walkers"),
        (lambda w: w.simulate(walkers=1, seed="x"), "seed"),
        (lambda w: w.simulate(10**9), "max_dense_bytes"),
        (lambda w: w.simulate(10**6, walkers=10**6), "max_dense_bytes"),
        (lambda w: w.transition(["a", "b"]), "size 2"),
        (lambda w: w.transition("z"), "'z'"),
        (lambda w: w.transition_tensor(2), r"\(1, 1\)"),
        (lambda w: w.as_dict([1]), "2 nodes"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        call(dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk())
