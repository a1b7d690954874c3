"""From a row for each incidence to a row for each hyperedge."""

import pandas as pd
import pytest

import dihypergraph as dh
from tests.reading import weights


def test_the_weight_column_of_an_incidence_table():
    frame = pd.DataFrame({"edge": [0, 0], "node": [*"ab"], "direction": ["tail", "head"], "n": 3})
    assert weights(dh.from_pandas(frame, weight="n")) == [3]
    with pytest.raises(dh.DiHypergraphError, match="'n'"):
        dh.from_pandas(frame.assign(n=[3, 4]), weight="n")
