"""Distances between the rows of a stochastic matrix."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.spatial.distance import pdist

from dihypergraph.numerics import _laws


@pytest.mark.parametrize("fill", [0, 1000], ids=["by rows", "written out"])
@pytest.mark.parametrize("seed", range(8))
def test_the_diameter_of_laws_with_jumps(seed, fill, monkeypatch):
    for name, value in (("BLOCK", 64), ("_MOST_FILL", fill), ("_HOPS", 0)):
        monkeypatch.setattr(_laws, name, value)
    rng = np.random.default_rng(seed)
    jumps, rho = rng.uniform(0.1, 0.9, 30), rng.dirichlet([1] * 8)
    rest = rng.dirichlet([0.5] * 8, 30) * (1 - jumps[:, None])
    expected = pdist(rest + np.outer(jumps, rho), "cityblock").max() / 2
    laws = _laws.StochasticRows(sp.csr_array(rest), jumps, rho)
    assert _laws.diameter(laws, 1) == pytest.approx(expected)


@pytest.mark.parametrize("spread", [0.3, 30])
@pytest.mark.parametrize("seed", range(4))
def test_no_pair_is_pruned_that_is_farther_than_the_best_so_far(seed, spread, monkeypatch):
    monkeypatch.setattr(_laws, "_HOPS", 0)
    laws = np.random.default_rng(seed).dirichlet([spread] * 12, 25)
    expected = pdist(laws, "cityblock").max() / 2
    found = _laws.diameter(_laws.StochasticRows(sp.csr_array(laws)), 1, best=0.999 * expected)
    assert found == pytest.approx(expected)
