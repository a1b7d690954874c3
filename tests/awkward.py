"""Hypergraphs with everything that conversions tend to lose."""

from hypothesis import strategies as st

import dihypergraph as dh

IDS = [0, "0", 1, 2, 10, "a", "edge", "007", "NA", "é"]
RESERVED = ["bipartite", "key", "count", "direction", "dihypergraph", "incidences", "occurrences"]
values = st.sampled_from([1, 2.5, "red", None, True, [], {}, [1, {"x": "y"}]])


@st.composite
def hypergraphs(draw, ids=IDS, names=("colour", "weight", "idx", "name", *RESERVED)):
    attrs = st.dictionaries(st.sampled_from(names), values, max_size=2)
    sides = st.lists(st.sampled_from(ids), max_size=3)
    H = dh.DiHypergraph()
    H.graph.update(draw(attrs))
    H.add_nodes_from(draw(st.lists(st.tuples(st.sampled_from(ids), attrs), max_size=4)))
    for key in draw(st.lists(st.sampled_from(ids), max_size=6, unique=True)):
        weight = {"weight": draw(st.sampled_from([1, 0, 0.1, 3]))}
        H.add_edges_from([(draw(sides), draw(sides), key, draw(attrs) | weight)])
        for *_, own in H.incidences(key):
            if draw(st.booleans()):
                own.update(draw(attrs))
    return H


def typed(label):
    return type(label).__name__, label


def contents(H):
    """Everything in H but the order of members, with the type of every id."""
    edges = [
        (typed(key), dict(H.edges[key]), sorted(
            ((repr(typed(v)), side, attrs) for v, side, attrs in H.incidences(key)),
            key=lambda incidence: incidence[:2],
        ))
        for key in H.edges
    ]  # fmt: skip
    return H.graph, [(typed(v), dict(H.nodes[v])) for v in H], edges


def members(H):
    return [(H.tail(key), H.head(key), H.edges[key]["weight"]) for key in H.edges]
