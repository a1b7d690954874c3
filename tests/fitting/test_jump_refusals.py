"""Errors that lead to the options, and errors in the options."""

import pytest

import dihypergraph as dh

MAIL = [("a", {"b": 99, "c": 1}), ("b", "a"), ("c", "a"), ("c", "d")]


@pytest.mark.parametrize(
    ("edges", "options", "words"),
    [
        ([(["a", "b"], "c")], {}, "pivot='any'"),
        (MAIL, {}, "teleport=0.15"),
        (MAIL, {"p": None}, "teleport=0.15"),
        (MAIL, {"method": "algorithm1"}, "drop it, and give teleport=0.15"),
        ([*MAIL, ("d", "a")], {}, r"Ways out:\n  - teleport=0.15 adds"),
        (MAIL, {"dangling": "stay"}, "teleport=0.15, without dangling='stay',"),
        ([*MAIL, ("d", "d")], {"p": None}, "strongly connected.*teleport=0.15"),
        ([*MAIL, ("d", "d")], {"relax": 1}, "teleport=0.15 in its place"),
    ],
)
def test_each_error_names_the_option_that_solves_it(edges, options, words):
    H = dh.DiHypergraph(edges)
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.broadcast_merw(**{"p": "uniform", **options})
    assert H.broadcast_merw(options.get("p", "uniform"), pivot="any", teleport=0.15).is_ergodic()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        *(({"teleport": t}, "below 1") for t in (1, -0.1, True, "0.1", None, float("nan"))),
        ({"objective": "kernel"}, "do not combine"),
        ({"relax": 0.1}, "do not combine"),
        ({"method": "algorithm1"}, "do not combine"),
        ({"dangling": "target"}, "do not combine"),
        ({"dangling": "stay"}, "do not combine"),
        ({"teleport": 0, "personalization": "uniform"}, "Give teleport"),
        ({"personalization": {"a": 1}}, "personalization has no entry"),
        ({"pivot": "some"}, "'any'"),
        ({"self_loops": "no"}, "True or False"),
        ({"member_weight": "size"}, "attribute 'size'"),
        ({"member_weight": ["weight"]}, "names an incidence attribute"),
        ({"groups": "team", "teleport": 0}, "Give teleport"),
        ({"groups": "team", "p": None}, "do not combine"),
        ({"groups": "team", "source": "uniform"}, "do not combine"),
        ({"groups": "team", "method": "sinkhorn"}, "do not combine"),
        ({"groups": "club"}, "no label to 4 nodes"),
        ({"groups": {"a": 1, "b": 1, "c": float("nan")}}, "'c', 'd'"),
        ({"groups": {"z": 1}}, "'z'"),
        ({"groups": [0, 0, 1, 1]}, "map each node"),
        ({"groups": dict.fromkeys("abcd", [])}, "one label"),  # noqa: RUF024
        ({"groups": "team", "p": [1, 1]}, "mapping from label"),
        ({"groups": "team", "p": {0: 1}}, "share for the group 1"),
        ({"groups": "team", "p": {0: 1, 1: 1, 2: 1}}, "names 2"),
    ],
)
def test_bad_options(options, words):
    H = dh.DiHypergraph(MAIL)
    H.set_node_attributes({"a": 0, "b": 0, "c": 1, "d": 1}, "team")
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.broadcast_merw(**{"p": "uniform", "teleport": 0.1, **options})


@pytest.mark.parametrize(
    ("value", "words"), [(-1, "node 'a'"), ("two", "node 'a'"), (0, "whole head")]
)
def test_bad_member_weights(value, words):
    H = dh.DiHypergraph(MAIL)
    H.incidences(1)[1][2]["weight"] = value
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.random_walk(member_weight="weight")


def test_no_loops_needs_a_linear_walk():
    with pytest.raises(dh.DiHypergraphError, match=r"self_loops=False needs.*pivot='any'"):
        dh.from_groups([["a", "b"]]).random_walk(self_loops=False)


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


def test_the_progress_bar_counts_every_kind_of_fit(capsys):
    for options in (
        {"p": None},
        {"p": "uniform"},
        {"p": "uniform", "groups": {v: v < "c" for v in "abcd"}},
    ):
        walk = dh.DiHypergraph(MAIL).broadcast_merw(teleport=0.1, progress=True, **options)
        assert f"{walk.fit.iterations} iterations" in capsys.readouterr().err


def test_a_relaxed_fit_of_no_use_says_so():
    H = dh.DiHypergraph([(0, 1), (1, 1), (1, 0), (1, 2), (2, 2), (2, 1)])
    assert "note" not in repr(H.broadcast_merw([1, 2, 2], relax=0.1))
    cut = H.broadcast_merw([3, 1, 2], relax=0.001)  # node 1 must send all it has to node 0
    assert cut.spectral_gap() < 1e-4
    for text in (repr(cut), " ".join(cut.summary().split())):
        assert "all but disconnected: teleport=" in text
    with pytest.warns(dh.DiHypergraphWarning, match="far from its target: teleport="):
        dh.DiHypergraph([(0, 1), (1, 2)]).broadcast_merw([8, 1, 1], relax=1, dangling="stay")
