"""A sparse view of one layer as a tensor, and a hypergraph's live adjacency tensors."""

import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import build, random_edges, seeds, shape_sets


@settings(max_examples=60)
@given(seeds, shape_sets, st.booleans())
def test_every_form_matches_the_definition(seed, shapes, normalized):
    rng, n = np.random.default_rng(seed), 4
    edges = random_edges(rng, n, shapes, tails=3)
    for (r, s), view in build(n, edges).adjacency_tensors(normalized).items():
        A = np.zeros((n,) * (r + s))
        for tail, head, weight in edges:
            heads = set(permutations(head))
            for index in (t + h for t in set(permutations(tail)) for h in heads):
                if (len(tail), len(head)) == (r, s):
                    A[index] += weight / len(heads)
        if normalized:
            totals = A.sum(axis=tuple(range(r, r + s)), keepdims=True)
            A /= np.where(totals, totals, 1)
        assert (view.shape, view.nnz) == (A.shape, np.count_nonzero(A))
        assert_allclose(np.asarray(view), A)
        assert_allclose(view.to_coo().toarray(), A)
        for index in np.argwhere(A)[::5]:
            assert view[tuple(index)] == pytest.approx(A[tuple(index)])
        vectors = rng.normal(size=(r, n))
        for v in vectors:
            A = np.tensordot(v, A, 1)
        assert_allclose(view.contract(*vectors), A.reshape(n, -1).sum(axis=1), atol=1e-11)


def test_the_view_follows_edits():
    H = dh.DiHypergraph([("a", "b"), ("a", "c")])
    A = H.adjacency_tensor()
    assert A["a", "b"] == 0.5
    H.edges[0]["weight"] = 3
    assert A["a", "b"] == 0.75
    H.remove_node("a")
    assert (A.shape, A.nnz, A["b", "c"], np.asarray(A).any()) == ((2, 2), 0, 0, False)
    assert A.contract([1, 1]).tolist() == [0, 0]


def test_a_huge_tensor_is_usable_but_never_dense():
    A = dh.DiHypergraph([(range(30), 30)]).adjacency_tensor()
    assert A.nnz == math.factorial(30)
    assert A[(*range(29, -1, -1), 30)] == 1
    with pytest.raises(dh.DiHypergraphError, match="to_coo"):
        np.asarray(A)
    with pytest.raises(dh.DiHypergraphError, match="contract"):
        A.to_coo()


def test_the_layer_must_be_clear():
    with pytest.raises(dh.DiHypergraphError, match=r"\(1, 1\), \(1, 2\)"):
        dh.DiHypergraph([(0, 1), (0, [1, 2])]).adjacency_tensor(1)


def test_a_layer_by_its_order():
    H = dh.DiHypergraph([(0, 1), (0, [1, 2]), ([0, 1], 2), ([0, 1, 2], 0)])
    for tensor in (H.adjacency_tensor, H.random_walk().transition_tensor):
        assert tensor(k=4)[2, 0, 1, 0] == tensor(k=2)[0, 1] / tensor(1, 1)[0, 1] == 1
        assert_allclose(tensor(k=3, head_size=1), tensor(2, 1))
        with pytest.raises(dh.DiHypergraphError, match=r"Several.*k=3.*: \(1, 2\), \(2, 1\)\.$"):
            tensor(k=3)
        with pytest.raises(dh.DiHypergraphError, match=r"No layers.*k=5.*\(1, 1\).*\(3, 1\)"):
            tensor(k=5)
