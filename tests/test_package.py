"""Properties of the package as a whole."""

import contextlib
import inspect
import re
from pathlib import Path

import pytest

import dihypergraph as dh

PACKAGE = Path(dh.__file__).parent
BELOW = {
    "core": set(),
    "fitting": {"core"},
    "walks": {"core", "fitting"},
    "algorithms": {"core"},
    "convert": {"core"},
    "drawing": {"core", "walks"},
    "readwrite": {"core", "convert", "hypergraph"},
}


@pytest.mark.parametrize("folder", BELOW)
def test_imports_run_one_way(folder):
    source = "".join(path.read_text("utf-8") for path in (PACKAGE / folder).glob("*.py"))
    imported = set(re.findall(r"^\s*from dihypergraph\.([a-z]+)", source, re.MULTILINE))
    assert imported - {folder} == BELOW[folder]


def members(cls):
    return [name for name in dir(cls) if not name.startswith("_")]


def test_every_public_name_has_an_example_and_is_in_the_reference():
    reference = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")
    for name in dh.__all__:
        assert ">>>" in getattr(dh, name).__doc__, name
        assert f":: {name}" in reference or name.startswith("from_"), name
    for cls in (dh.DiHypergraph, dh.Walk, dh.TensorView, dh.Trajectory):
        for name in members(cls):
            assert ">>>" in inspect.getdoc(getattr(cls, name)), name


def test_each_constructor_is_a_function_too():
    for name in members(dh.DiHypergraph):
        assert not name.startswith("from_") or getattr(dh, name) == getattr(dh.DiHypergraph, name)


ARGUMENTS = {
    "p": "uniform",
    "tail": "a",
    "head": "b",
    "n": "a",
    "key": 0,
    "target": "a",
    "mapping": {},
}


@pytest.mark.parametrize("name", [n for n in members(dh.DiHypergraph) if not n.startswith("from_")])
def test_every_method_of_the_empty_hypergraph_answers_or_refuses_clearly(name):
    H = dh.DiHypergraph()
    method = getattr(H, name)
    required = [
        ARGUMENTS.get(parameter.name, [])
        for parameter in inspect.signature(method).parameters.values()
        if parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD
    ]
    with contextlib.suppress(dh.DiHypergraphError):  # any other error fails the test
        repr(method(*required))
    assert len(H) == {"add_node": 1, "add_edge": 2}.get(name, 0)


def test_the_empty_hypergraph_converts_and_draws(tmp_path):
    H = dh.DiHypergraph()
    dh.write_hif(H, tmp_path / "H.json")
    dh.write_edgelist(H, tmp_path / "H.csv")
    for back in (
        dh.read_hif(tmp_path / "H.json"),
        dh.read_edgelist(tmp_path / "H.csv"),
        dh.from_pandas(H.to_pandas("incidences")),
        dh.from_incidence_matrices(*H.to_incidence_matrices()),
        dh.from_stoichiometric_matrix(H.to_stoichiometric_matrix()),
        dh.from_sequences([]),
        dh.from_arrays([], []),
    ):
        assert (len(back), back.number_of_edges()) == (0, 0)
    assert not dh.draw(H).patches
