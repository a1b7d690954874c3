"""The new walks beside the libraries that have them, and on real data."""

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypernetx.algorithms import prob_trans
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import data_path, load_jsonl


@pytest.mark.parametrize("personalization", [None, {0: 3, 5: 1}])
@pytest.mark.parametrize("links", [25, 200])  # with dangling nodes, and without
def test_a_teleporting_walk_is_pagerank(personalization, links):
    G = nx.gnm_random_graph(20, links, seed=1, directed=True)
    nx.set_edge_attributes(G, {link: 1 + sum(link) % 4 for link in G.edges}, "weight")
    assert (min(dict(G.out_degree).values()) == 0) == (links == 25)
    walk = dh.from_networkx(G).random_walk(teleport=0.2, personalization=personalization)
    expected = nx.pagerank(G, 0.8, personalization, tol=1e-15, max_iter=1000)
    assert walk.as_dict(walk.p) == pytest.approx(expected, abs=1e-12)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_member_weights_give_hypernetxs_walk():
    rng = np.random.default_rng(0)
    groups = [
        {int(v): rng.uniform(1, 5) for v in rng.choice(9, 6, replace=False)} for _ in range(7)
    ]
    rows = [(key, node, w) for key, group in enumerate(groups) for node, w in group.items()]
    h = hnx.Hypergraph(pd.DataFrame(rows, columns=["e", "n", "weight"]), cell_weight_col="weight")
    P, order = prob_trans(h, weights=True)
    for H in (dh.from_groups(groups), dh.from_hypernetx(h, undirected="both")):
        H.set_edge_attributes(
            {k: 1 + np.std(list(g.values())) for k, g in enumerate(groups)}, "weight"
        )
        walk = H.random_walk(pivot="any", member_weight="weight")
        at = [walk.nodes.index(node) for node in (order[i] for i in range(9))]
        assert_allclose(walk.projected_kernel().toarray()[np.ix_(at, at)], P.toarray(), atol=1e-14)


def test_groups_without_loops_are_broadcasts():
    rng = np.random.default_rng(0)
    groups = [rng.choice(12, size, replace=False).tolist() for size in rng.integers(2, 9, size=15)]
    both, oriented = dh.from_groups(groups), dh.from_groups(groups, "broadcast")
    for options in ({"p": both.degree}, {"p": None}, {"p": "uniform", "teleport": 0.1}):
        ours = both.broadcast_merw(pivot="any", self_loops=False, **options)
        theirs = oriented.broadcast_merw(**options)
        assert_allclose(
            ours.projected_kernel().toarray(), theirs.projected_kernel().toarray(), atol=1e-9
        )


@pytest.mark.filterwarnings("ignore:The walk leaves out", "ignore:To meet these shares")
@pytest.mark.parametrize(
    ("name", "coverage", "gap"),
    [("email-eu", 0.537, 0.37), ("qna-math", 0.207, 0.31), ("yeast-gem", 0.250, 0.49)],
)
def test_whole_real_hypergraphs(name, coverage, gap):
    H = load_jsonl(f"{name}.jsonl")
    walk = H.broadcast_merw("uniform", pivot="any", teleport=0.15)
    assert walk.coverage == pytest.approx(coverage, abs=5e-4)
    assert_allclose(walk.stationary_distribution(), 1 / len(H), rtol=1e-5)
    assert walk.spectral_gap() == pytest.approx(gap, abs=0.02)
    times = walk.hitting_times(walk.nodes[0])
    assert 1 + walk.transition(walk.nodes[0]) @ times == pytest.approx(len(H))  # Kac's lemma
    busy = {node: degree > 10 for node, degree in H.degree}
    fair = H.broadcast_merw("uniform", groups=busy, pivot="any", teleport=0.15)
    assert fair.stationary_distribution() @ list(busy.values()) == pytest.approx(0.5)


def test_backing_off_shows_the_structure_of_a_school():
    path = data_path("contact-high-school-classes/hyperedges-contact-high-school-classes.txt")
    groups = [line.split(",") for line in path.read_text().split()]
    H = dh.from_groups([group for group in groups if len(group) > 2], "merge")
    heads = np.random.default_rng(0).permutation([H.head(key)[0] for key in H.edges]).tolist()
    shuffled = dh.DiHypergraph(zip(map(H.tail, H.edges), heads, strict=True))
    assert H.random_walk().spectral_gap() > 0.8
    assert H.random_walk(dangling="backoff").spectral_gap() < 0.1
    assert shuffled.random_walk(dangling="backoff").spectral_gap() > 0.7
