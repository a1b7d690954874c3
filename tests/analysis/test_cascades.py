"""Cascades against a closed form, and against the exact chain on the sets of reached nodes."""

from collections import Counter, defaultdict
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import dihypergraph as dh
from dihypergraph.analysis import _cascades

EDGES = [
    ("a", {"b": 1, "c": 0}, {"weight": 3}),
    ("a", {"a": 5, "c": 1}),
    ("a", "e", {"weight": 0}),
    (["a", "a"], "d"),
    (["a", "a"], "a", {"weight": 4}),
    (["a", "b"], {"c": 1, "e": 2}),
    (["a", "b"], "b", {"weight": 2}),
    (["b", "c", "d"], ["b", "c", "d"]),
    (["c", "d"], "e"),
    (["c", "d"], "a"),
]
OPTIONS = [
    {},
    {"teleport": 0.4},
    {"dangling": "backoff"},
    {"dangling": "stay"},
    {"member_weight": "weight"},
    {"pivot": "any"},
    {"pivot": "any", "self_loops": False, "member_weight": "weight", "teleport": 0.2},
]


def draws_of(H, walk, options):
    """For each context, the chance of each set of nodes that a draw reaches."""
    found = defaultdict(Counter)
    for label, chance in walk.probabilities.items():
        key, tail = (label[1], label[:1]) if "pivot" in options else (label, H.tail(label))
        head = [
            v
            for v, side, attrs in H.incidences(key)
            if side == "head" and (attrs.get("weight", 1) or "member_weight" not in options)
        ]
        found[tuple(sorted(tail))][frozenset(head)] += chance
    for own in found.values():
        own[frozenset()] = max(1 - own.total(), 0)
    return found


def exact_laws(draws, start, rounds, attempts):
    """The law of the reached set after each round. A state holds the sets of the latest rounds."""
    law = {(frozenset(),) * (attempts or 0) + (frozenset(start),): 1.0}
    for _ in range(rounds):
        later = Counter()
        for state, chance in law.items():
            spent = state[0] if attempts else frozenset()
            active = [
                own.items()
                for c, own in draws.items()
                if set(c) <= state[-1] and not set(c) <= spent
            ]
            for outcome in product(*active):
                reached = state[-1].union(*(head for head, _ in outcome))
                later[*state[1:], reached] += chance * np.prod([x for _, x in outcome])
        law, sets = later, Counter()
        for state, chance in law.items():
            sets[state[-1]] += chance
        yield sets


@pytest.mark.parametrize("attempts", [None, 1, 2])
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_reached_sets_follow_the_exact_chain(options, attempts):
    H, runs = dh.DiHypergraph(EDGES), 20_000
    walk = H.random_walk(**options)
    found = walk.cascade("a", 4, runs=runs, attempts=attempts, seed=0)
    bits = 2 ** np.arange(len(H))
    for now, law in enumerate(exact_laws(draws_of(H, walk, options), "a", 4, attempts), 1):
        expected = np.zeros(2 ** len(H))
        for reached, chance in law.items():
            expected[bits @ [v in reached for v in H]] += chance
        seen = np.bincount((found.times <= now) @ bits, minlength=len(expected)) / runs
        assert (np.abs(seen - expected) <= 5 * np.sqrt(expected / runs) + 1e-12).all()


@pytest.mark.parametrize("batch", [50, 500_000])
def test_a_hub_collects_coupons(batch, monkeypatch):
    monkeypatch.setattr(_cascades, "_BATCH", batch)
    k, runs = 6, 400 if batch == 50 else 20_000
    walk = dh.DiHypergraph(("hub", leaf) for leaf in range(k)).random_walk()
    needed = walk.cascade("hub", 10**9, runs=runs, seed=1).rounds_to(1)
    assert needed.mean() == pytest.approx(
        k * sum(1 / j for j in range(1, k + 1)), abs=25 / runs**0.5
    )


def test_in_the_long_run_it_reaches_what_is_b_reachable():
    H = dh.random_dihypergraph(60, {(1, 2): 50, (2, 2): 60}, seed=3)
    found = H.random_walk().cascade(range(8), 10**9, runs=3, seed=0)
    reachable = H.b_reachable(range(8))
    assert 10 < len(reachable) < 60
    assert_array_equal(np.isfinite(found.times), [[v in reachable for v in H]] * 3)


def test_a_huge_group_is_listed_once_and_not_for_each_member():
    walk = dh.from_groups([range(100_000), [0, -1]]).random_walk(pivot="any", self_loops=False)
    times = walk.cascade(1, 60, seed=0).times[0]
    assert (times[:-1] <= 1).all()
    assert 2 <= times[-1] <= 60


def test_runs_that_draw_different_shared_heads_do_not_block_each_other():
    tail, heads = list(range(40)), [list(range(40 * k, 40 * k + 40)) for k in (1, 2, 3)]
    walk = dh.DiHypergraph((tail, head) for head in heads).random_walk(pivot="any")
    assert np.isfinite(walk.cascade(0, 1, runs=50, seed=0).times).sum(axis=1).tolist() == [41] * 50
