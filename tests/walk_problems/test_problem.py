"""From a reference to the blocks of the convex problem, and from their softmaxes to a kernel."""

import numpy as np
from numpy.testing import assert_allclose

import dihypergraph as dh


def test_members_that_back_off_have_the_mean_tau():
    tails = [[0, 1], [0, 2], [1, 2]]
    H = dh.DiHypergraph((tail, head) for tail in tails for head in range(3))
    p = np.array([0.6, 0.3, 0.1])
    walk = H.merge_merw(p, dangling="backoff")
    omega = p[tails].prod(axis=1)  # each tail's mass is twice this
    law = np.exp(np.average(omega / omega.max(), weights=omega) * walk.fit.potentials)
    assert_allclose(walk.transition([0, 0]), law / law.sum(), rtol=1e-9)
