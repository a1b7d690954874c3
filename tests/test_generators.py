"""Seeded random hypergraphs, and the paper's examples."""

from collections import Counter

import pytest

import dihypergraph as dh
from tests import paper
from tests.awkward import members
from tests.problems import build


def test_random_hyperedges_are_seeded_distinct_and_uniform():
    H = dh.random_dihypergraph(4, {(1, 2): 24_000}, seed=0)
    counts = Counter(tail + head for tail, head, _ in members(H))
    assert all(len(set(nodes)) == 3 and 880 < number < 1120 for nodes, number in counts.items())
    assert members(dh.random_dihypergraph(4, {(1, 2): 24_000}, seed=0)) == members(H)
    with pytest.raises(dh.DiHypergraphError, match="5 distinct"):
        dh.random_dihypergraph(4, {(2, 3): 1})


def test_planted_communities():
    H = dh.planted_dihypergraph([50, 50], {(1, 1): 10_000}, mixing=0.2, seed=0)
    group = H.nodes(data="community")
    crossing = sum(group[u] != group[v] for (u,), (v,), _ in members(H))
    assert crossing / 10_000 == pytest.approx(0.2 * 50 / 99, abs=0.01)


def test_the_papers_examples():
    assert members(dh.paper_broadcast_example(True)) == members(
        build(8, paper.TRIPLES + paper.PAIRS)
    )
    assert members(dh.paper_merge_example(True)) == members(build(8, paper.MERGES + paper.PAIRS))


def test_the_seed_decides_a_planted_hypergraph():
    first, again, other = (
        list(dh.planted_dihypergraph([10, 10], {(1, 2): 30}, seed=seed).hyperedges)
        for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("sizes", "shapes", "mixing", "message"),
    [
        ([], {(1, 1): 2}, 0.1, "at least one size"),
        ([4, 4], {(1, 1): 2}, 1.01, "mixing from 0 to 1"),
        ([4, 4], {(1, 1): 2}, -0.01, "mixing from 0 to 1"),
        ([4, 4], [(1, 1)], 0.1, "shapes must be like"),
        ([4, 4], {(1, 1): 2, (1, 1, 1): 2}, 0.1, "shapes must be like"),
    ],
)
def test_bad_plans_for_blocks_are_refused(sizes, shapes, mixing, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        dh.planted_dihypergraph(sizes, shapes, mixing)


def test_a_community_may_be_just_large_enough():
    H = dh.planted_dihypergraph([1, 1], {(1, 0): 2}, seed=0)
    assert (len(H), len(H.edges)) == (2, 2)


@pytest.mark.parametrize("example", [dh.paper_broadcast_example, dh.paper_merge_example])
def test_the_p_of_an_example_sums_to_one(example):
    assert sum(p for _, p in example().nodes(data="p")) == pytest.approx(1)


def test_a_random_hypergraph_of_one_node():
    assert list(dh.random_dihypergraph(1, {})) == [0]


def test_a_shape_must_fit_the_smallest_community():
    with pytest.raises(dh.DiHypergraphError, match="needs 3 distinct nodes, but there are only 2"):
        dh.planted_dihypergraph([9, 2], {(1, 2): 5})
