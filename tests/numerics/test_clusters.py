"""k-means on blobs whose best clustering is known."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from dihypergraph.numerics._clusters import _spread_out, k_means


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_the_starts_fall_one_in_each_blob(scale):
    rng = np.random.default_rng(0)
    blob = np.repeat(range(12), [200] + [3] * 11)
    points = scale * (rng.normal(size=(12, 5))[blob] + rng.normal(0, 1e-3, (len(blob), 5)))
    starts = _spread_out(points, 12, rng)
    assert sorted(blob[cdist(starts, points).argmin(axis=1)]) == list(range(12))
    assert len(set(zip(blob, k_means(points, 12, rng), strict=True))) == 12


def test_the_least_sum_of_squares_wins_and_not_the_least_radius():
    points = np.repeat([0.0, 1, 6], [100, 100, 1])[:, None]
    labels = k_means(points, 2, np.random.default_rng(0))
    assert labels[0] != labels[100] == labels[200]
