"""Each value that comes in is used, or the user is told; and an id keeps one type."""

import io
import json
from collections import Counter

import cobra
import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xgi

import dihypergraph as dh


def sides(H):
    return [(H.tail(key), H.head(key)) for key in H.edges]


def weights(H):
    return [weight for _, weight in H.edges(data="weight")]


def through_csv(frame):
    return pd.read_csv(io.StringIO(frame.to_csv(index=False)))


def test_numbers_and_text_are_one_id():
    frame = pd.read_csv(io.StringIO("tail,head\n1,2;3\n2,1\n3,1\n"))
    assert sides(dh.from_pandas(frame, separator=";")) == [
        ((1,), (2, 3)),
        ((2,), (1,)),
        ((3,), (1,)),
    ]


def test_dates_in_a_column_and_in_arrays_are_one_id():
    dates = np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]")
    H = dh.from_pandas(pd.DataFrame({"tail": dates, "head": [dates[1:], dates[:1]]}))
    assert list(H) == [pd.Timestamp("2020-01-01"), pd.Timestamp("2020-01-02")]


@pytest.mark.parametrize(
    "build",
    [
        lambda: dh.from_sequences([np.array([1, 2, np.nan, 1, 2, np.nan, 1])], order=1),
        lambda: dh.from_groups([[1, np.nan]]),
        lambda: dh.DiHypergraph([(1, [2, float("nan")])]),
        lambda: dh.DiHypergraph().add_node(np.nan),
        lambda: dh.from_pandas(pd.DataFrame({"tail": [1], "head": [[2, np.nan]]})),
    ],
)
def test_a_gap_is_no_node(build):
    with pytest.raises(dh.DiHypergraphError, match=r"(?i)nan|missing"):
        build()


def test_the_weight_column_of_an_incidence_table():
    frame = pd.DataFrame({"edge": [0, 0], "node": [*"ab"], "direction": ["tail", "head"], "n": 3})
    assert weights(dh.from_pandas(frame, weight="n")) == [3]
    with pytest.raises(dh.DiHypergraphError, match="'n'"):
        dh.from_pandas(frame.assign(n=[3, 4]), weight="n")


def test_counts_are_weights():
    assert weights(dh.DiHypergraph(Counter({("a", ("b", "c")): 3}))) == [3]


def test_the_constructor_points_to_from_groups():
    with pytest.warns(dh.DiHypergraphWarning, match="from_groups"):
        dh.DiHypergraph([[1, 2]], undirected="broadcast")


def test_vectors_are_read_as_meant():
    walk = dh.DiHypergraph([(0, 1), (1, 2), (2, 0)]).random_walk()
    assert walk.as_dict({1: 0.8, 0: 0.2}) == {0: 0.2, 1: 0.8, 2: 0}
    with pytest.warns(dh.DiHypergraphWarning, match="sample_paths"):
        walk.simulate(start=list(walk.nodes), walkers=3)


def test_the_walk_of_another_hypergraph_is_not_drawn():
    with pytest.raises(dh.DiHypergraphError, match="another hypergraph"):
        dh.draw(dh.DiHypergraph([(0, 1), (1, 0)]), dh.DiHypergraph([(1, 0), (0, 1)]).random_walk())


def test_quoted_names_are_not_split():
    people = '"Oak, A" <a@example.org>', "B Elm <b@example.org>"
    frame = pd.DataFrame({"tail": ["c"], "head": [", ".join(people)]})
    assert dh.from_pandas(frame, separator=",").head(0) == people
    assert dh.read_edgelist(io.StringIO(frame.to_csv(index=False)), separator=",").head(0) == people


def test_tuples_as_text():
    H = dh.DiHypergraph([("a", ["b", "c"])])
    assert sides(dh.from_pandas(through_csv(H.to_pandas()))) == sides(H)
    text = (
        dh.DiHypergraph([(np.int64(1), [np.int64(2), np.int64(3)])]).to_pandas().to_csv(index=False)
    )
    assert sides(dh.read_edgelist(io.StringIO(text), nodetype=int)) == [((1,), (2, 3))]


def test_a_column_of_lists_needs_its_separator():
    frame = pd.DataFrame({"tail": [*"abc"], "head": ["b,c", "a,c", "a"]})
    with pytest.warns(dh.DiHypergraphWarning, match="separator"):
        dh.from_pandas(frame)
    assert len(dh.from_pandas(frame, separator="")) == 5


def test_several_columns_make_one_side():
    frame = pd.DataFrame({"From": [*"ab"], "To": ["b;c", "a"], "Cc": [None, "c"]})
    H = dh.from_pandas(frame, tail="From", head=["To", "Cc"], separator=";")
    assert sides(H) == [(("a",), ("b", "c")), (("b",), ("a", "c"))]


def test_a_list_valued_attribute_from_parquet():
    frame = pd.DataFrame({"edge": [0, 0], "node": [*"ab"], "direction": ["tail", "head"]})
    frame.assign(edge_tags=[["x", "y"]] * 2).to_parquet(file := io.BytesIO())
    assert list(dh.from_pandas(pd.read_parquet(file)).edges[0]["tags"]) == ["x", "y"]


def test_a_walk_through_csv():
    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 4])
    H = dh.read_edgelist(io.StringIO(walk.to_pandas().to_csv(index=False)))
    assert H.random_walk(weight="probability").p == pytest.approx([0.2, 0.8])


def test_either_side_of_a_bipartite_graph():
    groups = {"e": ["a", "b"], "f": ["b", "c"]}
    assert set(
        dh.from_bipartite(hnx.Hypergraph(groups).bipartite(keep_data=True), undirected="both")
    ) == set("abc")
    G = nx.Graph(groups)
    nx.set_node_attributes(G, {v: int(v not in groups) for v in G}, "bipartite")
    assert set(dh.from_bipartite(G, undirected="both", edge_mark=0)) == set("abc")


def test_hypernetx_property_stores_add_nothing():
    groups = {"e1": ["a", "b"], "e2": ["b", "c"]}
    h = hnx.Hypergraph(groups, properties={"e1": {"x": 1}, "a": {"y": 2}})
    other = hnx.Hypergraph({"e1": ["a", "b"]})
    assert h.edges["e1"].weight == 1
    for part in (h, h.restrict_to_edges(["e1"]), h.intersection(other), h.difference(other)):
        H = dh.from_hypernetx(part, undirected="both")
        assert (set(H), set(H.edges)) == (set(part.nodes), set(part.edges))
        assert not any("_level" in own for own in H.edges.values())


def test_a_repeat_does_not_move_when_xgi_relabels():
    H = dh.DiHypergraph([([1, 1, 0], 2)])
    relabelled = xgi.convert_labels_to_integers(H.to_xgi(), label_attribute="was")
    back = dh.from_xgi(relabelled)
    assert sorted(back.nodes[v]["was"] for v in back.tail(0)) == [0, 1, 1]


def test_gexf_drops_the_mark_but_not_the_hyperedges():
    nx.write_gexf(dh.DiHypergraph([("a", ["b", "c"])]).to_networkx(), file := io.BytesIO())
    H = dh.from_networkx(nx.read_gexf(io.BytesIO(file.getvalue())))
    assert sides(H) == [(("a",), ("b", "c"))]


def test_xgi_reads_a_weight_of_one(tmp_path):
    dh.write_hif(dh.DiHypergraph([("a", "b")]), tmp_path / "h.json")
    assert xgi.read_hif(tmp_path / "h.json").edges.attrs("weight").aslist() == [1]


@pytest.mark.parametrize("read", [dh.read_hif, dh.read_edgelist])
def test_the_json_of_other_libraries_names_its_way_in(read):
    theirs = xgi.to_hypergraph_dict(xgi.Hypergraph([[1, 2]]))
    with pytest.raises(dh.DiHypergraphError, match="from_xgi"):
        read(io.StringIO(json.dumps(theirs, indent=1)))
    theirs = [{"hypergraph_type": "Hypergraph"}, {"type": "edge", "interaction": [1, 2]}]
    with pytest.raises(dh.DiHypergraphError, match="hypergraphx"):
        read(io.StringIO(json.dumps(theirs, indent=1)))


def test_bounds_give_a_reaction_its_direction():
    a, b = cobra.Metabolite("a"), cobra.Metabolite("b")
    model, bounds = cobra.Model(), {"on": (0, 1), "back": (-1, 0), "both": (-1, 1), "off": (0, 0)}
    for name, (low, high) in bounds.items():
        model.add_reactions([reaction := cobra.Reaction(name, lower_bound=low, upper_bound=high)])
        reaction.add_metabolites({a: -0.5, b: 2})
    H = dh.from_cobra(model)
    found = {key: (*H.tail(key), *H.head(key), H.edges[key]["weight"]) for key in H.edges}
    assert found == {
        "on": ("a", "b", 1),
        "back": ("b", "a", 1),
        "both": ("a", "b", 1),
        "both_reverse": ("b", "a", 1),
        "off": ("a", "b", 0),
    }
    assert [own["weight"] for *_, own in H.incidences("back")] == [2, 0.5]


def test_the_textbook_model():
    model = cobra.io.load_model("textbook")
    H = dh.from_cobra(model)
    assert list(H) == [metabolite.id for metabolite in model.metabolites]
    assert len(H.edges) == len(model.reactions) + sum(r.reversibility for r in model.reactions)
    for reaction in model.reactions:
        signs = {"tail": -1, "head": 1}
        found = {v: signs[side] * own["weight"] for v, side, own in H.incidences(reaction.id)}
        assert found == {m.id: amount for m, amount in reaction.metabolites.items()}
