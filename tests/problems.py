"""Small problems and helpers that several test files share."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import dihypergraph as dh


def data_path(name):
    folder = os.environ.get("DIHYPERGRAPH_DATA")
    if not folder:
        pytest.skip("set DIHYPERGRAPH_DATA to the folder of real data sets")
    return Path(folder) / name


def load_jsonl(name):
    with data_path(name).open(encoding="utf-8") as lines:
        return dh.DiHypergraph((row["tail"], row["head"]) for row in map(json.loads, lines))


def build(n, edges):
    H = dh.DiHypergraph()
    H.add_nodes_from(range(n))
    H.add_edges_from((tail, head, {"weight": weight}) for tail, head, weight in edges)
    return H


def random_edges(rng, n, shapes, tails=6, choices=4):
    """A few tails of each shape, each with several heads."""
    return [
        (tail, rng.integers(n, size=s).tolist(), float(rng.choice([0.5, 1, 3])))
        for r, s in shapes
        for tail in rng.integers(n, size=(tails, r)).tolist()
        for _ in range(choices)
    ]


def feasible_broadcast(rng, n, k, degree=6):
    """Hyperedges of size k, and a p that a walk with no zero probability has."""
    edges = [
        ([i], [(i + 1) % n, *rng.integers(n, size=k - 2).tolist()] if c == 0 else head, 1.0)
        for i in range(n)
        for c, head in enumerate(rng.integers(n, size=(degree, k - 1)).tolist())
    ]
    P = np.zeros((n, n))
    for tail, head, _ in edges:
        np.add.at(P[tail[0]], head, rng.uniform(0.3, 3))
    return edges, stationary(P / P.sum(axis=1, keepdims=True))


def stationary(P):
    n = len(P)
    return np.linalg.solve(np.eye(n) - P.T + 1, np.ones(n))


seeds = st.integers(0, 2**32 - 1)
shape_sets = st.lists(
    st.tuples(st.integers(1, 3), st.integers(1, 3)), min_size=1, max_size=3, unique=True
)
rules = st.sampled_from(["restart", "target", "stay"])
