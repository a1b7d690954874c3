"""Communities with and without k, flows between nodes, labels, and the natural ways to ask."""

import sys
from collections import Counter

import cobra
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.metrics import adjusted_rand_score

import dihypergraph as dh
from tests.problems import data_path, seeds
from tests.walks.test_jumps import Case, kinds
from tests.walks.test_questions import digraph, planted


def labelled(name):
    H = dh.read_groups(data_path(f"{name}/hyperedges-{name}.txt"), nodetype=int)
    return H, dict(enumerate(data_path(f"{name}/node-labels-{name}.txt").read_text().split(), 1))


def agreement(communities, classes):
    pairs = [(at, classes[v]) for at, members in enumerate(communities) for v in members]
    return adjusted_rand_score(*zip(*pairs, strict=True))


@settings(max_examples=30)
@given(seeds, st.booleans(), kinds)
def test_node_flows_are_the_dense_kernel_without_its_jumps(seed, linear, kind):
    case = Case(seed, linear, *kind)
    dense, p, expected = case.dense, case.walk.p, np.zeros((case.n, case.n))
    for unit, mass in dense.masses(p).items():
        x = np.exp(logits := dense.logits(unit, case.theta)) / np.exp(logits).sum()
        for (row, head, _), chance in zip(dense.units[unit], x, strict=True):
            for member in np.atleast_1d(unit) if row >= 0 else ():
                expected[member] += mass * chance * head / np.size(unit)
    assert_allclose(case.walk.node_flows().toarray(), expected, atol=1e-10)


@pytest.mark.parametrize("teleport", [0.001, 0.15])
def test_the_number_of_communities_is_found(teleport):
    H = dh.from_groups(planted(6, 20, 5))
    H.add_node(120)
    found = H.random_walk(pivot="any", teleport=teleport).communities(seed=0)
    assert sorted(found, key=min) == [*(set(range(s, s + 20)) for s in range(0, 120, 20)), {120}]


def test_huge_groups_are_not_written_out(monkeypatch):
    monkeypatch.setattr(dh.config, "max_dense_bytes", 10**7)
    walk = dh.from_groups([range(1501), range(1500, 3000)]).random_walk(pivot="any")
    assert sorted((own - {1500} for own in walk.communities(seed=0)[:2]), key=min) == [
        set(range(1500)),
        set(range(1501, 3000)),
    ]
    with pytest.raises(dh.DiHypergraphError, match="edge_flows"):
        walk.node_flows()


def with_pockets(linked):
    pockets = [[300 + 2 * at, 301 + 2 * at] for at in range(6)]
    links = [[at, pocket[0]] for at, pocket in enumerate(pockets) if linked]
    return dh.from_groups(planted(3, 100, 40) + pockets * 60 + links).random_walk(pivot="any")


@pytest.mark.parametrize("linked", [False, True])
def test_k_communities_withstand_pockets(linked):
    found = [members & set(range(300)) for members in with_pockets(linked).communities(3, seed=0)]
    assert agreement(found, np.arange(300) // 100) > 0.95


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "infomap", None)
    with pytest.raises(ImportError, match=r"dihypergraph\[communities\]"):
        with_pockets(True).communities()
    with pytest.warns(dh.DiHypergraphWarning, match=r"pockets.*\[communities\]"):
        assert len(with_pockets(True).communities(3, seed=0)) == 3


def test_nodes_that_are_left_are_told():
    with pytest.warns(dh.DiHypergraphWarning, match="never comes back to 1 node"):
        assert dh.DiHypergraph([(0, 1), (1, 2), (2, 1)]).random_walk().communities() == [
            {1, 2},
            {0},
        ]


def test_the_school():
    H, classes = labelled("contact-high-school-classes")
    walk, rng = H.random_walk(pivot="any"), np.random.default_rng(0)
    assert agreement(walk.communities(seed=0), classes) >= 0.95
    few = {}
    for name in sorted(set(classes.values())):
        members = [v for v in classes if classes[v] == name]
        few |= dict.fromkeys(rng.choice(members, round(0.05 * len(members)), False).tolist(), name)
    found = walk.classify(few)
    assert np.mean([found[v] == classes[v] for v in H if v not in few]) >= 0.9
    with pytest.warns(dh.DiHypergraphWarning, match="pivot='any'"):
        H.random_walk().communities(9, seed=0)


@pytest.mark.parametrize("teleport", [0, 0.3])
def test_scores_are_personalised_pagerank(teleport):
    G, labels = digraph(chance=0.08), {0: "x", 3: "x", 7: "y", 9: None}
    walk = dh.from_networkx(G).random_walk(teleport=teleport)
    scores, best = walk.classify(labels, alpha=0.6, scores=True), walk.classify(labels, alpha=0.6)
    expected = {
        name: nx.pagerank(G, 0.6, dict.fromkeys(own, 1), tol=1e-14, max_iter=1000)
        for name, own in {"x": [0, 3], "y": [7]}.items()
    }
    reached = {0, 3, 7}.union(*(nx.descendants(G, v) for v in (0, 3, 7)))
    for v in G:
        own = {name: expected[name][v] for name in "xy"}
        assert scores[v] == pytest.approx(own, abs=1e-9)
        assert best[v] == (labels.get(v) or max(own, key=own.get) if v in reached else None)
    assert len(reached) < len(G)


def test_labels_reach_the_far_end_of_a_long_path():
    walk = dh.from_networkx(nx.path_graph(4000)).random_walk()
    found = walk.classify({0: "near", 3999: "far"}, alpha=0.3)
    assert Counter(found.values()) == {"near": 2000, "far": 2000}


@pytest.mark.parametrize(
    ("labels", "words"),
    [({}, "No node"), ([0], "map nodes"), ({9: 1}, "Node 9"), ({0: []}, "one label")],
)
def test_bad_labels(labels, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.DiHypergraph([(0, 1)]).random_walk().classify(labels)


def lopsided(k, share):
    H = dh.DiHypergraph([(range(1, k), range(k))])
    H.add_node(k)
    groups = {v: "a" if v in (0, k) else "b" for v in H}
    return H.broadcast_merw({"a": share, "b": 1}, groups=groups, pivot="any", teleport=0.15)


@pytest.mark.parametrize(("k", "share"), [(30, 1e-4), (20, 0.01), (200, 1e-8)])
def test_shares_that_starve_a_node_are_met_and_told(k, share):
    with pytest.warns(dh.DiHypergraphWarning, match=f"node {k} gets.*rescale"):
        walk = lopsided(k, share)
    p = walk.as_dict(walk.p)
    assert (p[0] + p[k], p[k]) == (pytest.approx(share / (1 + share)), pytest.approx(0, abs=1e-28))
    assert_allclose(walk.step(walk.p), walk.p, rtol=1e-6, atol=1e-299)


def test_shares_that_feed_one_node_are_told():
    H = dh.read_edgelist(data_path("email-eu.jsonl"))
    groups = {v: 3 - 4 * at // len(H) for at, v in enumerate(H)}
    with pytest.warns(dh.DiHypergraphWarning, match="as a whole p"):
        H.broadcast_merw(dict(enumerate([97, 1, 1, 1])), groups=groups, pivot="any", teleport=0.15)


@pytest.mark.parametrize("objective", ["rate", "kernel"])
def test_a_source_with_zeros_gets_a_fit_or_a_proof(objective):
    H = dh.DiHypergraph([(0, 0), (0, 1), (0, 2), (1, 0), (2, [0, 1])])
    for source in ([1, 0, 0], 0, {0: 1}):
        walk = H.broadcast_merw([5, 3, 2], source=source, objective=objective)
        assert_allclose(walk.step(0), [0.5, 0.3, 0.2])
    with pytest.raises(dh.InfeasibleError) as caught:
        H.broadcast_merw([5, 3, 2], source=2, objective=objective)
    u = caught.value.certificate
    assert 0.5 * u[0] + 0.3 * u[1] + 0.2 * u[2] > (u[0] + u[1]) / 2


@pytest.mark.parametrize("dangling", ["restart", "target", "backoff"])
def test_a_source_that_draws_no_tail(dangling):
    H = dh.DiHypergraph([([0, 1], 0), ([0, 1], 2)])
    assert_allclose(H.merge_merw([5, 3, 2], source=2, dangling=dangling).step(2), [0.5, 0.3, 0.2])


def test_a_reaction_that_is_knocked_out_does_not_fire():
    model = cobra.Model()
    a, b = map(cobra.Metabolite, "ab")
    model.add_reactions([reaction := cobra.Reaction("r")])
    reaction.add_metabolites({a: -1, b: 1})
    assert dh.from_cobra(model).b_reachable("a") == {"a", "b"}
    reaction.knock_out()
    H = dh.from_cobra(model)
    assert (H.b_reachable("a"), H.f_reachable("b")) == ({"a"}, {"b"})
    for weight in ("weight", None):
        with pytest.raises(nx.NetworkXNoPath):
            H.shortest_b_hyperpath("a", "b", weight)
    assert dh.DiHypergraph([("a", "b", {"weight": 0})]).shortest_b_hyperpath("a", "b").cost == 0


@pytest.mark.parametrize("options", [{"dangling": "backoff"}, {"pivot": "any"}])
def test_a_member_listed_twice_is_no_choice(options):
    walk = dh.DiHypergraph([([0, 0], 1), ([1, 1], 0)]).random_walk(**options)
    assert walk.entropy_rate() == pytest.approx(0, abs=1e-15)


def test_a_set_of_seeds_a_partition_as_groups_and_rows_by_node():
    H = dh.from_groups(planted(2, 10, 2))
    assert H.pagerank(personalization={1, 2}) == H.pagerank(personalization={1: 1, 2: 1})
    plain = H.random_walk(pivot="any")
    parts = plain.communities(2, seed=0)
    walk = H.broadcast_merw([3, 1], groups=parts, pivot="any", teleport=0.15)
    assert sum(map(walk.as_dict(walk.p).get, parts[0])) == pytest.approx(0.75)
    with pytest.raises(dh.DiHypergraphError, match="no positive share for the group 1"):
        H.broadcast_merw([3], groups=parts, pivot="any", teleport=0.15)
    rows = plain.embedding(2)
    assert plain.as_dict(rows)[plain.nodes[3]].tolist() == rows[3].tolist()


@pytest.mark.parametrize("scale", [0, 1])
@pytest.mark.parametrize("dangling", [None, {2: 1, 5: 3}])
def test_pagerank_with_no_weight_or_with_exits_of_its_own(scale, dangling):
    G = digraph(chance=0.05)
    for *_, own in G.edges(data=True):
        own["weight"] *= scale
    options = {"personalization": {0: 1, 1: 2}} | ({"dangling": dangling} if dangling else {})
    expected = nx.pagerank(G, tol=1e-14, max_iter=1000, **options)
    assert dh.from_networkx(G).pagerank(**options) == pytest.approx(expected, abs=1e-10)


def test_paths_stop_at_a_dead_end_if_asked():
    walk = dh.DiHypergraph([("a", "b"), ("b", "c"), ("d", "d")]).random_walk()
    assert walk.sample_paths(4, dead_end="stop") == [[*"abc"], [*"bc"], ["c"], [*"dddd"]]
    assert {len(path) for path in walk.sample_paths(4)} == {4}


def test_predictions_without_what_was_seen():
    walk = dh.DiHypergraph([("a", [*"bbbccd"])]).random_walk()
    assert walk.predict("a", 1, exclude=["b", "new"]) == [("c", pytest.approx(1 / 3))]
    assert walk.predict("a", 1)[0][0] == "b"


def test_a_small_real_hypergraph_is_not_spent_on_pockets():
    walk = dh.read_edgelist(data_path("enron-mail.csv")).random_walk(pivot="any", teleport=0.05)
    assert len(walk.communities(8, seed=0)[0]) < len(walk.nodes) / 2
