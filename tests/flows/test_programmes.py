"""The two linear programmes on one period: how far a flow can vary, and which counts clash."""

import math

import pytest

import dihypergraph as dh
from tests.flows.cases import RECEIVED, SENT, H


def test_bounds():
    flows = H.infer_flows(SENT, RECEIVED)
    assert flows.period("mon").bounds(1) == pytest.approx((4, 6))
    assert flows.period("tue").bounds(0) == (0, 0)
    assert H.infer_flows({"a": 0}, missing="unknown").bounds(2) == (0, math.inf)
    with pytest.raises(dh.DiHypergraphError, match=r"period\(label\)"):
        flows.bounds(0)
    with pytest.raises(KeyError, match="no period 'wed'"):
        flows.period("wed")


def test_bounds_of_a_tiny_flow_among_large_ones():
    flows = H.infer_flows({"a": 1e12, "b": 3}, {"x": 1e12 + 1, "y": 2})
    assert flows.bounds(2) == pytest.approx((1, 3), abs=1e-4)
