"""Growable storage for nodes and hyperedges. Its callers have validated their input."""

import pickle
import tracemalloc

import networkx as nx
import pytest

import dihypergraph as dh
from tests.awkward import members


def mail():
    H = dh.DiHypergraph([("x", "a"), ({"a": 2}, {"b": 99, "gone": 5, "c": 1})])
    H.add_edge("b", ["a", "c"])
    H.add_edge("c", {"a": 0.5}, key="last")
    H.remove_edge(0)
    H.remove_node("gone", shrink=True)
    return H


def weights(H, key):
    return [attrs.get("weight") for *_, attrs in H.incidences(key)]


def through(write, read):
    def trip(H, path):
        write(H, path)
        return read(path)

    return trip


@pytest.mark.parametrize(
    "trip",
    [
        lambda H, _: H,
        lambda H, _: H.reverse().reverse().subgraph(["a", "b", "c"]).merge_duplicates(),
        lambda H, _: H.relabel_nodes(str.upper),
        lambda H, _: pickle.loads(pickle.dumps(H)),
        lambda H, _: dh.from_networkx(H.to_networkx()),
        lambda H, _: dh.from_xgi(H.to_xgi()),
        lambda H, _: dh.from_pandas(H.subgraph(["a", "b", "c"]).to_pandas("incidences")),
        through(dh.save, dh.load),
        through(dh.write_hif, dh.read_hif),
    ],
)
def test_a_mapping_sets_weights_that_follow_their_members(trip, tmp_path):
    H = trip(mail(), tmp_path / "H")
    assert [weights(H, key) for key in H.edges] == [[2, 99, 1], [None] * 3, [None, 0.5]]
    edited = mail()
    del edited.incidences(1)[1][2]["weight"]
    edited.incidences(1)[2][2]["weight"] = 3
    H = trip(edited, tmp_path / "H")
    assert weights(H, 1) == [2, None, 3]
    assert sorted(H.random_walk(member_weight="weight").step(H.tail(1)[0]))[-2:] == [0.25, 0.75]


def test_a_table_of_hyperedges_says_that_it_drops_them():
    with pytest.warns(dh.DiHypergraphWarning, match=r"incidence attributes \('weight'\)"):
        mail().to_pandas()


def test_a_view_of_nodes_is_still_a_group():
    G, H = nx.star_graph(2), dh.DiHypergraph()
    H.add_edge(G.nodes, G[0])
    assert (members(H), weights(H, 0)) == ([((0, 1, 2), (1, 2), 1)], [None] * 5)
    assert mail().has_edge("a", {"c": 1, "b": 99})


def test_weights_take_no_dict_each():
    edges = [(i % 50, dict.fromkeys(range(i % 30, i % 30 + 20), 2.0)) for i in range(2000)]
    tracemalloc.start()
    H = dh.DiHypergraph(edges)
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert size < 30 * 20 * H.number_of_edges()
