"""Finding equal rows."""

import numpy as np

from dihypergraph.numerics._grouping import multiset_keys


def test_keys_of_multisets_that_would_overflow_one_integer():
    rows = np.array([[0, 0, 0, 2**20], [0, 0, 0, 2**20], [16, 16, 16, 2**20], [0, 16, 16, 2**20]])
    keys = multiset_keys(np.r_[rows, rows[:1, ::-1]], 2**21)
    assert np.unique(keys, return_inverse=True)[1].tolist() == [0, 0, 2, 1, 0]
