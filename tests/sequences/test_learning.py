"""A merging hypergraph whose weights are learned from sequences."""

from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.sequences import _learning
from dihypergraph.sequences._next_item import Parameters
from tests.problems import data_path


def weight_of(H, tail):
    return sum(H.edges[key]["weight"] for key in H.edges if sorted(H.tail(key)) == tail)


def test_independent_items_are_predicted_by_popularity():
    shares = np.array([0.4, 0.3, 0.15, 0.1, 0.05])
    sequences = np.random.default_rng(0).choice(5, (20, 1000), p=shares).tolist()
    walk = dh.learn_reference(sequences).random_walk()
    assert_allclose(walk.transition([0, 1]), shares[list(walk.nodes)], atol=0.03)


@pytest.mark.parametrize("repeats", [False, True])
def test_it_learns_whether_items_repeat(repeats):
    rng = np.random.default_rng(0)
    sequences = [rng.permutation(40).repeat(1 + 3 * repeats).tolist() for _ in range(100)]
    walk = dh.learn_reference(sequences, order=1).random_walk()
    stays = walk.projected_kernel().diagonal().mean()
    assert stays == pytest.approx(0.75 * repeats, abs=0.03)


def test_a_law_that_neither_member_shows():
    sequences = []
    for sequence in np.random.default_rng(0).integers(7, size=(200, 2)).tolist():
        while len(sequence) < 12:
            sequence.append((sequence[-1] + sequence[-2]) % 7)
        sequences.append(sequence)
    walk = dh.learn_reference(sequences).random_walk()
    assert [walk.predict([3, v], 1)[0][0] for v in range(7)] == [(3 + v) % 7 for v in range(7)]


def test_tails_keep_their_counts_and_top_heads():
    H = dh.learn_reference({"one": [*"abcabdab", "e"], "short": ["z"]}, top=2)
    assert list(H) == [*"abcdez"]
    assert len(H.edges) == 2 * 5
    assert weight_of(H, ["a", "b"]) == pytest.approx(3)


def test_refusals():
    with pytest.raises(dh.DiHypergraphError, match="nothing to learn"):
        dh.learn_reference([[1, 2]])
    with pytest.raises(dh.DiHypergraphError, match="commoner items"):
        dh.learn_reference([range(80_000)])


def rates(H, events):
    return dh.hit_rate(H.random_walk(dangling="backoff"), events, [1, 10], unknown="miss")


def test_it_does_no_worse_than_the_counts_on_trips():
    trips = dh.read_sequences(data_path("us-itineraries.txt"))
    events = [(trip[at - 2 : at], trip[at]) for trip in trips[1::2] for at in range(2, len(trip))]
    learned, counts = dh.learn_reference(trips[::2]), dh.from_sequences(trips[::2])
    assert rates(learned, events)[10] >= rates(counts.with_backoff(), events)[10]


def test_the_counts_are_chosen_where_the_learned_law_is_wrong(monkeypatch):
    monkeypatch.setattr(_learning, "learn", lambda *_: Parameters(np.ones(6), 0, 1, 9, 0))
    rounds = [[(start + 7 * step) % 30 for step in range(12)] for start in range(30)]
    H = dh.learn_reference(rounds, order=1)
    assert H.graph["learned"]["chosen"] != "learned"
    assert rates(H, [([v], (v + 7) % 30) for v in range(30)])[1] == 1


def test_hits_share_a_place_among_ties():
    scores = np.array(
        [[3, 2, 1] + [0] * 17, [1, 1, 1, 1] + [0] * 16, [1] * 20, [3, 2, 1] + [0] * 17]
    )
    first, in_ten = np.array([[1, 1 / 4, 1 / 20, 0], [1, 1, 1 / 2, 7 / 17]])
    assert_allclose(_learning._hits(scores, np.array([0, 1, 5, 9])), (first + in_ten) / 2)


def with_smoother(name, lists, monkeypatch):
    """The weights by tail and head, if that smoother is chosen."""
    monkeypatch.setattr(_learning.Smoothers, "best", lambda *_: name)
    H = dh.learn_reference(lists)
    return {(tuple(sorted(tail)), *head): w for tail, head, w in H.hyperedges(data="weight")}


def test_each_smoother_gives_the_weights_of_its_definition(monkeypatch):
    lists = np.random.default_rng(0).integers(6, size=(4, 15)).tolist()
    counts = Counter(
        (tuple(sorted(w[:2])), w[2]) for s in lists for w in zip(s, s[1:], s[2:], strict=False)
    )
    seen = Counter(tail for tail, _ in counts.elements())
    assert with_smoother("counts", lists, monkeypatch) == pytest.approx(counts)
    learned = with_smoother("learned", lists, monkeypatch)
    for size in (1, 10, 100):
        blend = {
            (tail, j): (counts[tail, j] * seen[tail] + size * w) / (seen[tail] + size)
            for (tail, j), w in learned.items()
        }
        assert with_smoother(f"blend of {size}", lists, monkeypatch) == pytest.approx(blend)
    walk = dh.from_sequences(lists).with_backoff().random_walk()
    for (tail, j), weight in with_smoother("with_backoff", lists, monkeypatch).items():
        assert weight / seen[tail] == pytest.approx(walk.as_dict(walk.transition(tail))[j])


@pytest.mark.parametrize(
    ("wins", "losses", "chosen"), [(1, 0, "learned"), (5, 3, "learned"), (6, 2, "counts")]
)
def test_another_smoother_must_win_by_a_standard_error(wins, losses, chosen, monkeypatch):
    names = iter(["learned", *_learning._BLENDS, "with_backoff"])

    def hits(_, nexts):
        name, at = next(names), np.arange(len(nexts))
        return at < wins if name == "counts" else (wins <= at) & (at < wins + losses)

    monkeypatch.setattr(_learning, "_hits", hits)
    assert dh.learn_reference([list("abc") * 30]).graph["learned"]["chosen"] == chosen


def test_the_table_of_nearby_items_is_guarded(monkeypatch):
    monkeypatch.setattr(dh.config, "max_dense_bytes", 100 * 30**2 - 1)  # 100 bytes for each pair
    with pytest.raises(dh.DiHypergraphError, match="table of nearby items"):
        dh.learn_reference([list(range(30)) * 20], top=1)


def test_one_in_five_short_sequences_and_the_ends_of_long_ones_are_held_out():
    sizes = np.array([3] * 5 + [10])
    early = _learning._early(Ragged.from_sizes(sizes, np.zeros(25, int)), 2)
    assert early.tolist() == [True] * 12 + [False] * 3 + [True] * 8 + [False] * 2


def test_of_the_smoothers_that_win_clearly_the_one_with_most_hits_is_chosen(monkeypatch):
    wins = iter([0, 4, 2, 9, 5, 3])  # of the learned law, three blends, the counts and back-off
    monkeypatch.setattr(_learning, "_hits", lambda _, nexts: np.arange(len(nexts)) < next(wins))
    assert dh.learn_reference([list("abc") * 30]).graph["learned"]["chosen"] == "blend of 1"


def test_smoothers_are_judged_on_the_events_whose_tail_was_counted(monkeypatch):
    judged = []
    monkeypatch.setattr(_learning, "_hits", lambda _, nexts: judged.append(len(nexts)) or 0)
    dh.learn_reference([list("abcdefghijkl" + "bxy")], order=1)  # from l, b and x, only b was
    assert set(judged) == {1}


def test_the_learned_law_is_the_formula_that_was_fitted(monkeypatch):
    """With the lifts switched off, a head has the weight popularity² × e^repeat × (1 + count)."""
    chosen = Parameters(np.ones(6), power=0.0, popularity=2.0, repeat=1.0, exact=1.0)
    monkeypatch.setattr(_learning, "learn", lambda *_: chosen)
    found = with_smoother("learned", [list("abacab")], monkeypatch)
    expected = np.array([4, 3, 2]) ** 2 * np.exp([1, 1, 0]) * [2, 1, 2]  # after a and b
    assert_allclose([found[("a", "b"), v] for v in "abc"], 2 * expected / expected.sum())
