"""Edits that Ctrl-C cannot leave half done."""

import itertools
import pickle
import sys
from pathlib import Path

import pytest

import dihypergraph as dh
from tests.awkward import contents
from tests.core.reference import Model

PACKAGE = str(Path(dh.__file__).parent)


EDITS = {
    "add_edge": lambda H: H.add_edge({"e": 1}, ["a", "f"], "new", 2, x=3),
    "add_edge, automatic": lambda H: H.add_edge("e", "a", x=3),
    "add_edges_from": lambda H: H.add_edges_from(
        [("e", {"a": 2}, "new", {"x": 1}), ("a", "f", {"x": 2})]
    ),
    "add_edges_from, one": lambda H: H.add_edges_from([("e", "a")], x=1),
    "add_nodes_from": lambda H: H.add_nodes_from(["e", ("a", {"y": 2}), "f"], z=1),
    "remove_edge": lambda H: H.remove_edge("k"),
    "remove_edges_from": lambda H: H.remove_edges_from([0, "k", 1]),
    "remove_nodes_from": lambda H: H.remove_nodes_from(["b", "c"]),
    "shrink": lambda H: H.remove_nodes_from(["b", "c"], shrink=True),
    "set_edge_attributes": lambda H: H.set_edge_attributes({0: {"weight": 3, "x": 1}, 1: {"x": 2}}),
    "set_node_attributes": lambda H: H.set_node_attributes(5, "y"),
    "update": lambda H: H.edges["k"].update(weight=4, x=2, z=3),
}


def sample(queried):
    H = dh.DiHypergraph([("a", ["b", "c"]), ("b", {"c": 2}, "k", {"x": 1}), (["c", "a"], "d")])
    H.add_nodes_from([("c", {"y": 1})])
    H.incidences(0)[2][2]["role"] = "cc"
    H.add_edges_from([("d", "d")] * 71)
    H.remove_edges_from(range(3, 73))  # one more removal, and the arrays are rebuilt
    H.add_edges_from([("d", "a")] * 8 * queried)
    if queried:
        assert (H.degree["a"], len(H.shapes()), H.random_walk().nodes) == (10, 3, tuple("abcd"))
    return H


def observed(H):
    """The contents, after checking every index and count against them."""
    model = Model()
    model.nodes = dict.fromkeys(H)
    model.edges = {key: (H.tail(key), H.head(key), dict(H.edges[key])) for key in H.edges}
    for each in (H, H.copy()):
        model.check(each)
    return (
        contents(H),
        H.add_edges_from([("e", "f"), ("e", "a", "new", {})][: 2 - H.has_edge("new")]),
        contents(H),
    )


def internals(H):
    """Every field that H holds, with its caches, as bytes."""
    return pickle.dumps(vars(H))


def interrupted(edit, H, moment):
    """Whether the edit got as far as that instruction."""
    counter = itertools.count()

    def trace(frame, event, _):
        if not frame.f_code.co_filename.startswith(PACKAGE):
            return None
        frame.f_trace_opcodes = True
        if event == "opcode" and next(counter) == moment:
            raise KeyboardInterrupt
        return trace

    outer = sys.gettrace()
    sys.settrace(trace)
    try:
        edit(H)
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(outer)
    return False


@pytest.mark.parametrize("queried", [False, True])
@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_interrupt_leaves_the_state_before_or_after(edit, queried):
    edit(after := sample(queried))
    allowed, moment = [observed(sample(queried)), observed(after)], 0
    fresh, checked = internals(H := sample(queried)), set()
    while interrupted(edit, H, moment):
        # Most moments leave a state that an earlier one left, and checking it again is slow.
        if (state := internals(H)) not in checked:
            checked.add(state)
            assert observed(H) in allowed, moment
        H, moment = H if internals(H) == fresh else sample(queried), moment + 17
    assert checked


def test_the_traceback_of_an_interrupted_query_does_not_block_edits():
    H, held = sample(False), []

    def query(H):
        try:
            H.shapes()
        except KeyboardInterrupt as error:
            held.append(error)  # as a notebook keeps it
            raise

    assert interrupted(query, H, 150)
    assert H.add_edge("e", "a") == 73
    assert observed(H)[0][1][-1] == (("str", "e"), {})
