"""The proof behind the gap of a symmetric matrix."""

import itertools
import math

import numpy as np
import pytest

from dihypergraph.numerics._symmetric import UNLUCKY, _lanczos


def test_the_doubt_of_lanczos_is_that_of_kuczynski_and_wozniakowski():
    values = np.linspace(-0.5, 0.9, 2000)
    for ends in itertools.islice(_lanczos(lambda v: values * v, 2000, None), 5):
        failure = 1.65 * math.sqrt(2000) * math.exp(-math.sqrt(ends.doubt) * (2 * ends.steps - 1))
        assert failure == pytest.approx(UNLUCKY)
        assert ends.high <= 0.9 <= ends.high + 2 * ends.doubt
