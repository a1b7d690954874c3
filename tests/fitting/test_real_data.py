import numpy as np
import pytest

import dihypergraph as dh
from tests.problems import load_jsonl


def exercise(walk):
    assert np.abs(walk.step(walk.p) - walk.p).sum() < 1e-9
    assert walk.simulate(20).distributions.sum() == pytest.approx(21)
    assert walk.simulate(5, walkers=100, seed=0).paths.shape == (6, 100)
    assert not walk.is_contractive()
    assert np.abs(walk.projected_operator().T @ walk.p - walk.p).sum() < 1e-9


def test_email():
    core = load_jsonl("email-eu.jsonl").strongly_connected_core()
    assert (len(core), core.number_of_edges()) == (798, 35_278)
    with pytest.raises(dh.InfeasibleError):
        core.broadcast_merw("uniform")
    for relax, distance in ((0.1, 0.147), (0.01, 0.037)):
        walk = core.broadcast_merw("uniform", relax=relax)
        assert np.abs(walk.p - 1 / 798).sum() == pytest.approx(distance, abs=5e-4)
    exercise(walk)
    exercise(core.broadcast_merw())


def test_questions_and_answers():
    walk = load_jsonl("qna-math.jsonl").merge_merw("uniform", relax=0.1)
    exercise(walk)
    with pytest.raises(dh.DiHypergraphError, match="projected_operator"):
        walk.projected_kernel()


def test_yeast():
    with pytest.warns(dh.DiHypergraphWarning, match="274 hyperedges"):
        walk = load_jsonl("yeast-gem.jsonl").merw("uniform", relax=0.1)
    exercise(walk)
    assert walk.projected_kernel().sum() == pytest.approx(2806)
