"""Rows of different lengths."""

import numpy as np
import pytest

from dihypergraph.numerics._ragged import Ragged, has_unequal_values


@pytest.mark.parametrize(
    ("values", "expected"), [([2, 2, 3], False), ([1, np.nan, 3], False), ([2, 1, 2], True)]
)
def test_values_are_unequal_only_within_a_row(values, expected):
    rows = Ragged.from_sizes(np.array([2, 1]), np.arange(3), np.array(values, float))
    assert has_unequal_values(rows) is expected
