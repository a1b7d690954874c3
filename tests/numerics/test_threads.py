"""Spreading work over threads, so that no result depends on how many there are."""

import numpy as np
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _minimising
from dihypergraph.numerics import _threads
from tests.oracle_flows import Problem


def test_two_threads_give_what_one_does(monkeypatch):
    problem = Problem(3, (1, 2))
    b, found = problem.A @ problem.events(), []
    monkeypatch.setattr(_threads, "_LARGE", 1)
    monkeypatch.setattr(_minimising, "MOST_DENSE", 0)
    for threads in (1, 2):
        monkeypatch.setattr(dh.config, "threads", threads)
        found.append(np.asarray(problem.infer(b, relax=0.1)))
    assert found[0].tolist() == found[1].tolist()
    assert_allclose(found[0], problem.flows(b, 0.1), atol=1e-7)
