"""Every public argument that takes nodes, a vector or a matrix, with other libraries' arrays.

Each call gives what it gives for a plain list, or the user is told. A sweep compares the two.
"""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.awkward import members

P = np.array([[0.5, 0.1, 0.3, 0.1], [0.2, 0.6, 0, 0.2], [0.3, 0.3, 0, 0.4], [0, 0.5, 0.25, 0.25]])
READ, TOLD = "read", "told"


def chain(A=P):
    return dh.from_adjacency_tensor(A, tail_size=1)


def after(edit):
    def call(value):
        edit(H := chain(), value)
        return H

    return call


def comparable(result):
    if isinstance(result, dh.DiHypergraph):
        return list(result), members(result)
    if isinstance(result, dh.Walk):
        result = result.projected_kernel()
    if sp.issparse(result):
        result = result.toarray()
    return result.round(8).tolist() if isinstance(result, np.ndarray) else result


def outcome(call, value, expected):
    """Whether ``value`` was read as ``expected`` is, or the user was told. Else it fails."""
    with warnings.catch_warnings(action="error", category=dh.DiHypergraphWarning):
        wanted = comparable(call(expected))
        try:
            found = comparable(call(value))
        except (dh.DiHypergraphError, dh.DiHypergraphWarning):
            return TOLD
    assert found == wanted
    return READ


def columns_of(values):
    """One column in each library."""
    return {
        "array": np.array(values),
        "nothing masked": np.ma.masked_array(values),
        "series": pd.Series(values),
        "frame": pd.DataFrame(values),
        "polars series": pl.Series(values),
        "polars frame": pl.DataFrame({"x": values}),
        "arrow array": pa.array(values),
        "arrow table": pa.table({"x": values}),
        "xarray": xr.DataArray(values),
    }


WALK, MERGING = chain().random_walk(), dh.DiHypergraph([([0, 1], 1), ([2, 3], 0)]).random_walk()
OF_NODES = {
    "hitting_times": WALK.hitting_times,
    "committor": lambda nodes: WALK.committor(0, nodes),
    "cascade": lambda nodes: WALK.cascade(nodes, 1, seed=0).times,
    "transition": MERGING.transition,
    "predict": lambda nodes: WALK.predict(0, exclude=nodes),
    "predict_many": lambda nodes: MERGING.predict_many([nodes], exclude=[nodes]),
    "hit_rate": lambda nodes: dh.hit_rate(MERGING, [(nodes, 0)], 1, exclude=[nodes]),
    "steer": lambda nodes: WALK.steer(0, [1, 3], 2, groups=[nodes, [0, 1]]).distributions,
    "subgraph": chain().subgraph,
    "b_reachable": dh.DiHypergraph([(0, 1), (2, 3)]).b_reachable,
    "f_reachable": dh.DiHypergraph([(0, 1), (2, 3)]).f_reachable,
    "shortest_b_hyperpath": lambda nodes: chain().shortest_b_hyperpath(nodes, 0),
    "degree": lambda nodes: dict(chain().degree(nodes)),
    "in_edges": lambda nodes: list(chain().in_edges(nodes)),
    "remove_nodes_from": after(dh.DiHypergraph.remove_nodes_from),
    "draw": lambda nodes: len(
        dh.draw(dh.DiHypergraph([(0, 1), (2, [2, 3])]), around=nodes, ax=Figure().subplots()).lines
    ),
    "edge_subgraph": dh.DiHypergraph([(0, 1), (1, 2), (2, 3), (3, 0)]).edge_subgraph,
}


@pytest.mark.parametrize("name", OF_NODES)
def test_nodes(name):
    call, mask = OF_NODES[name], [False, False, True, True]
    for value in (mask, *columns_of([2, 3]).values(), *columns_of(mask).values()):
        assert outcome(call, value, [2, 3]) == READ, value
    assert outcome(call, pd.Series(mask[::-1], [3, 2, 1, 0]), [2, 3]) == READ
    wide = pd.DataFrame({0: [2, 3], 1: [2, 3]})
    for value in (np.ma.masked_equal([1, 2, 3], 1), np.array(mask[1:]), wide, pl.from_pandas(wide)):
        assert outcome(call, value, [2, 3]) == TOLD, value


def test_masks_whose_meaning_is_in_doubt():
    H = dh.DiHypergraph([(2, 0), (0, 1)])
    with pytest.raises(dh.DiHypergraphError, match=r"mask\.index\[mask\]"):
        H.subgraph(pd.Series([True, False, False]))
    assert list(dh.DiHypergraph([("a", "b")]).subgraph(pd.Series([False, True]))) == ["b"]
    assert list(dh.DiHypergraph([(False, True)]).subgraph([True, True])) == [True]
    H.remove_edges_from(np.array([False, True]))
    assert list(H.edges) == [0]
    with pytest.warns(dh.DiHypergraphWarning, match="True and False"):
        H.add_edge(np.array([False, True, True]), 0)


OF_VECTORS = {
    "step": WALK.step,
    "simulate": lambda q: WALK.simulate(1, q).distributions,
    "steer": lambda q: WALK.steer(q, q, 2).distributions,
    "mixing_curve": lambda q: WALK.mixing_curve(1, q),
    "projected_kernel": MERGING.projected_kernel,
    "stationary_distribution": MERGING.stationary_distribution,
    "as_dict": lambda q: np.array(list(WALK.as_dict(q).values())),
    "p": lambda p: chain().broadcast_merw(p, teleport=0.1),
    "source": lambda q: chain().broadcast_merw("uniform", source=q, teleport=0.1),
    "personalization": lambda v: chain().random_walk(teleport=0.5, personalization=v),
    "contract": lambda v: chain().adjacency_tensor(k=2).contract(v),
    "edge_weights": lambda w: dh.from_arrays([0, 1, 2, 3], [1, 2, 3, 0], edge_weights=w),
    "sent": lambda counts: np.asarray(chain().infer_flows(counts)),
}


@pytest.mark.parametrize("name", OF_VECTORS)
def test_vectors(name):
    call, vector = OF_VECTORS[name], [1.0, 2.0, 4.0, 3.0]
    for kind, value in columns_of(vector).items():
        assert outcome(call, value, vector) == READ or (
            (name == "sent" and "fr" in kind) or "table" in kind
        ), kind
    if name != "edge_weights":
        backwards = pd.Series(vector[::-1], [3, 2, 1, 0])
        for value in (backwards, xr.DataArray(backwards)):
            assert outcome(call, value, vector) == READ
    assert outcome(call, np.ones(4, bool), np.ones(4)) == READ
    hidden = np.ma.masked_equal(vector, 4)
    if name == "as_dict":
        assert np.isnan(call(hidden)[2])
    else:
        assert outcome(call, hidden, vector) == TOLD


COUNTS = np.array([[5, 1, 2], [3, 6, 4], [7, 8, 9]])
OF_MATRICES = {
    "from_adjacency_tensor": chain,
    "from_incidence_matrices": lambda A: dh.from_incidence_matrices(A, A),
    "from_stoichiometric_matrix": dh.from_stoichiometric_matrix,
}


@pytest.mark.parametrize("name", OF_MATRICES)
def test_matrices(name):
    call, frame = OF_MATRICES[name], pd.DataFrame(COUNTS, list("abc"), list("abc"))
    assert outcome(call, np.ma.masked_array(COUNTS, np.eye(3)), COUNTS * (1 - np.eye(3))) == READ
    assert outcome(call, xr.DataArray(COUNTS), COUNTS) == READ
    for value in (xr.DataArray(frame), pl.from_pandas(frame.reset_index())):
        assert outcome(call, value, frame) == READ
    pairs = list("aaabbc"), list("abcbca")
    with pytest.warns(dh.DiHypergraphWarning, match="'All' is the sum of the others"):
        assert comparable(call(pd.crosstab(*pairs, margins=True))) == comparable(
            call(pd.crosstab(*pairs))
        )
    with pytest.warns(dh.DiHypergraphWarning, match="'both' looks like a margin"):
        assert "both" in call(pd.crosstab(*pairs, margins=True, margins_name="both"))


def test_pydatas_sparse_arrays():
    sparse = pytest.importorskip("sparse", reason="it needs numba, which lags behind Python")
    entries = np.indices((3, 3)).reshape(2, -1), COUNTS.ravel()
    for call in OF_MATRICES.values():
        assert (
            outcome(
                call, sparse.COO(*entries, shape=(3, 3), sorted=True, has_duplicates=False), COUNTS
            )
            == READ
        )


def test_a_margin_that_is_no_sum_and_a_node_that_is_no_margin():
    with pytest.warns(dh.DiHypergraphWarning, match="'All' looks like a margin"):
        chain(pd.crosstab(list("aaab"), list("abba"), margins=True, normalize="index"))
    assert list(chain(pd.DataFrame(COUNTS, *[["a", "b", "All"]] * 2))) == ["a", "b", "All"]


def test_the_axes_of_an_xarray_are_matched_by_label():
    A = xr.DataArray(np.zeros((2, 2, 2)), {"i": ["a", "b"], "j": ["b", "a"], "k": ["b", "a"]})
    A.loc["a", "a", "b"] = 3
    assert members(dh.from_adjacency_tensor(A, head_size=1)) == [(("a", "a"), ("b",), 3)]
    with pytest.raises(dh.DiHypergraphError, match="different labels"):
        dh.from_adjacency_tensor(A.assign_coords(k=["x", "y"]), head_size=1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dh.DiHypergraph([[0.9, 0.1], [0.4, 0.6]]), "from_adjacency_tensor"),
        (lambda: dh.DiHypergraph(P), "from_adjacency_tensor"),
        (lambda: dh.DiHypergraph(sp.csr_array(P)), "from_adjacency_tensor"),
        (lambda: dh.from_groups(np.array([[1, 0, 0], [1, 1, 0]])), "from_incidence_matrices"),
        (lambda: dh.from_groups([[0.5, 0, 0], [2, 1, 0]]), "from_incidence_matrices"),
        (lambda: dh.from_groups(sp.eye_array(3)), "from_incidence_matrices"),
        (lambda: dh.from_sequences(pl.DataFrame({"x": ["a"], "y": ["b"]}), 1), r"table\.rows\(\)"),
        (lambda: dh.learn_reference(pd.DataFrame([[0, 1], [1, 0]])), "whole table"),
        (lambda: dh.from_sequences([["a"], ["a", "b", None]]), "Item 2 of sequence 1"),
        (lambda: dh.from_groups([["a", np.nan]]), "Item 1 of group 0"),
        (lambda: dh.from_arrays([0, 1], np.ma.masked_equal([[1, 9], [0, 1]], 9)), "hides 1 value"),
        (lambda: chain().merw(pd.Series(["1", "2", "#DIV/0!", "1"])), "node 2: it is '#DIV/0!'"),
        (lambda: chain().merw(["1", "2", "3", "1"]), "Turn text into numbers"),
        (lambda: WALK.step(pl.LazyFrame({"x": [1, 1, 1, 1]})), "whole table"),
    ],
)
def test_what_would_be_misread_is_told(call, words):
    with pytest.raises((dh.DiHypergraphError, dh.DiHypergraphWarning), match=words):
        call()


def test_lists_that_merely_look_like_matrices():
    assert dh.DiHypergraph([[0, 1], [1, 0]]).number_of_edges() == 2
    assert len(dh.DiHypergraph([(0.5, 1.5), (1.5, 0.5)])) == 2
    assert len(dh.from_groups([[0, 1, 2], [0, 0, 3], [1, 2, 3]])) == 4


@pytest.mark.parametrize("rows", [[[0, 1, 0], [1, 0, 0]], [[0, 0, 0.5], [1, 2, 3]], [[0.5, 1]] * 2])
def test_groups_that_look_like_a_matrix_are_told(rows):
    with pytest.warns(dh.DiHypergraphWarning, match="matrix"):
        dh.from_groups(rows)


@pytest.mark.parametrize("rows", [[[0, 0], [0, 1], [1, 1]], [[0, 1, 1], [1, 0, 1]], [[0, 0, 2]]])
def test_groups_that_do_not_are_read_in_silence(rows):
    assert [set(tail) for tail, _ in dh.from_groups(rows).hyperedges] == list(map(set, rows))


def test_a_margin_under_any_name_is_told_from_two_rows_on():
    labels = ["a", "b", "whole"]
    table = pd.DataFrame([[1, 2, 3], [3, 4, 7], [4, 6, 10]], labels, labels)
    with pytest.warns(dh.DiHypergraphWarning, match="'whole' looks like a margin"):
        dh.from_adjacency_tensor(table, 1)
    assert list(dh.from_adjacency_tensor(pd.DataFrame([[0]], ["All"], ["All"]), 1)) == ["All"]


def test_a_vector_and_a_matrix_of_pydatas_sparse():
    sparse = pytest.importorskip("sparse")
    walk = chain(sparse.COO(P)).random_walk()
    assert_allclose(walk.step(sparse.COO(np.array([0, 1.0, 0, 0]))), P[1])


def test_truth_values_are_nodes_where_some_node_is_one_or_they_stand_among_others():
    assert list(dh.DiHypergraph([(True, False), (False, "a")]).subgraph([False, True])) == [
        True,
        False,
    ]
    assert list(dh.DiHypergraph([(1, "a"), ("a", "b")]).subgraph([True, "a", "a"])) == [1, "a"]
    assert list(dh.DiHypergraph([("a", "a")]).subgraph([True])) == ["a"]


def test_groups_of_numbers_and_text_are_no_matrix():
    assert len(dh.from_groups([[0.5, "a"], [1, "b"]])) == 4


def test_a_sparse_array_whose_gaps_stand_for_ones():
    sparse = pytest.importorskip("sparse")
    assert (
        chain(sparse.COO.from_numpy(np.array([[1, 2], [1, 1]]), fill_value=1)).size("weight") == 5
    )
