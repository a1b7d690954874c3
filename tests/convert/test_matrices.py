"""To and from tensors and matrices."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import paper
from tests.awkward import contents, members


@pytest.mark.parametrize("form", [np.asarray, sp.coo_array, np.ndarray.tolist])
def test_the_papers_tensor_goes_in_directly(form):
    H = dh.from_adjacency_tensor(form(paper.MERGE_TENSOR), 2)
    assert members(H) == [(tuple(t), tuple(h), w / 2) for t, h, w in paper.MERGES]
    assert H.merge_merw(paper.MERGE_P).contraction_bound() == pytest.approx(1.689073, abs=5e-7)


def test_a_tensor_view_gives_its_hypergraph_back():
    H = dh.DiHypergraph([(["a", "b"], ["b", "c", "c"], {"weight": 3})])
    back = dh.from_adjacency_tensor(H.adjacency_tensor(normalized=False), 2)
    assert members(back) == members(H)


def test_incidence_matrices():
    H = dh.DiHypergraph([("a", ["b", "c", "c"]), ([], "a")])
    H.add_node("d")
    tails, heads = H.to_incidence_matrices()
    assert tails.toarray().T.tolist() == [[1, 0, 0, 0], [0, 0, 0, 0]]
    assert heads.toarray().T.tolist() == [[0, 1, 2, 0], [1, 0, 0, 0]]
    assert contents(dh.from_incidence_matrices(tails, heads, nodes=H, keys=H.edges)) == contents(H)


def test_stoichiometry():
    S = pd.DataFrame({"burn": [-2, -1, 2], "leak": [0, -0.5, 0]}, index=["H2", "O2", "H2O"])
    with pytest.warns(dh.DiHypergraphWarning, match="fractional"):
        H = dh.from_stoichiometric_matrix(S, pd.Series({"leak": False, "burn": True}))
    assert list(H.edges) == ["burn", "leak", "burn_reverse"]
    assert (H.tail("burn"), H.head("burn_reverse")) == (("H2", "H2", "O2"),) * 2
    assert_allclose(H.to_stoichiometric_matrix().toarray(), np.c_[S, -S["burn"]])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dh.from_adjacency_tensor(np.ones((2, 3)), 1), "one length"),
        (lambda: dh.from_adjacency_tensor(np.ones((2, 2)), 2), "tail_size"),
        (lambda: dh.from_adjacency_tensor([[0, -1], [0, 0]], 1), r"A\[0, 1\]"),
        (lambda: dh.from_adjacency_tensor([["a"]], 1), "real numbers"),
        (lambda: dh.from_incidence_matrices([[0.5]], [[1]]), "count members"),
        (lambda: dh.from_incidence_matrices([[1e12]], [[1]]), "repeated members"),
        (lambda: dh.from_incidence_matrices([[1, 1]], [[1]]), "same rows"),
        (lambda: dh.from_stoichiometric_matrix([[1, 1]], [True]), "2 reactions"),
        (lambda: dh.from_pandas(pd.DataFrame({"a": [1]})), "'tail'"),
        (lambda: dh.from_pandas(pd.DataFrame({"tail": [1], "head": [[np.nan]]})), "Row 0"),
        (lambda: dh.from_pandas(pd.DataFrame({"tail": [1], "head": [1]}), weight="w"), "'w'"),
        (lambda: dh.from_pandas(pd.DataFrame({"edge": 1, "node": [1], "direction": "up"})), "'up'"),
        (lambda: dh.DiHypergraph([(0, 1, {"tail": 1})]).to_pandas(), "'tail'"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        call()


def test_a_hypergraph_from_a_tensor_for_each_order():
    A2, A3 = np.zeros((3, 3)), np.zeros((3, 3, 3))
    A2[0, 1], A3[0, 1, 2] = 2, 6
    for size, third in (("tail_size", ("a", "bc", 6)), ("head_size", ("ab", "c", 3))):
        H = dh.from_adjacency_tensor(
            {2: A2, 3: A3, 4: np.zeros([3] * 4)}, nodes=["a", "b", "c"], **{size: 1}
        )
        rows = [("".join(H.tail(e)), "".join(H.head(e)), H.edges[e]["weight"]) for e in H.edges]
        assert rows == [("a", "b", 2), third]
        back = dh.from_adjacency_tensor(H.adjacency_tensors(normalized=False))
        assert members(back) == members(H)


@pytest.mark.parametrize(
    ("A", "sizes", "message"),
    [
        ({3: np.ones((2, 2, 2))}, {}, r"Several.*\(1, 2\), \(2, 1\)"),
        ({2: np.eye(2)}, {"tail_size": 2}, r"No layers.*\(1, 1\)"),
        ({3: np.ones((2, 2, 2))}, {"tail_size": 1, "head_size": 1}, "No layers"),
        ({3: np.eye(2)}, {"tail_size": 1}, r"A\[3\] has 2 axes"),
        ({2: np.eye(2), 3: np.ones((3, 3, 3))}, {"head_size": 1}, "length 2, 3"),
        ({2: -np.eye(2)}, {}, r"A\[2\]\[0, 0\] is -1"),
        ({}, {"tail_size": 1}, "at least one"),
    ],
)
def test_tensors_that_fit_no_shape(A, sizes, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        dh.from_adjacency_tensor(A, **sizes)


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"b": [1, 0], "a": [0, 0]}, ["a", "b"]),
        pd.crosstab(pd.Series(["a"]), pd.Series(["b"])),
        pd.DataFrame({"a": [0, 0], "b": [1, 0]}),
        pl.DataFrame({"from": ["b", "a"], "a": [0, 0], "b": [0, 1]}),
    ],
)
def test_a_table_is_a_matrix_by_its_labels(table):
    assert list(dh.from_adjacency_tensor(table, 1).hyperedges) == [(("a",), ("b",))]
    ordered = dh.from_adjacency_tensor(table, 1, nodes=["b", "a"])
    assert (list(ordered), list(ordered.hyperedges)) == (["b", "a"], [(("a",), ("b",))])


def test_a_header_that_a_file_made_text():
    table = pd.DataFrame({"7": [0, 0], "5": [0, 1]}, [5, 7])
    assert list(dh.from_adjacency_tensor(table, 1).hyperedges) == [((7,), (5,))]


def test_matrices_take_the_keys_and_weights_that_are_given():
    S = dh.from_stoichiometric_matrix([[-1, 1], [1, -1]], keys=["out", "back"])
    assert (S.head("out"), S.head("back")) == ((1,), (0,))
    H = dh.from_incidence_matrices(
        [[1, 0], [0, 1]], [[0, 1], [1, 0]], keys=["out", "back"], edge_weights=[2, 5]
    )
    assert dict(H.edges(data="weight")) == {"out": 2, "back": 5}
    assert (H.head("out"), H.head("back")) == ((1,), (0,))


@pytest.mark.parametrize(
    ("tails", "options", "message"),
    [
        ([[1, 0], [1]], {}, "differ in length"),
        (np.ones((2, 2, 2)), {}, "must be a matrix"),
        (np.eye(2), {"keys": ["abc"]}, "keys has 1 labels, but 2 are needed"),
    ],
)
def test_misshapen_incidence_matrices(tails, options, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        dh.from_incidence_matrices(tails, np.eye(2), **options)


def test_a_tensor_of_zeros_keeps_its_nodes():
    H = dh.from_adjacency_tensor(np.zeros((2, 2, 2)), 1, nodes=["a", "b"])
    assert (list(H), len(H.edges)) == (["a", "b"], 0)


def test_numbered_columns_follow_the_labels_of_the_rows():
    H = dh.from_adjacency_tensor(pd.DataFrame([[0, 2], [3, 0]], ["b", "a"]), 1)
    assert [(H.tail(k), H.head(k), w) for k, w in H.edges(data="weight")] == [
        (("b",), ("a",), 2),
        (("a",), ("b",), 3),
    ]


def test_one_labelled_incidence_matrix_and_flags_that_are_no_flags():
    tails = pd.DataFrame([[1], [0]], ["a", "b"], ["e"])
    assert list(dh.from_incidence_matrices(tails, [[0], [1]]).hyperedges) == [(("a",), ("b",))]
    with pytest.raises(dh.DiHypergraphError, match="reversible"):
        dh.from_stoichiometric_matrix([[-1, 1], [1, -1]], [1, 2])


def test_a_vector_is_no_tensor():
    with pytest.raises(dh.DiHypergraphError, match=r"\(3,\)"):
        dh.from_adjacency_tensor(np.ones(3), 1)


@pytest.mark.parametrize("margin", ["row", "column"])
def test_a_margin_on_one_side_only_is_left_out(margin):
    table = pd.DataFrame([[1, 2], [3, 4], [4, 6]], ["a", "b", "All"], ["a", "b"])
    table = table if margin == "row" else table.T
    with pytest.warns(dh.DiHypergraphWarning, match="'All' is the sum of the others"):
        assert dh.from_adjacency_tensor(table, 1).size("weight") == 10


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([[1, 2, 3], [3, 4, 7], [4, 6, 11]], ["a", "b", "c"]),
        ([[1, 2, 3], [3, 4, 7], [5, 6, 11]], ["a", "b", "c"]),
        ([[1, 2, 3], [3, 4, 7], [4, 6, 10]], [0, 1, 2]),
        ([[1, 1], [1, 1]], ["a", "b"]),
    ],
)
def test_tables_that_only_resemble_one_with_margins(values, labels):
    H = dh.from_adjacency_tensor(pd.DataFrame(values, labels, labels), 1)
    assert H.size("weight") == np.sum(values)
