"""A fixed point is found where the dynamics circle."""

import json

import numpy as np
import pytest
from scipy.stats import binom

import dihypergraph as dh
from dihypergraph.analysis import _fixed_points
from tests.problems import data_path
from tests.small_walks import voters


def test_the_curve_is_followed_where_it_turns_back(monkeypatch):
    chances = [0.52] * 27 + [0.99] * 15
    x = np.linspace(0.5, 1, 50_001)
    F = binom.pmf(np.arange(42), 41, x[:, None]) @ chances
    root = np.argmax(x > F)
    assert np.diff(((x - 0.5) / (F - 0.5))[:root]).min() < 0  # t, along the curve
    monkeypatch.setattr(_fixed_points, "attractor", lambda *_: None)
    assert voters(chances).p[0] == pytest.approx(x[root], abs=2e-5)


def test_a_large_walk(monkeypatch):
    H = dh.random_dihypergraph(80, {(2, 1): 6000}, seed=0)
    settled = H.random_walk().simulate(200).distributions[-1]
    monkeypatch.setattr(_fixed_points, "attractor", lambda *_: None)
    assert np.abs(H.random_walk().p - settled).sum() < 1e-12


@pytest.mark.parametrize("teleport", [0.01, 0.005])
@pytest.mark.parametrize("at", range(29))
def test_the_hard_tensors_of_gleich_lim_and_yu(at, teleport):
    A = np.array([*json.loads(data_path("multilinear-pagerank.json").read_text()).values()][at])
    p = dh.from_adjacency_tensor(A, head_size=1).random_walk(teleport=teleport).p
    image = (1 - teleport) * np.einsum("ijk,i,j", A, p, p) + teleport / len(p)
    assert p.min() > 0
    assert np.abs(image - p).sum() < 1e-9
