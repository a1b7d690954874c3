"""The public walk classes. Their methods check arguments, and call functions of the kernel."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import build
from tests.walks.cases import planted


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


def test_a_set_of_seeds_a_partition_as_groups_and_rows_by_node():
    H = dh.from_groups(planted(2, 10, 2))
    assert H.pagerank(personalization={1, 2}) == H.pagerank(personalization={1: 1, 2: 1})
    plain = H.random_walk(pivot="any")
    parts = plain.communities(2, seed=0)
    walk = H.broadcast_merw([3, 1], groups=parts, pivot="any", teleport=0.15)
    assert sum(map(walk.as_dict(walk.p).get, parts[0])) == pytest.approx(0.75)
    with pytest.raises(dh.DiHypergraphError, match="no positive share for the group 1"):
        H.broadcast_merw([3], groups=parts, pivot="any", teleport=0.15)
    rows = plain.embedding(2)
    assert plain.as_dict(rows)[plain.nodes[3]].tolist() == rows[3].tolist()


def test_paths_stop_at_a_dead_end_if_asked():
    walk = dh.DiHypergraph([("a", "b"), ("b", "c"), ("d", "d")]).random_walk()
    assert walk.sample_paths(4, dead_end="stop") == [[*"abc"], [*"bc"], ["c"], [*"dddd"]]
    assert {len(path) for path in walk.sample_paths(4)} == {4}


def test_predictions_without_what_was_seen():
    walk = dh.DiHypergraph([("a", [*"bbbccd"])]).random_walk()
    assert walk.predict("a", 1, exclude=["b", "new"]) == [("c", pytest.approx(1 / 3))]
    assert walk.predict("a", 1)[0][0] == "b"


def test_paths_follow_the_kernel():
    walk = dh.DiHypergraph([([(0, 0)], ["a", "b"]), ("a", "b"), ("b", "a")]).random_walk()
    paths = walk.sample_paths(3, per_node=2000, seed=0)
    assert [path[0] for path in paths] == [(0, 0), "a", "b"] * 2000
    assert paths == walk.sample_paths(3, 2000, 0)
    counts = Counter(map(tuple, paths))
    assert (counts["a", "b", "a"], counts["b", "a", "b"], len(counts)) == (2000, 2000, 4)
    assert abs(counts[(0, 0), "a", "b"] - 1000) < 4 * 500**0.5


def test_a_graph_without_the_jumps():
    H = dh.DiHypergraph([(0, [1, 2]), (1, 0)])
    G = H.random_walk(teleport=0.2).to_networkx(jumps=False)
    assert {(u, v): w for u, v, w in G.edges(data="weight")} == pytest.approx(
        {(0, 1): 0.4, (0, 2): 0.4, (1, 0): 0.8}
    )
    merging = dh.DiHypergraph([([0, 1], 2)]).random_walk()
    links = merging.to_networkx({0: 3, 1: 1}, jumps=False).edges(data="weight")
    assert [w for *_, w in links] == pytest.approx([0.25, 0.75])
    assert merging.to_networkx({0: 3, 1: 1})[0][2]["weight"] == pytest.approx(0.25 + 0.75 / 3)


@pytest.mark.parametrize(
    ("call", "way"),
    [
        (lambda H: H.merge_merw("uniform", pivot="any"), r"broadcast_merw\(p, pivot='any'\)"),
        (lambda H: H.merw("uniform", groups="team"), "broadcast_merw"),
        (lambda H: H.adjacency_tensor(order=2), "Give k="),
        (lambda H: H.random_walk().simulate(p0="a"), "Give start="),
        (lambda H: dh.from_networkx(H.projection(), weight=None), r"random_walk\(weight=None\)"),
        (lambda H: H.random_walk().converged_, r"walk\.fit"),
        (lambda H: H.random_walk().step(["a", "b"]), "transition"),
        (lambda H: H.random_walk().step(["a", "b", "c"]), "transition"),
    ],
)
def test_a_guess_is_shown_the_way(call, way):
    with pytest.raises((TypeError, AttributeError, dh.DiHypergraphError), match=way):
        call(dh.DiHypergraph([(["a", "b"], "c")]))


def test_as_dict_takes_a_node():
    assert dh.DiHypergraph([("a", "b")]).random_walk().as_dict("b") == {"a": 0, "b": 1}


@pytest.mark.parametrize("jumps", [True, False])
def test_the_graph_of_a_merging_walk_depends_on_who_is_met(jumps):
    # With b, a leads to a; with another a, it leads to b. The tail (b, b) jumps.
    walk = dh.DiHypergraph([(["a", "a"], "b"), (["a", "b"], "a")]).random_walk()
    G = walk.to_networkx({"a": 0.25, "b": 0.75}, jumps=jumps)
    assert_allclose([G["a"]["a"]["weight"], G["a"]["b"]["weight"]], [0.75, 0.25])


@pytest.mark.parametrize(
    ("call", "least"),
    [
        (lambda walk, n: walk.sample_paths(n), 1),
        (lambda walk, n: walk.sample_paths(2, n), 1),
        (lambda walk, n: walk.simulate(n), 0),
        (lambda walk, n: walk.simulate(1, walkers=n), 1),
        (lambda walk, n: walk.spacey_path(n), 0),
        (lambda walk, n: walk.step(steps=n), 0),
        (lambda walk, n: walk.mixing_curve(n), 0),
        (lambda walk, n: walk.cascade(0, rounds=n), 0),
        (lambda walk, n: walk.cascade(0, runs=n), 1),
        (lambda walk, n: walk.cascade(0, attempts=n), 1),
        (lambda walk, n: walk.predict(0, n), 1),
        (lambda walk, n: walk.communities(n), 1),
        (lambda walk, n: walk.embedding(n), 1),
        (lambda walk, n: walk.steer(0, 0, n), 0),
        (lambda walk, n: walk.steer(0, 0, 1).simulate(n), 1),
    ],
)
def test_the_least_value_of_each_count(call, least):
    walk = dh.DiHypergraph([(0, 0), (0, 1), (1, 0)]).random_walk()
    assert call(walk, least) is not None
    with pytest.raises(dh.DiHypergraphError, match=f"not {least - 1}"):
        call(walk, least - 1)


def test_a_series_with_only_some_nodes_in_its_index_goes_by_position():
    walk = dh.DiHypergraph([(1, "a"), ("a", 1)]).random_walk()
    assert walk.as_dict(pd.Series([0.25, 0.75])) == {1: 0.25, "a": 0.75}


def test_the_nodes_that_both_ends_of_a_committor_hold_are_named():
    with pytest.raises(dh.DiHypergraphError, match=r"both hold 1\. "):
        dh.DiHypergraph([(0, 1), (1, 2)]).random_walk().committor([0, 1], [1, 2])
