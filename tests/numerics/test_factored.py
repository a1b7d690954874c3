"""Matrices that are held as sums of products."""

import numpy as np
import scipy.sparse as sp
from numpy.testing import assert_allclose

from dihypergraph.numerics._factored import Factored


def test_a_sum_of_products_against_its_dense_form():
    rng = np.random.default_rng(0)
    A, B, C, D, E, F = (
        rng.random(shape) for shape in [(5, 4), (5, 2), (2, 4), (5, 3), (3, 4), (5, 4)]
    )
    a, b, c, d, e, f = map(sp.csr_array, (A, B, C, D, E, F / 10))
    M, dense = Factored(((a,), (b, c), (d, e)), ((f,),)), A + B @ C + D @ E - F / 10
    weights = rng.random(5)
    assert_allclose(M.gram(weights).toarray(), dense.T @ np.diag(weights) @ dense)
    assert (M.hubs, M.stored) == (2 + 3, 85)
    assert_allclose(Factored.of(a).squared().apply(np.eye(4)), A**2)
