"""From cells of text to their members, by a separator."""

import warnings

import pandas as pd
import pytest

import dihypergraph as dh
from tests.reading import read


def test_quoted_names_are_not_split():
    people = '"Oak, A" <a@example.org>', "B Elm <b@example.org>"
    frame = pd.DataFrame({"tail": ["c"], "head": [", ".join(people)]})
    assert dh.from_pandas(frame, separator=",").head(0) == people
    assert read(frame.to_csv(index=False), separator=",").head(0) == people


def test_a_column_of_lists_needs_its_separator():
    frame = pd.DataFrame({"tail": [*"abc"], "head": ["b,c", "a,c", "a"]})
    with pytest.warns(dh.DiHypergraphWarning, match="separator"):
        dh.from_pandas(frame)
    assert len(dh.from_pandas(frame, separator="")) == 5


def test_a_quoted_name_among_members_with_a_long_separator():
    table = pd.DataFrame({"tail": ["x"], "head": ['"Lee and Sons" and Roy and Kim']})
    assert dh.from_pandas(table, separator=" and ").head(0)[1:] == ("Roy", "Kim")


@pytest.mark.parametrize("heads", [["a|b", "c,d", "e,f"], ["a|b,c", "d;e"]])
def test_two_marks_in_different_cells_need_a_separator(heads):
    text = "tail\thead\n" + "".join(f"x\t{head}\n" for head in heads)
    with pytest.raises(dh.DiHypergraphError, match="separator="):
        read(text)


@pytest.mark.parametrize(("tight", "is_told"), [(3, False), (5, True)])
def test_commas_stay_in_labels_but_are_told_if_they_far_outnumber_the_mark(tight, is_told):
    text = "tail\thead\n" + "x\ta|b,c\n" + "x\ta|b\n" + "x\tb,c\n" * (tight - 1)
    with warnings.catch_warnings(record=True, action="always") as told:
        assert "b,c" in read(text)
    assert any("commas are kept in labels" in str(one.message) for one in told) is is_told
