"""Rankings, communities, predictions and pictures."""

import math
import os
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse as sp

import dihypergraph as dh
from tests.benchmarks.measure import benchmark, best, duration, row
from tests.benchmarks.workloads import expander


def data(name, part="hyperedges"):
    return Path(os.environ["DIHYPERGRAPH_DATA"], name, f"{part}-{name}.txt")


def agreement(communities, classes):
    from sklearn.metrics import adjusted_rand_score

    pairs = [(at, classes[v]) for at, members in enumerate(communities) for v in members]
    return f"{adjusted_rand_score(*zip(*pairs, strict=True)):.3f}"


@benchmark
def pagerank():
    tails, heads = expander(100_000)[:2]
    ours, theirs = (
        best(call, lambda: [dh.from_arrays(tails, heads)], repeat)
        for call, repeat in ((dh.DiHypergraph.pagerank, 3), (nx.pagerank, 1))
    )
    detail = f"{duration(ours[0])} against {duration(theirs[0])}"
    yield row(
        "`pagerank()` on `expander`", theirs[0] / ours[0], "× as fast as `nx.pagerank`", detail
    )


@benchmark
def real_groups():
    if not os.environ.get("DIHYPERGRAPH_DATA"):
        yield "| real groups | skipped | set DIHYPERGRAPH_DATA |"
        return
    import hypernetx as hnx
    from hypernetx.algorithms import spec_clus

    name = "contact-high-school-classes"
    H, classes = dh.read_groups(data(name), nodetype=int), data(name, "node-labels").read_text()
    classes, h = [None, *classes.split()], hnx.Hypergraph({f"g{k}": H.tail(k) for k in H.edges})
    ours, found = best(lambda G: G.random_walk(pivot="any").communities(9, 0), lambda: [H.copy()])
    with warnings.catch_warnings(action="ignore"):
        theirs, clusters = best(lambda: spec_clus(h, 9), repeat=2)
    detail = f"{duration(ours)} against {duration(theirs)}; adjusted Rand index "
    detail += f"{agreement(found, classes)} against {agreement(clusters.values(), classes)}"
    yield row(
        "`communities(9)`, contact-high-school", theirs / ours, "× as fast as `spec_clus`", detail
    )

    groups = [line.split(",") for line in data("SN-congress-bills").read_text().split()]
    with warnings.catch_warnings(action="ignore", category=dh.DiHypergraphWarning):
        ours, theirs = (
            best(
                lambda u=u, o=o: dh.from_groups(groups, u).broadcast_merw(
                    "uniform", teleport=0.15, **o
                ),
                repeat=2,
            )[0]
            for u, o in (("both", {"pivot": "any", "self_loops": False}), ("broadcast", {}))
        )
    detail = f"{duration(ours)} against {duration(theirs)}"
    yield row(
        "SN-congress-bills, from groups to a fit",
        theirs / ours,
        "× as fast as by orienting",
        detail,
    )


def leiden(H):
    """scikit-network's Leiden, on the flows that Infomap is given."""
    from sknetwork.clustering import Leiden

    flows = H.random_walk(pivot="any").node_flows()
    flows = sp.csr_matrix(sp.triu(flows + flows.T, 1))
    labels = Leiden(random_state=0).fit_predict((flows + flows.T) / flows.max())
    return [np.array(list(H))[labels == label].tolist() for label in np.unique(labels)]


def labelled(name):
    classes = np.array([None, *data(name, "node-labels").read_text().split()])
    return dh.read_groups(data(name), nodetype=int), classes


def accuracy(walk, classes, seed):
    """Of `classify`, from 5% of each class, on the other nodes."""
    rng, few = np.random.default_rng(seed), {}
    for name in sorted(set(classes[1:])):
        members = [v for v in walk.nodes if classes[v] == name]
        few |= dict.fromkeys(
            rng.choice(members, math.ceil(len(members) / 20), False).tolist(), name
        )
    found = walk.classify(few)
    return np.mean([found[v] == classes[v] for v in walk.nodes if v not in few])


@benchmark
def everyday_answers():
    if not os.environ.get("DIHYPERGRAPH_DATA"):
        return
    for name in ("contact-high-school-classes", "walmart-trips", "SN-congress-bills"):
        H, classes = labelled(name)
        k = len(set(classes[1:]))
        for words, call in {
            "`communities()`": lambda G: G.random_walk(pivot="any").communities(seed=0),
            f"`communities({k})`": lambda G, k=k: G.random_walk(pivot="any").communities(k, 0),
            "Leiden": leiden,
        }.items():
            seconds, found = best(call, lambda H=H: [H.copy()], 1)
            detail = f"{len(found):,} found, in {duration(seconds)}"
            index = agreement(found, classes)
            yield f"| {name}, {words} | adjusted Rand index {index} | {detail} |"
        walk, draws = H.random_walk(pivot="any"), range(20 if len(H) < 1000 else 1)
        seconds, right = best(
            lambda w=walk, c=classes, d=draws: [accuracy(w, c, s) for s in d], repeat=1
        )
        commonest = max(Counter(classes[list(H)]).values()) / len(H)
        detail = f"the commonest class has {commonest:.2f}; {duration(seconds / len(draws))}"
        yield f"| {name}, `classify` | accuracy {np.mean(right):.2f} | {detail} |"


@benchmark
def next_airport():
    if not (folder := os.environ.get("DIHYPERGRAPH_DATA")):
        return
    trips = dh.read_sequences(Path(folder, "us-itineraries.txt"))
    for order in (1, 2):
        # Both orders are judged on the same events.
        events = [(t[at - order : at], t[at]) for t in trips[1::2] for at in range(2, len(t))]
        counts = dh.from_sequences(trips[::2], order)
        learned, *plain = (
            dh.hit_rate(H.random_walk(dangling="backoff"), events, 10, unknown="miss")[10]
            for H in (dh.learn_reference(trips[::2], order), counts, counts.with_backoff())
        )
        detail = f"the counts have {plain[0]:.3f}, and `with_backoff()` {plain[1]:.3f}"
        yield f"| itineraries, `learn_reference(order={order})` | H@10 {learned:.3f} | {detail} |"


@benchmark
def large_questions():
    import matplotlib.pyplot as plt

    rng, n, size = np.random.default_rng(0), 100_000, 10_000
    first = np.arange(n).repeat(4)
    groups = np.c_[first, first[:, None] // size * size + rng.integers(size, size=(len(first), 2))]
    groups = np.r_[groups, rng.integers(n, size=(n // 5, 3))]
    walk = dh.from_groups(groups.tolist()).random_walk(pivot="any")
    seconds, found = best(lambda: walk.communities(10, 0), repeat=1)
    detail = f"ten planted blocks; adjusted Rand index {agreement(found, np.arange(n) // size)}"
    yield f"| `communities(10)`, 100,000 nodes | {duration(seconds)} | {detail} |"
    seconds, _ = best(lambda: walk.sample_paths(40, seed=0), repeat=1)
    yield f"| `sample_paths(40)`, 100,000 nodes | {duration(seconds)} | |"

    sequences = (rng.integers(1, 20, (2000, 50)).cumsum(axis=1) + first[::200, None]) % 20_000
    seconds, H = best(lambda: dh.learn_reference(sequences.tolist()), repeat=1)
    detail = f"{len(H):,} items, {len(H.edges):,} hyperedges"
    yield f"| `learn_reference`, 100,000 events | {duration(seconds)} | {detail} |"

    plt.switch_backend("Agg")
    H = dh.random_dihypergraph(2000, {(1, 3): 20_000}, 0)
    seconds, _ = best(lambda: dh.draw(H, H.random_walk()).figure.canvas.draw(), repeat=1)
    yield f"| `draw`, 2,000 nodes | {duration(seconds)} | 20,000 hyperedges, with rendering |"
