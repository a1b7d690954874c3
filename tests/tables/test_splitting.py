"""From cells of text to their members, by a separator."""

import io

import pandas as pd
import pytest

import dihypergraph as dh


def test_quoted_names_are_not_split():
    people = '"Oak, A" <a@example.org>', "B Elm <b@example.org>"
    frame = pd.DataFrame({"tail": ["c"], "head": [", ".join(people)]})
    assert dh.from_pandas(frame, separator=",").head(0) == people
    assert dh.read_edgelist(io.StringIO(frame.to_csv(index=False)), separator=",").head(0) == people


def test_a_column_of_lists_needs_its_separator():
    frame = pd.DataFrame({"tail": [*"abc"], "head": ["b,c", "a,c", "a"]})
    with pytest.warns(dh.DiHypergraphWarning, match="separator"):
        dh.from_pandas(frame)
    assert len(dh.from_pandas(frame, separator="")) == 5
