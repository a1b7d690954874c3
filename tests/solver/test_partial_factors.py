"""Factors by elimination, beside dense ones."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from dihypergraph.solver._partial_factors import (
    cholesky,
    core_size,
    partial_inverse,
    scaled_inverse,
)


def gram(n, size, rng):
    """Of n hyperedges on n nodes, whose flows span eight orders of magnitude."""
    rows, members = np.arange(n).repeat(size), rng.integers(n, size=n * size)
    A = sp.csr_array((10 ** rng.uniform(-2, 2, n * size), (rows, members)), (n, n))
    return A.T @ A + 1e-3 * sp.eye_array(n)


@pytest.mark.parametrize(("size", "most"), [(1, 1), (3, 700), (40, 1200)])
def test_the_exact_inverse_whatever_the_core(size, most):
    rng = np.random.default_rng(0)
    matrix, x = gram(1200, size, rng), rng.normal(size=1200)
    assert_allclose(cholesky(matrix)(matrix @ x), x, atol=1e-6)
    assert most / 2 < core_size(matrix) <= most


@pytest.mark.parametrize("shift", [1e-2, 10])  # found in the core, and in the first pivots
def test_a_matrix_that_is_not_positive_definite(shift):
    assert cholesky(gram(1200, 3, np.random.default_rng(0)) - shift * sp.eye_array(1200)) is None


def test_the_partial_inverse_of_strongly_linked_pairs_is_exact():
    matrix, x = sp.block_diag([[[1, -0.999], [-0.999, 1]]] * 50), np.arange(100.0)
    assert_allclose(partial_inverse(matrix)(matrix @ x), x, atol=1e-9)


def test_a_scaled_inverse_adds_its_ridge_as_a_share_of_the_diagonal():
    scales, x = np.diag([1e-100, 1, 1e100]), np.array([1e100, 2, 3e-100])
    matrix = scales @ np.array([[2.0, 1, 0], [1, 3, 1], [0, 1, 4]]) @ scales
    solve = scaled_inverse(sp.csr_array(matrix), matrix.diagonal(), 0.5)
    assert_allclose(solve(matrix @ x + 0.5 * matrix.diagonal() * x), x)
