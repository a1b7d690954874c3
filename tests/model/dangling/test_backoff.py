"""The contraction bound where dangling tails back off."""

import itertools

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.problems import build


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_where_only_mixed_tails_dangle(seed):
    """A dangling tail can then be farther from a context than any other tail is."""
    rng, n = np.random.default_rng(seed), 3 + seed % 2
    tails = list(itertools.combinations_with_replacement(range(n), 2))
    edges = [
        (tail, [j], rng.random() ** 4)
        for tail in tails
        if (tail[0] == tail[1] and seed % 4) or rng.random() < 0.5
        for j in range(n)
    ]
    # Single tails weigh on the members' laws, and not on the laws of the listed pairs.
    edges += [([v], [rng.integers(n)], 5) for v in range(n)]
    walk = build(n, edges).random_walk({(1, 1): 1e-9, (2, 1): 1}, dangling="backoff")
    laws = [walk.transition(tail) for tail in tails]
    assert walk.contraction_bound() == pytest.approx(pdist(laws, "cityblock").max())


def test_the_sharp_bound_between_two_dangling_tails():
    """The laws of {0, 1} and {0, 2} differ by half as much as those of the nodes 1 and 2."""
    edges = [([v, v], [j], 1 + 100 * (j == v) * (v > 0)) for v in range(3) for j in range(3)]
    walk = build(3, edges).random_walk(dangling="backoff")
    assert walk.contraction_bound(sharp=True) == pytest.approx(100 / 103)
