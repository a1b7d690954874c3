"""Numbering the labels of a table's members, in bulk."""

import io
import json
import unicodedata

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import dihypergraph as dh
from tests.reading import parquet, read


def test_ids_that_a_gap_turned_into_floats():
    text = pd.DataFrame({"tail": [1, 3, 2], "head": [3, 1, None]}).to_csv(index=False)
    with pytest.warns(dh.DiHypergraphWarning, match=r"'1' and '1\.0'.*nodetype=int"):
        read(text)
    assert list(read(text, nodetype=int)) == [1, 3, 2]


@pytest.mark.parametrize(("kind", "large"), [("float64", 2**53), ("float32", 2**24)])
@pytest.mark.parametrize("names", [("tail", "head"), ("edge", "node")])
def test_ids_that_a_float_cannot_hold_are_told(kind, large, names):
    frame = pd.DataFrame({names[0]: [1, 2], names[1]: np.array([large, large + 1], kind)})
    frame = frame if "tail" in names else frame.assign(direction="head")
    calls = [lambda: dh.from_pandas(frame), lambda: parquet(pa.table(frame))]
    if kind == "float64":
        calls += [lambda: read(frame.to_csv()), lambda: read(json.dumps(frame.to_dict("records")))]
    for call in calls:
        with pytest.warns(dh.DiHypergraphWarning, match="lost its last digits"):
            call()


def test_two_spellings_of_one_accent_are_told(tmp_path):
    one, two = "Jos\u00e9", "Jose\u0301"
    dh.write_hif(dh.DiHypergraph([(one, two)]), tmp_path / "H.json")
    for reader in (
        lambda: read(f"tail,head\n{one},{two}\n"),
        lambda: dh.read_groups(io.StringIO(f"{one} {two}\n")),
        lambda: dh.read_hif(tmp_path / "H.json"),
    ):
        with pytest.warns(dh.DiHypergraphWarning, match="look alike.*NFC"):
            H = reader()
        assert list(H.relabel_nodes(lambda v: unicodedata.normalize("NFC", v))) == [one]
    assert list(dh.read_groups(io.StringIO(f"{two} Ann\n"))) == [two, "Ann"]


def test_a_lone_surrogate_is_tabled_and_drawn():
    H = dh.DiHypergraph([("\udc80", "a")])
    assert H.to_pandas("incidences").node.tolist() == ["\udc80", "a"]
    dh.draw(H).figure.canvas.draw()
    H._repr_html_().encode()


def test_a_label_that_cannot_be_converted_is_named_with_its_first_line():
    with pytest.raises(dh.DiHypergraphError, match=r"Line 3.*'x'"):
        read("tail,head\n1,2\n2,3|x\nx,1\n", nodetype=int)


def test_one_column_of_a_side_with_weights_beside_one_without():
    table = pd.DataFrame({"tail": ["a"], "to": [{"b": 2}], "cc": [["c"]]})
    H = dh.from_pandas(table, head=["to", "cc"])
    assert [(v, attrs.get("weight")) for v, _, attrs in H.incidences(0)[1:]] == [
        ("b", 2),
        ("c", None),
    ]
