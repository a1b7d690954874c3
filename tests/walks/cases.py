"""Small problems that several test files of this subject share."""

import networkx as nx
import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import rel_entr, softmax

import dihypergraph as dh
from tests.oracle import Dense
from tests.oracle_jumps import Jumping, pivoted
from tests.problems import (
    build,
    random_edges,
)

MAIL = [("a", {"b": 99, "c": 1}), ("b", "a"), ("c", "a"), ("c", "d")]


objectives = st.sampled_from(["rate", "kernel"])


TRIANGLE = [("a", ["b", "c"]), ("b", "c"), ("c", "a"), ("b", "a")]


kinds = st.sampled_from([(0.0, False), (0.3, False), (0.3, True), (0.001, True)])


LINKS = ["ab", "ac", "aa", "ad", "ba", "bc", "bb", "ca", "cb", "cc"]  # nothing leaves d


def minimise_over_choices(dense, cost):
    """The best x, by a general optimiser on logits."""

    def choices(logits):
        x = np.empty(len(logits))
        for members in dense.by_tail.values():
            x[members] = softmax(logits[members])
        return x

    start = np.log(dense.a)
    return choices(minimize(lambda z: cost(choices(z)), start, jac="3-point", tol=1e-12).x)


def rate(dense, x, q, reference):
    return sum(
        dense.chance(t, q) * rel_entr(x[members], reference[members]).sum()
        for t in dense.tails
        if (members := dense.by_tail.get(tuple(sorted(t))))
    )


def walk_and_oracle(seed, shapes, rule, tails=6):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 6))
    edges = random_edges(rng, n, shapes, tails, choices=int(rng.integers(1, 9)))
    H = build(n, edges)
    if rule == "stay":
        walk = H.random_walk(dangling=rule)
    else:
        H.add_edges_from((i, (i + 1) % n) for i in range(n) if all(r == 1 for r, _ in shapes))
        edges = [(list(H.tail(k)), list(H.head(k)), w) for k, w in H.edges(data="weight")]
        walk = H.merw(rng.uniform(1, 2, n), dangling=rule, relax=1)
    return rng, walk, Dense(n, edges, None, rule), np.asarray(walk.probabilities)


def weighted(n, edges):
    H = dh.DiHypergraph()
    H.add_nodes_from(range(n))
    for tail, head, weight, shares in edges:
        key = H.add_edge(tail, head, weight=weight)
        for (*_, attrs), share in zip(H.incidences(key)[len(tail) :], shares, strict=True):
            attrs["part"] = share
    return H


class Case:
    """A small random problem, with its walk and its dense model."""

    def __init__(self, seed, linear, teleport, fitted, unequal=True):
        self.rng = rng = np.random.default_rng(seed)
        self.n = n = int(rng.integers(2, 8 if linear else 5))
        self.edges, largest = [], 8 if linear else 4
        for _ in range(rng.choice([2, 6, 25])):
            tail, head = (rng.integers(n, size=rng.integers(1, largest)).tolist() for _ in "th")
            head = tail if rng.random() < 0.4 else head
            shares = (
                [1.0, *rng.choice([0, 1, 1, 3, 1e9], len(head) - 1)] if unequal else [1] * len(head)
            )
            self.edges.append((tail, head, float(rng.choice([0.5, 1, 3])), shares))
        shape = {"pivot": "any", "self_loops": bool(rng.integers(2))} if linear else {}
        assume(any(pivoted(self.edges, shape.get("self_loops", True))))
        self.H, self.p = weighted(n, self.edges), rng.dirichlet([2] * n)
        self.options = {"teleport": teleport, "member_weight": "part", **shape}
        self.options["dangling"] = "restart" if linear or rng.random() < 0.3 else "backoff"
        v = self.p if fitted else np.ones(n)
        if teleport and rng.random() < 0.5:
            v = self.options["personalization"] = rng.random(n) * (fitted or np.arange(n) % 2 == 0)
        self.dense = Jumping(
            n, self.edges, v, teleport, self.options["dangling"] == "backoff", **shape
        )
        self.fit = self.H.broadcast_merw if linear else self.H.merw
        self.walk = (
            self.fit(self.p, **self.options) if fitted else self.H.random_walk(**self.options)
        )
        self.theta = self.walk.fit.potentials if fitted else np.zeros(n)


def digraph(n=30, chance=0.15):
    G = nx.gnp_random_graph(n, chance, seed=1, directed=True)
    nx.set_edge_attributes(G, {(u, v): 1 + (u * v) % 5 for u, v in G.edges}, "weight")
    return G


def planted(blocks, size, bridges):
    rng = np.random.default_rng(0)
    first = np.arange(blocks * size).repeat(4)
    inside = np.c_[first, first[:, None] // size * size + rng.integers(size, size=(len(first), 2))]
    return inside.tolist() + rng.integers(blocks * size, size=(bridges, 3)).tolist()


GRAPH = dh.DiHypergraph((u, v, {"cost": at + 1}) for at, (u, v) in enumerate(LINKS))
