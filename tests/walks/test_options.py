"""The options of a walk, checked one by one and against each other."""

import numpy as np
import pytest

import dihypergraph as dh
from tests.walks.cases import MAIL, TRIANGLE


@pytest.mark.parametrize(
    ("options", "words"),
    [
        *(({"teleport": t}, "below 1") for t in (1, -0.1, True, "0.1", None, float("nan"))),
        ({"objective": "kernel"}, "do not combine"),
        ({"relax": 0.1}, "do not combine"),
        ({"method": "algorithm1"}, "do not combine"),
        ({"dangling": "target"}, "do not combine"),
        ({"dangling": "stay"}, "do not combine"),
        ({"teleport": 0, "personalization": "uniform"}, "Give teleport"),
        ({"personalization": {"a": 1}}, "personalization has no entry"),
        ({"pivot": "some"}, "'any'"),
        ({"self_loops": "no"}, "True or False"),
        ({"member_weight": "size"}, "attribute 'size'"),
        ({"member_weight": ["weight"]}, "names an incidence attribute"),
        ({"groups": "team", "teleport": 0}, "Give teleport"),
        ({"groups": "team", "p": None}, "do not combine"),
        ({"groups": "team", "source": "uniform"}, "do not combine"),
        ({"groups": "team", "method": "sinkhorn"}, "do not combine"),
        ({"groups": "club"}, "no label to 4 nodes"),
        ({"groups": {"a": 1, "b": 1, "c": float("nan")}}, "'c', 'd'"),
        ({"groups": {"z": 1}}, "'z'"),
        ({"groups": [0, 0, 1, 1]}, "map each node"),
        ({"groups": dict.fromkeys("abcd", [])}, "one label"),  # noqa: RUF024
        ({"groups": "team", "p": [1, 1]}, "mapping from label"),
        ({"groups": "team", "p": {0: 1}}, "share for the group 1"),
        ({"groups": "team", "p": {0: 1, 1: 1, 2: 1}}, "names 2"),
    ],
)
def test_bad_options_of_jumps(options, words):
    H = dh.DiHypergraph(MAIL)
    H.set_node_attributes({"a": 0, "b": 0, "c": 1, "d": 1}, "team")
    with pytest.raises(dh.DiHypergraphError, match=words):
        H.broadcast_merw(**{"p": "uniform", "teleport": 0.1, **options})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p": [0.5, 0.5, 0]}, "zero or negative for node 'c'"),
        ({"p": [1, -1, 1]}, "node 'b'"),
        ({"p": [np.nan, 1, 1]}, "node 'a'"),
        ({"p": [1, "1", 1]}, "node 'b'"),
        ({"p": {"a": 1, "b": 1}}, "no entry for node 'c'"),
        ({"p": {"a": 1, "b": 1, "c": 1, "d": 1}}, "'d'"),
        ({"p": [1, 1]}, "3 nodes"),
        ({"p": "flat"}, "'uniform'"),
        ({"weights": {2: 1, 3: 1, 4: 1}}, "layer 4"),
        ({"weights": [1]}, "2 layers"),
        ({"weights": [0, 0]}, "are 0"),
        ({"weights": [1, -1]}, "layer 3"),
        ({"weights": "cost"}, "weight="),
        ({"weight": "cost"}, "'cost'"),
        ({"weight": [1, 1]}, "weights="),
        ({"objective": "speed"}, "'rate'"),
        ({"dangling": None}, "'restart'"),
        ({"method": "magic"}, "'newton'"),
        ({"tol": 0}, "tol"),
        ({"max_iter": 1.5}, "max_iter"),
        ({"relax": 0}, "relax"),
        ({"warm_start": [0, 0, 0]}, "warm_start"),
        ({"relax": 1, "source": "uniform"}, "do not combine"),
        ({"relax": 1, "p": None}, "do not combine"),
        ({"source": "uniform", "p": None}, "do not combine"),
        ({"relax": 1, "objective": "kernel"}, "do not combine"),
        ({"p": None, "method": "sinkhorn"}, "do not combine"),
        ({"method": "algorithm1", "objective": "kernel"}, "do not combine"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph(TRIANGLE).broadcast_merw(**{"p": "uniform", **options})
