"""The error bound of an iterative solve, against a closed form."""

import numpy as np
import pytest
import scipy.sparse as sp

from dihypergraph.numerics._refinement import Refinement


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("sloppiness", [0.3, 1e-3])
def test_the_error_bound_holds_and_is_not_far_off(scale, sloppiness):
    """State i leads to i + 1, and the last one leaks, so the times are 3, 2 and 1."""
    system = Refinement(
        sp.csr_array(np.eye(3, k=1)), np.array([0, 0, 1.0]), np.full(3, scale), False
    )
    inverse = (1 - sloppiness) * np.triu(np.ones((3, 3)))
    assert system.improve(lambda rhs: inverse @ rhs, 0.5)
    error = np.abs(system.x / (scale * np.array([3, 2, 1])) - 1).max()
    assert error <= system.error < 30 * error
