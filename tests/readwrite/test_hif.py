"""The Hypergraph Interchange Format."""

import datetime
import io
import json
import os
import socket
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import xgi
from hypothesis import given

import dihypergraph as dh
from tests.awkward import contents, hypergraphs, members
from tests.problems import data_path


@pytest.mark.parametrize("read", [dh.read_hif, dh.read_edgelist])
def test_the_json_of_other_libraries_names_its_way_in(read):
    theirs = xgi.to_hypergraph_dict(xgi.Hypergraph([[1, 2]]))
    with pytest.raises(dh.DiHypergraphError, match="from_xgi"):
        read(io.StringIO(json.dumps(theirs, indent=1)))
    theirs = [{"hypergraph_type": "Hypergraph"}, {"type": "edge", "interaction": [1, 2]}]
    with pytest.raises(dh.DiHypergraphError, match="hypergraphx"):
        read(io.StringIO(json.dumps(theirs, indent=1)))


def test_a_weight_of_nan_in_hif():
    text = '{"edges": [{"edge": 1, "weight": NaN}], "incidences": []}'
    with pytest.warns(dh.DiHypergraphWarning, match="original_weight"):
        assert dh.read_hif(io.StringIO(text)).edges[1]["weight"] == 1


def read(document, **options):
    text = document if isinstance(document, str) else json.dumps(document)
    return dh.read_hif(io.StringIO(text), **options)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("hif") / "H.json"


@given(hypergraphs())
def test_round_trip(path, H):
    dh.write_hif(H, path)
    assert contents(dh.read_hif(path)) == contents(H)
    assert members(dh.read_hif(path)) == members(H)


@given(hypergraphs())
def test_output_is_valid(path, H):
    schema = json.loads(data_path("hif/hif_schema.json").read_text())
    dh.write_hif(H, path)
    jsonschema.Draft7Validator(schema).validate(json.loads(path.read_text()))


def test_xgi_reads_direction_and_weight_without_a_network(path, monkeypatch):
    monkeypatch.delattr(socket, "socket")
    dh.write_hif(dh.DiHypergraph([("a", ["b", "c"], {"weight": 2})]), path)
    assert dh.read_hif(path).tail(0) == ("a",)
    D = xgi.read_hif(path)
    assert (D.edges.dimembers(0), D.edges[0]) == (({"a"}, {"b", "c"}), {"weight": 2})


def test_the_standards_own_files():
    good, bad = (sorted(data_path(f"hif/HIF-{kind}compliant").iterdir()) for kind in ("", "non-"))
    assert (len(good), len(bad)) == (15, 16)
    for file in good:
        nodes = {
            item["node"]
            for part in ("nodes", "incidences")
            for item in json.loads(file.read_text()).get(part, [])
        }
        assert set(dh.read_hif(file, undirected="broadcast")) == nodes
    for file in bad:
        with pytest.raises(dh.DiHypergraphError, match=r"Not valid HIF: .* (has|lacks) "):
            dh.read_hif(file, undirected="broadcast")


@pytest.mark.filterwarnings("ignore:The walk leaves out")
def test_real_files_load_and_fit():
    coli = dh.read_hif(data_path("e-coli.hif.json"))
    assert (len(coli), coli.number_of_edges()) == (72, 141)
    lesmis = dh.read_hif(data_path("lesmis.hif.json"), undirected="broadcast")
    for walk in (
        coli.merw("uniform", relax=0.1),
        lesmis.strongly_connected_core().broadcast_merw(),
    ):
        assert np.abs(walk.step(walk.p) - walk.p).sum() < 1e-9


def test_attributes_become_strict_json(path):
    attrs = {"a": {}, "b": [], "c": [np.nan], "d": np.float32(0.5), "e": np.int64(2), "f": np.True_}
    with pytest.warns(dh.DiHypergraphWarning, match="c: nan became null"):
        dh.write_hif(dh.DiHypergraph([(np.int64(0), 1, attrs)]), path)
    edge = json.loads(path.read_text(), parse_constant=pytest.fail)["edges"][0]
    written = {"a": {}, "b": [], "c": [None], "d": 0.5, "e": 2, "f": True}
    assert edge["attrs"] == {**written, "weight": 1}


def test_weights_in_either_place_and_negative_ones():
    edges = [{"edge": 0, "attrs": {"weight": 3}}, {"edge": 1, "weight": -2}]
    incidence = {"edge": 0, "node": "a", "direction": "tail", "weight": -0.5}
    with pytest.warns(dh.DiHypergraphWarning, match="negative"):
        H = read({"edges": edges, "incidences": [incidence]})
    assert dict(H.edges) == {0: {"weight": 3}, 1: {"weight": 1, "original_weight": -2}}
    assert H.incidences(0) == [("a", "tail", {"weight": -0.5})]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ('{"incidences": [{"edge": 1, "no', "truncated"),
        ("", "truncated"),
        ("[" * 200_000, "100 deep"),
        ('{"incidences": [], "incidences": []}', "twice"),
        ("[]", "object"),
        ({"incidences": [{"edge": True, "node": 1}]}, r"incidences\[0\]"),
        ({"incidences": [{"edge": 1, "node": 1}]}, "undirected="),
        (
            {"incidences": [{"edge": 1, "node": 1}, {"edge": 1, "node": 2, "direction": "head"}]},
            "some",
        ),
    ],
    ids=range(8),
)
def test_refusals(document, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        read(document)


def test_brackets_in_text_are_not_nesting():
    assert read({"incidences": [], "metadata": {"a": '"[' * 500}}).graph == {"a": '"[' * 500}


LOOP = []


LOOP.append(LOOP)


@pytest.mark.parametrize("write", [dh.write_hif, dh.write_edgelist])
@pytest.mark.parametrize(
    "edge",
    [
        ([(0, 1)], 2),
        (0.5, 1),
        (True, 2),
        (0, 1, (0, 1), {}),
        (0, 1, {"a": len}),
        (0, 1, {"a": LOOP}),
    ],
)
def test_what_cannot_be_written_leaves_the_old_file_whole(tmp_path, write, edge):
    path = tmp_path / "old.jsonl"
    path.write_text("old")
    with pytest.raises(dh.DiHypergraphError):
        write(dh.DiHypergraph([edge]), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "old.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"old\.json"):
        dh.write_hif(dh.DiHypergraph([(0, 1)]), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize("name", ["mail.hif.json", "mail.csv", "mail.tsv", "mail.jsonl"])
def test_files_from_the_first_release_open(name):
    """Users' files look like these. Add to the folder, and never rewrite what is in it."""
    path = Path(__file__).with_name("stored") / name
    H = dh.read_hif(path) if "hif" in name else dh.read_edgelist(path)
    assert members(H) == [
        (("Zoë",), ("007", "NA", "NA"), 1.234),
        (("=1+1", "Lee, K"), ("Zoë",), 1),
        ((), (), 0),
    ]
    assert dict(H.edges(data="topic")) == {"m1": "café", "-m2": "@home", "m3": None}
    if "hif" in name:
        assert (H.graph, H.nodes[0]) == ({"name": "mail"}, {"age": 3})
        assert H.incidences("m1")[3] == ("NA", "head", {"weight": 0.5})


def test_the_encoding_that_is_given_is_used(tmp_path):
    text = '{"network-type": "directed", "incidences": [], "nodes": [{"node": "Москва"}]}'
    (tmp_path / "H.json").write_bytes(text.encode("cp1251"))
    assert list(dh.read_hif(tmp_path / "H.json", encoding="cp1251")) == ["Москва"]


@pytest.mark.parametrize("progress", [True, False])
def test_a_bar_shows_only_when_it_is_asked_for(progress, tmp_path, capsys):
    (tmp_path / "H.json").write_text('{"network-type": "directed", "incidences": []}')
    dh.read_hif(tmp_path / "H.json", progress=progress)
    assert ("Reading" in capsys.readouterr().err) == progress


def document_of(**parts):
    incidences = [
        {"edge": "e", "node": "a", "direction": "tail"},
        {"edge": "e", "node": "b", "attrs": {"direction": "head"}},
    ]
    return io.StringIO(json.dumps({"network-type": "directed", "incidences": incidences} | parts))


def test_a_direction_among_the_attributes_is_used():
    H = dh.read_hif(document_of())
    assert [(*place, dict(attrs)) for *place, attrs in H.incidences("e")] == [
        ("a", "tail", {}),
        ("b", "head", {}),
    ]


def test_records_of_one_id_add_up_and_no_weight_is_lost():
    nodes = [{"node": "a", "attrs": {"x": 1, "y": 1}}, {"node": "a", "attrs": {"y": 2}}]
    edges = [{"edge": "e", "weight": 2, "attrs": {"weight": 3}}]
    H = dh.read_hif(document_of(nodes=nodes, edges=edges))
    assert H.nodes["a"] == {"x": 1, "y": 2}
    assert H.edges["e"] == {"weight": 2, "attrs_weight": 3}
    with pytest.raises(dh.DiHypergraphError, match="nodes"):
        dh.read_hif(document_of(nodes=["a"]))


@pytest.mark.parametrize(
    ("attrs", "written", "message"),
    [
        ({"x": datetime.date(2020, 2, 29)}, {"x": "2020-02-29"}, "a date became text"),
        ({"x": np.datetime64("2020-02-29T12")}, {"x": "2020-02-29T12:00:00"}, "a date became text"),
        ({"x": (1, 2)}, {"x": [1, 2]}, "tuple became a list"),
        ({"x": np.array([1, 2])}, {"x": [1, 2]}, "ndarray became a list"),
        ({"x": {1: 2}}, {"x": {"1": 2}}, "a name became text"),
    ],
)
def test_values_that_json_changes_are_told(attrs, written, message, tmp_path):
    H = dh.DiHypergraph([("a", "b")])
    H.nodes["a"].update(attrs)
    with pytest.warns(dh.DiHypergraphWarning, match=message):
        dh.write_hif(H, file := tmp_path / "h.json")
    assert json.loads(file.read_text())["nodes"][0]["attrs"] == written


def test_names_that_are_one_as_text_are_refused(tmp_path):
    with pytest.raises(dh.DiHypergraphError, match="not distinct as text"):
        dh.write_hif(dh.DiHypergraph([("a", "b", {"x": {1: 2, "1": 3}})]), tmp_path / "h.json")


def test_a_weight_that_stands_twice_as_an_integer_and_a_float_is_one():
    H = dh.read_hif(document_of(edges=[{"edge": "e", "weight": 2, "attrs": {"weight": 2.0}}]))
    assert H.edges["e"] == {"weight": 2}
