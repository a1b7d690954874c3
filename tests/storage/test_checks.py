"""Checks that the state in a file is whole, since sparse products trust their indices."""

import json

import numpy as np
import pytest

import dihypergraph as dh
from dihypergraph.storage._checks import _is_vector
from tests.storage import samples
from tests.storage.frozen import altered, load


def test_a_member_that_is_no_node_is_refused():
    data = altered(samples.edited(), lambda arrays: arrays["arr_1"].fill(6))
    with pytest.raises(dh.DiHypergraphError, match=r"damaged.*tails"):
        load(data)


def with_state(change):
    """A change to the archive, from one to its JSON state and its arrays."""

    def apply(arrays):
        change(state := json.loads(arrays["state"].tobytes()), arrays)
        arrays["state"] = np.frombuffer(json.dumps(state).encode(), np.uint8)

    return apply


def test_parts_that_do_not_fit_together_are_refused():
    def halve(state, arrays):
        arrays[f"arr_{state['chances'][0]['probabilities']['is'][0]}"] /= 2

    def rename(state, _):
        state["node_attributes"]["nodes"][0] = "nobody"

    walk = dh.DiHypergraph(samples.LINEAR).random_walk()
    for value, change, words in (
        (walk, halve, "probabilities"),
        (samples.edited(), rename, "nodes"),
    ):
        with pytest.raises(dh.DiHypergraphError, match=f"damaged.*{words}"):
            load(altered(value, with_state(change)))


@pytest.mark.parametrize("part", ["potentials", "achieved", "flows", "zero_if_absent"])
def test_flows_whose_parts_do_not_fit_are_refused(part):
    def cut(state, arrays):
        name = f"arr_{state[part]['is'][0]}"
        arrays[name] = arrays[name][1:]

    with pytest.raises(dh.DiHypergraphError, match="damaged"):
        load(altered(samples.flows()["learned flows"], with_state(cut)))


@pytest.mark.parametrize(("values", "fits"), [([0, 2], True), ([-1, 2], False), ([0, 3], False)])
def test_every_entry_of_a_vector_must_be_in_range(values, fits):
    assert _is_vector(np.array(values), "i", 2, 0, 3) == fits
