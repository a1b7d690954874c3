import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import paper
from tests.awkward import contents, hypergraphs, members
from tests.problems import build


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


@pytest.mark.parametrize("rows", ["edges", "incidences"])
@given(H=hypergraphs(names=("colour", "size")))
def test_pandas_round_trip(rows, H):
    with warnings.catch_warnings(action="ignore"):
        back = dh.from_pandas(H.to_pandas(rows))
    assert members(back) == members(H)
    for key, other in zip(H.edges, back.edges, strict=True):
        assert repr(key) == repr(other)
        assert back.edges[key] == {n: v for n, v in H.edges[key].items() if v is not None}


def test_a_table_shows_direction_and_names_its_losses():
    H = dh.DiHypergraph([("a", ["b", "c"])])
    H.add_node("alone", age=3)
    with pytest.warns(dh.DiHypergraphWarning, match=r"isolated nodes \('alone'\).*'age'"):
        table = H.to_pandas("incidences")
    assert table.set_index("node")["direction"].to_dict() == {"a": "tail", "b": "head", "c": "head"}


def test_walk_exports():
    walk = build(8, paper.TRIPLES).broadcast_merw(paper.BROADCAST_P)
    table = walk.to_pandas()
    assert_allclose(
        table["reference"], [1 / 4 if t in ((3,), (5,)) else 1 / 3 for t in table["tail"]]
    )
    assert table["probability"].iloc[-1] == pytest.approx(2 * 0.061, abs=1e-3)
    assert walk.to_networkx()[5][1]["weight"] == pytest.approx(0.061, abs=5e-4)
    assert not walk.to_networkx().has_edge(1, 5)
