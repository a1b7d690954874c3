"""Predictions for many tails, against each tail's whole law."""

import numpy as np
import pytest

import dihypergraph as dh
from dihypergraph.walks import _predicting

H = dh.random_dihypergraph(12, {(1, 3): 14, (2, 1): 60}, seed=0)
OPTIONS = [
    {},
    {"dangling": "stay"},
    {"dangling": "backoff"},
    {"teleport": 0.6, "personalization": np.arange(12) % 5},
]


@pytest.mark.parametrize("top", [1, 3, 20])
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_each_list_is_the_top_of_its_law(options, top, monkeypatch):
    monkeypatch.setattr(_predicting, "BLOCK", 100)
    walk, rng = H.random_walk(**options), np.random.default_rng(0)
    tails = [rng.integers(12, size=rng.integers(1, 3)).tolist() for _ in range(40)]
    exclude = [set(rng.integers(14, size=rng.integers(9)).tolist()) for _ in tails]
    for given in (exclude, None):
        for at, found in enumerate(walk.predict_many(tails, top, given)):
            law = enumerate(walk.transition(tails[at]).tolist())
            pairs = [(v, x) for v, x in law if x and not (given and v in exclude[at])]
            assert found == sorted(pairs, key=lambda pair: -pair[1])[:top]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_hit_rate_leaves_the_excluded_out_of_the_ranking(options):
    walk, rng = H.random_walk(**options), np.random.default_rng(1)
    events = [(rng.integers(12, size=2).tolist(), int(rng.integers(13))) for _ in range(60)]
    exclude = [set(rng.integers(12, size=4).tolist()) for _ in events]
    by_label = average = 0
    for (tail, following), seen in zip(events, exclude, strict=True):
        law = {v: x for v, x in enumerate(walk.transition(tail).round(13)) if v not in seen}
        if following in law:
            by_label += following in sorted(law, key=lambda v: -law[v])[:3]
            above, tied = (
                sum(test(x, law[following]) for x in law.values())
                for test in (np.greater, np.equal)
            )
            average += np.clip((3 - above) / tied, 0, 1)
    for ties, hits in (("label", by_label), ("average", average)):
        found = dh.hit_rate(walk, events, 3, ties, unknown="miss", exclude=exclude)
        assert found == {3: pytest.approx(hits / 60)}


def test_refusals():
    walk = H.random_walk()
    assert walk.predict_many([]) == []
    with pytest.raises(dh.DiHypergraphError, match=r"\[nodes\] \* 2"):
        walk.predict_many([0, 1], exclude={2, 3})
    with pytest.raises(dh.DiHypergraphError, match="for each event"):
        dh.hit_rate(walk, [(0, 1)], exclude=[[1], [2]])
    with pytest.raises(dh.DiHypergraphError, match="has size 0"):
        walk.predict_many([0, []])
    with pytest.raises(dh.DiHypergraphError, match="Lower top"):
        walk.predict_many([0] * 2_000_000)
    with pytest.warns(dh.DiHypergraphWarning, match="Check their type"):
        walk.predict_many([0], exclude=[["1"]])


def test_the_first_node_alone_may_be_excluded():
    walk = dh.DiHypergraph([("a", ["a", "b"])]).random_walk()
    assert [node for node, _ in walk.predict_many(["a"], exclude=[["a"]])[0]] == ["b"]
