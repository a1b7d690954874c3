"""The counts of all periods as arrays: the matrix A, and each period's b."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.flows.cases import SENT, H, long, wide


@pytest.mark.parametrize("sent", [{"a": 6}, {"a": 6, "b": None}, pd.Series({"a": 6, "b": np.nan})])
def test_a_gap_is_what_missing_says(sent):
    with pytest.raises(dh.DiHypergraphError, match=r"no count for 1 node: 'b'.*missing='zero'"):
        H.infer_flows(sent)
    assert_allclose(np.asarray(H.infer_flows(sent, missing="zero")), [3, 3, 0, 0])
    assert_allclose(np.asarray(H.infer_flows(sent, missing="unknown", total=8)), [3, 3, 1, 1])


def test_known_flows_and_sums_may_differ_by_period():
    known = {"mon": {0: 1, frozenset([1, 2]): 5}}
    flows = H.infer_flows(known=known, total={"mon": 10, "tue": 8})
    assert_allclose(np.asarray(flows.period("mon")), [1, 2.5, 2.5, 4])
    assert_allclose(np.asarray(flows.period("tue")), 2)


def test_weights_member_weights_repeats_and_empty_sides():
    G = dh.DiHypergraph([([], {"a": 3}, {"old": 1}), ([], ["a", "a"], {"old": 4}), ("a", [])])
    assert_allclose(np.asarray(G.infer_flows(received={"a": 9})), [3, 3, 3])
    assert_allclose(np.asarray(G.infer_flows(received={"a": 9}, weight="old")), [1, 4, 1])
    flows = G.infer_flows(received={"a": 10}, member_weight="weight")
    assert_allclose(np.asarray(flows), 2)
    assert (flows.sent, flows.received) == (pytest.approx({"a": 2}), pytest.approx({"a": 10}))


REFUSALS = {
    "nothing": ({}, "Give sent, received, known, total or sums"),
    "negative": ({"sent": {"mon": {"a": -1, "b": 1}}}, "node 'a' in period 'mon' is -1"),
    "text": ({"sent": wide(SENT).replace(5, "five")}, "node 'b' in period 'tue' is 'five'"),
    "infinite": ({"total": {"mon": np.inf}}, "total in period 'mon' is inf"),
    "no node": ({"sent": {"mon": {"a": 1, "z": 1}}}, "'z' in period 'mon'.*no such node"),
    "no key": ({"known": {frozenset([0, 9]): 1}}, "no such key"),
    "twice": ({"sent": pd.concat([long(SENT)] * 2)}, "'a' twice in period 'mon'"),
    "column twice": ({"sent": wide(SENT)[[*"aba"]]}, "'a' twice"),
    "period twice": ({"sent": pd.concat([wide(SENT)] * 2)}, "period 'mon' twice"),
    "no label": ({"total": {None: 1}}, "None as a period"),
    "gap": ({"sent": {"mon": SENT["mon"], "tue": {"a": 1}}}, "in period 'tue': 'b'"),
    "unmatched": ({"sent": SENT, "total": {"mon": 8, "wed": 1}}, "sent has 'tue'.*total has 'wed'"),
    "unknown period": ({"sent": SENT, "known": {"wed": {0: 1}}}, "only known has 'wed'"),
    "no periods": ({"sent": SENT, "total": 13}, "sent goes by period, but total does not"),
    "transposed": ({"sent": wide(SENT).T}, r"wrong way round.*\.T"),
    "inside out": ({"sent": wide(SENT).to_dict()}, "wrong way round"),
    "length": ({"sent": [1, 2]}, "each of the 4 nodes"),
    "matrix": ({"sent": np.ones((4, 4))}, "For periods, give a table"),
    "list of totals": ({"total": [1, 2]}, "mapping from period"),
    "missing": ({"total": 1, "missing": "skip"}, "missing must be"),
    "relax": ({"total": 1, "relax": 0}, "relax must be"),
    "learn": ({"total": 1, "learn": True}, "two periods"),
    "member weight": ({"total": 1, "member_weight": "role"}, "attribute 'role'"),
}


@pytest.mark.parametrize(("arguments", "words"), REFUSALS.values(), ids=REFUSALS)
def test_refusals(arguments, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.infer_flows(**arguments)


def test_what_is_not_used_or_may_mislead_is_told():
    with pytest.warns(dh.DiHypergraphWarning, match="missing='zero' is not used"):
        H.infer_flows(known={0: 1}, missing="zero")
    with pytest.warns(dh.DiHypergraphWarning, match="order of H.nodes"):
        dh.DiHypergraph([(1, 0)]).infer_flows([1, 0])


def test_the_weight_can_be_summed_like_any_attribute():
    H = dh.DiHypergraph([("a", "b", {"weight": 1}), ("a", "c", {"weight": 3})])
    assert_allclose(np.asarray(H.infer_flows(total=10, sums={"weight": 14})), [8, 2])


def test_a_frozenset_that_is_a_key_stands_for_that_hyperedge():
    key = frozenset("xy")
    H = dh.DiHypergraph([("a", "b", key, {}), ("a", "c", "x", {}), ("a", "d", "y", {})])
    flows = H.infer_flows(total=10, known={key: 2})
    assert_allclose(np.asarray(flows), [2, 4, 4])
    assert flows.bounds({"x", "y"}) == pytest.approx((2, 2))
    assert flows.bounds(["x", "y"]) == pytest.approx((8, 8))
