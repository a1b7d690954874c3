"""The duals of flows, against finite differences and closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from dihypergraph.flows.solving._dual import FlowDual, capacities
from dihypergraph.flows.solving._pairs import PairDual
from dihypergraph.numerics._ragged import Ragged


def duals(epsilon, value):
    """Three senders and two receivers, as the general dual and as a matrix."""
    ends = np.array([[0, 3], [0, 4], [1, 3], [2, 4], [2, 3]])
    members = sp.csr_array((np.full(10, value), ends.ravel(), np.arange(0, 11, 2)))
    stack = SimpleNamespace(b=np.array([1, 2, 2, 3, 2]) / 10, log_a=np.log([1, 2, 3, 4, 5.0]) - 3)
    stack.epsilon, whole = np.array(epsilon, float), Ragged.from_rows(np.arange(5)[None])
    general = FlowDual(members=members, edges=whole, counts=whole, tol=1e-10, **vars(stack))
    return general, PairDual(stack, ends, 3)


THETA = np.random.default_rng(0).normal(size=5)


@pytest.mark.parametrize("epsilon", [[0] * 5, [0, 0, 0, 0.5, 2]])
@pytest.mark.parametrize(("kind", "value"), [(0, 1.0), (0, 2.0), (0, 0.3), (1, 1.0)])
def test_each_form_of_the_hessian_is_the_derivative_of_the_gradient(kind, value, epsilon):
    dual = duals(epsilon, value)[kind]
    dual.hessian(dual.start())  # nothing of an earlier point may be kept
    point = dual.start(THETA)
    changes = [[dual.move(point, h * v).gradient for h in (1e-6, -1e-6)] for v in np.eye(5)]
    expected = np.array([ahead - behind for ahead, behind in changes]) / 2e-6
    hessian = dual.hessian(point)
    assert_allclose([hessian.matvec(v) for v in np.eye(5)], expected, atol=1e-7)
    assert_allclose(hessian.matrix().toarray(), expected, atol=1e-7)
    assert_allclose(hessian.diagonal, expected.diagonal(), atol=1e-7)
    assert_allclose(hessian.outline().diagonal(), expected.diagonal(), atol=1e-7)


@pytest.mark.parametrize("kind", [0, 1])
def test_both_counts_of_a_pair_share_the_step_of_scaling(kind):
    epsilon = np.array([0, 0, 0, 0.5, 2])
    dual = duals(epsilon, 1.0)[kind]
    point = dual.start(THETA)
    assert_allclose(dual.scaling_step(point), np.log(point.wanted / point.received) / (2 + epsilon))


def test_the_error_is_relative_to_what_the_counts_want():
    point = duals([1] * 5, 1.0)[0].start(THETA)
    assert point.error == pytest.approx(
        np.abs(point.received - point.wanted).sum() / point.wanted.sum()
    )


def test_a_hyperedge_carries_at_most_its_least_exact_count():
    assert_allclose(duals([0, 1, 0, 1, 0], 2.0)[0].capacities, [0.05, 0.05, 0, 0.1, 0.1])
    members = sp.csr_array([[1.0, 0], [0, 0], [0, 2]])
    assert capacities(members, np.array([3.0, 4])).tolist() == [3, np.inf, 2]
