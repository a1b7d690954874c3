"""Merging hypergraphs from sequences, and their smoothing."""

from collections import Counter, defaultdict
from itertools import combinations_with_replacement

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.awkward import members
from tests.problems import build

sequences = st.lists(st.lists(st.sampled_from("dcbea"), max_size=12), max_size=4)


def weights(H):
    assert H.merge_duplicates().number_of_edges() == H.number_of_edges()
    return {(tuple(sorted(tail)), head): weight for tail, (head,), weight in members(H)}


def windows(lists, order):
    return Counter(
        (tuple(sorted(s[t - order : t])), s[t]) for s in lists for t in range(order, len(s))
    )


@given(sequences, st.integers(1, 3))
def test_windows(lists, order):
    H = dh.from_sequences(lists, order)
    assert weights(H) == windows(lists, order)
    assert set(H) == {item for sequence in lists for item in sequence}


@given(sequences, st.integers(1, 3), st.integers(1, 4), st.sampled_from(["seen", "all"]))
def test_backoff(lists, order, top, tails):
    H, own, borrowed = dh.from_sequences(lists, order), defaultdict(Counter), defaultdict(Counter)
    for (tail, head), number in windows(lists, order).items():
        own[tail][head] += number
        for member in set(tail):
            borrowed[member][head] += number
    rows = {
        v: sorted(c.items(), key=lambda pair: (-pair[1], pair[0]))[:top]
        for v, c in borrowed.items()
    }
    expected = Counter()
    for tail in list(own) if tails == "seen" else combinations_with_replacement(sorted(H), order):
        for row in (own[tail].items(), *(rows.get(member, []) for member in tail)):
            for head, number in row:
                expected[tail, head] += number / sum(n for _, n in row)
    assert weights(H.with_backoff(top, tails)) == pytest.approx(expected)


def test_backoff_keeps_the_share_of_each_tail_size():
    H = dh.DiHypergraph([(0, 1, {"weight": 3}), ([0, 1], 2)]).with_backoff()
    totals = [sum(w for *_, w in members(H.select(r))) for r in (1, 2)]
    assert totals[0] / totals[1] == pytest.approx(3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dh.from_sequences(["ann", "bob"]), "list of lists"),
        (lambda: dh.from_sequences([[1, None]]), "None"),
        (lambda: dh.from_sequences([[1, 2]], order=0), "order"),
        (lambda: dh.DiHypergraph([(0, [1, 2])]).with_backoff(), "select"),
        (lambda: dh.from_sequences([range(3000)], 4).with_backoff(tails="all"), "tails='seen'"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        call()


def test_back_off_of_weights_near_the_largest_float():
    def law(large):
        edges = [([0, 1], 2, {"weight": large}), ([0, 2], 2, {"weight": large}), ([0, 0], 1)]
        return dh.DiHypergraph(edges).with_backoff().random_walk().transition([0, 0])

    assert_allclose(law(1.5e308), law(1e100))
    assert_allclose(law(1e100), [0, 1 / 3, 2 / 3], atol=1e-12)  # its own row, and twice node 0's


def test_back_off_where_a_sum_of_weights_would_overflow():
    H = build(3, [([0, 1], [2], 1.5e308), ([0, 1], [0], 0.5e308), ([0, 0], [1], 1)])
    assert_allclose(H.with_backoff().random_walk().transition([0, 1]), [0.25, 0, 0.75], atol=1e-12)
    tiny = build(3, [([0, 1], [2], 1e-320)])
    assert_allclose(tiny.with_backoff().random_walk().transition([0, 1]), [0, 0, 1])


def test_back_off_keeps_the_share_of_each_tail_size():
    H = build(3, [([0], [1], 1), ([1], [2], 2), ([0, 1], [2], 4), ([1, 2], [0], 5)]).with_backoff()
    assert H.select(tail_size=2).size("weight") / H.size("weight") == pytest.approx(9 / 12)
