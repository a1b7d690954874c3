"""How a hypergraph looks to the NetworkX functions that are not dispatched: as its projection."""

import contextlib
import inspect
import io
import math
import pickle
import random
import re
import warnings
from collections.abc import Iterable, Mapping

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import dihypergraph as dh

EDGES = [("a", ["b", "c"]), ("c", "d"), ("d", "a")]


ARGUMENTS = {  # for the other parameters that a function requires
    **dict.fromkeys(["source", "n", "u", "node", "root", "s", "start"], "a"),
    **dict.fromkeys(["target", "v", "t"], "d"),
    **dict.fromkeys(["nbunch", "nodes", "sources", "S"], ("a", "b", "c")),
    "edges": (("a", "b"),),
    "weight": "weight",
    "nstart": dict.fromkeys("abcd", 1),
}


# These edit a hypergraph by its own add_edges_from, or lock it; and the last three need Graphviz.
SKIPPED = re.compile(r"add_(path|star|cycle)|freeze|graphviz_layout|pydot_layout|view_pygraphviz")


def functions():
    modules = [nx, nx.approximation, nx.bipartite, nx.community, nx.connectivity, nx.flow]
    modules += [nx.graphviews, nx.isomorphism, nx.tournament, nx.tree]
    found = {}
    for module in modules:
        for name, function in vars(module).items():
            if name[0] != "_" and callable(function) and not inspect.isclass(function):
                first, *rest = [*inspect.signature(function).parameters.values(), None]
                if first and first.name in ("G", "graph") and not SKIPPED.fullmatch(name):
                    found.setdefault(function, (f"{module.__name__}.{name}", rest[:-1]))
    for function, (name, rest) in found.items():
        needed = [p.name for p in rest if p.default is p.empty and p.kind < p.VAR_POSITIONAL]
        if set(needed) <= {*ARGUMENTS, "path"}:
            yield pytest.param(
                function, needed + [p.name for p in rest if p.name in ("seed", "nstart")], id=name
            )


def plain(value):
    """A result as values that can be compared."""
    if isinstance(value, nx.Graph):
        return "graph", plain(value.nodes(data=True)), plain(value.adj)
    if isinstance(value, Mapping):
        return {repr(key): plain(own) for key, own in value.items()}
    if isinstance(value, float | complex | np.number):
        return "nan" if math.isnan(abs(value)) else round(abs(value), 6)
    if sp.issparse(value) or hasattr(value, "to_numpy"):
        return plain(value.toarray() if sp.issparse(value) else value.to_numpy())
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [plain(own) for own in value]
    return re.sub(r"0x\w+", "", repr(value)) if not hasattr(value, "__dict__") else type(value)


def scribble(value, depth=0):
    """Write on every dict that a result hands out."""
    if isinstance(value, nx.Graph):
        value.graph["name"] = "changed"
        value = [value.nodes, value.adj]
    if depth < 5 and isinstance(value, Iterable) and not isinstance(value, str | np.ndarray):
        for own in list(value.values() if isinstance(value, Mapping) else value):
            scribble(own, depth + 1)
    if isinstance(value, dict):
        value["weight"] = 99


def outcome(function, needed, G):
    file, printed = io.BytesIO(), io.StringIO()
    given = ARGUMENTS | {"seed": 0, "path": file if "write" in function.__name__ else [*"acd"]}
    random.seed(0)
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(printed):
        try:
            result = function(G, **{name: given[name] for name in needed})
            result = list(result) if hasattr(result, "__next__") else result
            result = result.projection() if isinstance(result, dh.DiHypergraph) else result
            found = plain(result)
        except Exception as error:
            return "refused" if "H.projection()" in str(error) else type(error)
    with contextlib.suppress(TypeError):
        scribble(result)
    timeless = re.sub(rb"#.*\n|lastmodifieddate=\S+", b"", file.getvalue())
    return found, timeless, printed.getvalue()


@pytest.mark.parametrize(("function", "needed"), list(functions()))
def test_the_projections_answer_or_a_refusal_and_nothing_changes(function, needed):
    H, G = dh.DiHypergraph(EDGES), dh.DiHypergraph(EDGES).projection()
    before = plain(
        [nx.to_dict_of_dicts(G), G.nodes(data=True), nx.get_edge_attributes(G, "weight")]
    )
    assert outcome(function, needed, H) in ("refused", outcome(function, needed, G))
    after = [nx.to_dict_of_dicts(H), nx.nodes(H)(data=True), nx.get_edge_attributes(H, "weight")]
    assert (plain(after), H.graph) == (before, {})


def test_the_sweep_finds_the_functions_that_are_not_dispatched():
    names = {param.id.rpartition(".")[2] for param in functions()}
    assert {
        "spring_layout",
        "induced_subgraph",
        "reverse_view",
        "to_dict_of_dicts",
        "draw",
    } <= names
    assert len(names) > 400


@pytest.mark.parametrize("layout", [nx.kamada_kawai_layout, nx.spectral_layout, nx.spring_layout])
def test_a_layout_sees_the_links(layout):
    H, options = dh.DiHypergraph(EDGES), {"seed": 0} if layout is nx.spring_layout else {}
    assert plain(layout(H, **options)) == plain(layout(H.projection(), **options))


def test_views_are_live():
    H = dh.DiHypergraph(EDGES)
    degrees, links, part = nx.degree(H), nx.edges(H), nx.induced_subgraph(H, "abd")
    H.add_edge("b", ["d", "e"])
    assert (degrees["b"], degrees["e"], ("b", "e") in links) == (3, 1, True)
    assert set(part.edges) == {("a", "b"), ("b", "d"), ("d", "a")}


def test_writing_on_an_answer_changes_no_later_one():
    H = dh.DiHypergraph(EDGES)
    answer = nx.to_dict_of_dicts(H)
    answer["c"]["d"]["weight"] = 99
    nx.set_edge_attributes(nx.subgraph(H, "cd"), 99, "weight")
    assert nx.path_weight(H, "cd", "weight") == 1
    assert type(pickle.loads(pickle.dumps(answer))["c"]["d"]) is dict


def test_a_subclass_that_calls_super():
    class Counting(dh.DiHypergraph):
        def number_of_edges(self):
            return super().number_of_edges()

    H = Counting(EDGES)
    assert (nx.density(H), H.number_of_edges(), H.__class__) == (pytest.approx(1 / 3), 3, Counting)
    assert not isinstance(H, nx.Graph)


def test_display_draws_the_projection():
    ax = plt.subplots()[1]
    nx.display(dh.DiHypergraph([("a", ["b", "c"])]), ax)
    assert (len(ax.collections[0].get_offsets()), len(ax.patches)) == (3, 2)


def test_networkx_cannot_edit_and_others_cannot_index():
    H = dh.DiHypergraph([("a", "b")])
    with pytest.raises(dh.DiHypergraphError, match="changes its input by clear"):
        nx.empty_graph(3, create_using=H)
    assert list(H) == ["a", "b"]
    with pytest.raises(TypeError, match="cannot be indexed"):
        H["a"]


@pytest.mark.parametrize("name", ["_adj", "to_undirected_class"])
def test_the_projections_other_attributes_are_for_networkx_alone(name):
    assert hasattr(nx.DiGraph(), name)
    assert not hasattr(dh.DiHypergraph([(0, 1)]), name)
