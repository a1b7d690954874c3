"""What the linear solvers do with a singular system."""

import numpy as np
import scipy.sparse as sp

from dihypergraph.numerics._linalg import conjugate_gradients, factorise


def test_conjugate_gradients_without_curvature_give_the_steepest_descent():
    rhs = np.array([1.0, 2])
    assert conjugate_gradients(lambda v: 0 * v, rhs, lambda r: r, lambda r: False, 5)[
        0
    ].tolist() == [1, 2]


def test_a_singular_matrix_has_no_factors():
    assert factorise(sp.csr_array(np.ones((2, 2)))) is None
