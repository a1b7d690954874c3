"""The contraction bound where dangling tails stay."""

import itertools

import numpy as np
import pytest

from tests.problems import build


def bounds(edges, n):
    """The sharp bound of a walk on pairs, and the same from all laws."""
    walk = build(n, edges).random_walk(dangling="stay")
    laws = np.array([[walk.transition([i, j]) for j in range(n)] for i in range(n)])
    return walk.contraction_bound(sharp=True), np.abs(laws[:, None] - laws[:, :, None]).sum(3).max()


@pytest.mark.parametrize("seed", range(40))
def test_the_sharp_bound_where_tails_nearly_stay_anyway(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 3
    tails = rng.permutation(list(itertools.combinations_with_replacement(range(n), 2)))
    noise, pull = rng.choice([0.1, 1, 10], 2)
    edges = [
        (tail, [j], noise * rng.random() + pull * tail.count(j))
        for tail in tails[rng.integers(1, len(tails)) :].tolist()
        for j in range(n)
    ]
    found, expected = bounds(edges, n)
    assert found == pytest.approx(expected)
