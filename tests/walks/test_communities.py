"""The communities of a walk."""

import sys

import numpy as np
import pytest
import scipy.sparse as sp
from sklearn.metrics import adjusted_rand_score

import dihypergraph as dh
from dihypergraph.walks._communities import _has_pockets, infomap_labels, joined
from tests.problems import data_path
from tests.walks.cases import planted


def labelled(name):
    H = dh.read_groups(data_path(f"{name}/hyperedges-{name}.txt"), nodetype=int)
    return H, dict(enumerate(data_path(f"{name}/node-labels-{name}.txt").read_text().split(), 1))


def agreement(communities, classes):
    pairs = [(at, classes[v]) for at, members in enumerate(communities) for v in members]
    return adjusted_rand_score(*zip(*pairs, strict=True))


@pytest.mark.parametrize("teleport", [0.001, 0.15])
def test_the_number_of_communities_is_found(teleport):
    H = dh.from_groups(planted(6, 20, 5))
    H.add_node(120)
    found = H.random_walk(pivot="any", teleport=teleport).communities(seed=0)
    assert sorted(found, key=min) == [*(set(range(s, s + 20)) for s in range(0, 120, 20)), {120}]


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


def test_a_small_real_hypergraph_is_not_spent_on_pockets():
    walk = dh.read_edgelist(data_path("enron-mail.csv")).random_walk(pivot="any", teleport=0.05)
    assert len(walk.communities(8, seed=0)[0]) < len(walk.nodes) / 2


@pytest.mark.parametrize(("size", "bridges"), [(20, 5), (200, 50), (200, 0)])
@pytest.mark.parametrize("teleport", [0, 0.05])
def test_planted_communities(size, bridges, teleport):
    walk = dh.from_groups(planted(6, size, bridges)).random_walk(pivot="any", teleport=teleport)
    expected = [set(range(start, start + size)) for start in range(0, 6 * size, size)]
    assert sorted(walk.communities(6, seed=0), key=min) == expected


def test_communities_beside_hypernetx():
    import hypernetx as hnx
    from hypernetx.algorithms import spec_clus

    groups = {f"g{at}": set(members) for at, members in enumerate(planted(3, 20, 8))}
    theirs = spec_clus(hnx.Hypergraph(groups), 3)
    ours = dh.from_groups(groups).random_walk(pivot="any").communities(3, seed=0)
    assert sorted(ours, key=min) == sorted(map(set, theirs.values()), key=min)


def test_the_classes_of_a_school():
    name = "contact-high-school-classes"
    H = dh.read_groups(data_path(f"{name}/hyperedges-{name}.txt"), nodetype=int)
    classes = data_path(f"{name}/node-labels-{name}.txt").read_text().split()
    found = H.random_walk(pivot="any").communities(9, seed=0)
    numbers = {v: at for at, members in enumerate(found) for v in members}
    assert adjusted_rand_score(classes, [numbers[v] for v in sorted(H)]) >= 0.99


def test_many_parts_and_too_many_communities():
    walk = dh.from_groups([[0, 1], [2, 3], [4, 5]]).random_walk(pivot="any")
    with pytest.warns(dh.DiHypergraphWarning, match="3 separate parts"):
        walk.communities(2, seed=0)
    with pytest.raises(dh.DiHypergraphError, match="k is 7"):
        walk.communities(7)


def test_a_pocket_is_told():
    H = dh.from_groups([*planted(1, 100, 0), [0, 100], *[[100, 101]] * 20])
    with pytest.warns(dh.DiHypergraphWarning, match="pockets"):
        assert H.random_walk(pivot="any").communities(2, seed=0)[1] == {100, 101}


def test_communities_go_by_the_direction_of_a_row_and_not_its_length():
    """A row's length is about √p, so without scaling, k-means parts the hubs from the rest."""
    stars = [[hub, hub + leaf] for hub in (0, 100, 200) for leaf in range(1, 60)]
    H = dh.from_groups([*stars * 5, *[[0, 1], [100, 101]] * 9000, [5, 105], [106, 206]])
    found = H.random_walk(pivot="any").communities(3, seed=0)
    assert sorted(found, key=min) == [set(range(hub, hub + 60)) for hub in (0, 100, 200)]


def test_the_seed_decides_where_a_ring_is_cut():
    # Rounding breaks the ties between cuts, so there must be far more cuts than k-means has starts.
    ring = dh.from_groups([(at, (at + 1) % 240) for at in range(240)]).random_walk(pivot="any")
    cuts = [frozenset(map(frozenset, ring.communities(3, seed=seed))) for seed in [*range(6)] * 2]
    assert cuts[:6] == cuts[6:]
    assert len(set(cuts)) > 1


def test_a_community_joins_the_neighbour_that_gains_most_modularity():
    flows = np.diag([0.0, 100, 4])
    flows[0, 1:] = flows[1:, 0] = 1.2, 1
    for scale in (1e-3, 1, 1e3):
        labels, strays = joined(sp.csr_array(scale * flows), np.arange(3), 2)
        assert (labels[0] == labels[2] != labels[1], strays) == (True, 0)


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ([50, 50], False),
        ([94, 6], False),
        ([96, 4], True),
        ([99, 99, 1], False),
        ([99, 99, 1, 1], True),
    ],
)
def test_what_counts_as_pockets(sizes, expected):
    assert _has_pockets(np.repeat(range(len(sizes)), sizes), len(sizes)) is expected


def test_as_many_communities_as_parts_are_the_parts_whatever_the_degrees():
    H = dh.DiHypergraph()
    for part in range(3):
        for v in range(1, 8):
            H.add_edge(group := [10 * part, 10 * part + v], group, weight=10.0**v)
    found = H.random_walk(pivot="any").communities(3, seed=0)
    assert sorted(map(sorted, found)) == [list(range(10 * p, 10 * p + 8)) for p in range(3)]


def test_as_many_parts_as_communities_are_no_reason_to_warn():
    H = dh.from_groups([[0, 1, 2], [3, 4, 5]])
    assert sorted(map(sorted, H.random_walk(pivot="any").communities(2))) == [[0, 1, 2], [3, 4, 5]]
    H.add_edge([6, 7, 8], [6, 7, 8])
    with pytest.warns(dh.DiHypergraphWarning, match="3 separate parts"):
        H.random_walk(pivot="any").communities(2)


def test_nodes_with_no_flow_are_each_a_community():
    flows = sp.csr_array(np.pad(np.ones((3, 3)) - np.eye(3), (0, 4)))
    labels = infomap_labels(flows, np.random.default_rng(0))
    assert sorted(np.bincount(labels)) == [1, 1, 1, 1, 3]


def test_joined_communities_add_up_their_links_and_strays_are_counted():
    flows = np.diag([0.0, 0, 9, 9, 0, 0])
    for i, j, flow in ((0, 1, 3), (0, 2, 1), (1, 2, 1.2), (1, 3, 1.5)):
        flows[i, j] = flows[j, i] = flow
    labels, strays = joined(sp.csr_array(flows), np.arange(6), 2)
    assert (labels[0] == labels[1] == labels[2] != labels[3], strays) == (True, 2)


def test_low_coverage_is_told_only_where_whole_tails_must_meet():
    H = dh.from_groups([[0, 1], [2, 3]])
    assert len(H.random_walk(pivot="any", teleport=0.6).communities(2)) == 2


def test_the_nodes_that_a_walk_leaves_for_good_are_counted():
    with pytest.warns(dh.DiHypergraphWarning, match="never comes back to 2 nodes"):
        dh.DiHypergraph([(0, 1), (1, 0), (2, 0), (3, 0)]).random_walk().communities()
