"""Slices and sums of a view, against its dense form."""

import math
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.model import _slices
from tests.problems import build, random_edges

SHAPES = list(product((1, 2, 3), repeat=2))
OPTIONS = [None, {}, {"dangling": "stay"}, {"dangling": "backoff", "teleport": 0.2}]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_slices_and_sums_equal_those_of_the_dense_form(shape, options, monkeypatch):
    monkeypatch.setattr(_slices, "BLOCK", 40)
    rng, n, k = np.random.default_rng(sum(shape)), 4, sum(shape)
    H = build(n, random_edges(rng, n, [shape, (shape[0], 4)], tails=2))
    if options is None:
        view = H.adjacency_tensor(*shape, normalized=False)
    else:
        view = H.random_walk(**options).transition_tensor(*shape)
    dense = np.asarray(view)
    parts = [0, 1, 3, slice(None), slice(None), slice(1, None, 2), [3, 0, 3], slice(0, 0)]
    for _ in range(15):
        index = tuple(parts[at] for at in rng.integers(len(parts), size=rng.integers(k + 1)))
        index = (..., *index) if rng.random() < 0.3 else index
        assert_allclose(view[index], dense[index], strict=np.ndim(dense[index]) > 0)
        axes = tuple(np.flatnonzero(rng.random(k) < 0.6).tolist())
        assert_allclose(view.sum(axes), dense.sum(axes), strict=True)
    assert np.sum(view) == pytest.approx(dense.sum())
    assert_allclose(view.sum(axis=-1), dense.sum(axis=-1))


def test_axes_go_by_label():
    A = dh.DiHypergraph([([(0, 1)], ["b", "c"]), ("c", ["b", "b"])]).adjacency_tensor()
    assert A[0, 1].tolist() == [[0, 0, 0], [0, 0, 0.5], [0, 0.5, 0]]
    assert A[["c", (0, 1)], "b", "b"].tolist() == [1, 0]
    assert A[np.array([False, False, True]), "b"].tolist() == [[0, 1, 0]]


def test_a_tensor_of_huge_order():
    A = dh.DiHypergraph([(range(30), range(30, 110))]).adjacency_tensor()
    assert A.sum() == pytest.approx(math.factorial(30))
    assert_allclose(A.sum(axis=tuple(range(109))) / A.sum(), [0] * 30 + [1 / 80] * 80)
    with pytest.raises(dh.DiHypergraphError, match="sum over more axes"):
        A[0]
    alike = dh.DiHypergraph([([0] * 20, 1)]).adjacency_tensor()
    assert alike[(0,) * 5].sum() == 1


def test_too_many_orderings_are_refused_at_once(monkeypatch):
    monkeypatch.setattr(_slices, "_MOST_ENTRIES", 11)
    view = build(4, [([0], [1, 2, 3], 1), ([1], [0, 2, 3], 1)]).adjacency_tensor()
    assert view.sum(axis=(0, 1, 2)).sum() == pytest.approx(2)  # 2 heads with 3 members each
    with pytest.raises(dh.DiHypergraphError, match="too many orderings"):
        view.sum(axis=(0, 1))  # and with 6 pairs each
