"""Walks that teleport, on real data and on large groups."""

import os
import warnings
from pathlib import Path

import numpy as np

import dihypergraph as dh
from tests.benchmarks.hard import heavy_tailed
from tests.benchmarks.measure import TOL, benchmark, best, duration, peak_gb, row


def large_groups(n=100_000, size=20_000):
    """Ten groups of ``size`` members, beside as many groups of four."""
    rng = np.random.default_rng(0)
    large = [rng.choice(n, size, replace=False).tolist() for _ in range(10)]
    return dh.from_groups(large + rng.integers(n, size=(size, 4)).tolist())


def real_data():
    if folder := os.environ.get("DIHYPERGRAPH_DATA"):
        for name in ("email-eu", "qna-math", "yeast-gem"):
            yield name, dh.read_edgelist(Path(folder, f"{name}.jsonl"))


def pivot_pass(H):
    """One product each way with the tails and the heads: the floor for an iteration."""
    tails, heads = (side.T.tocsr().astype(float) for side in H.to_incidence_matrices())
    v = np.ones(len(H))
    return best(lambda: (heads.T @ (tails @ v), tails.T @ (heads @ v)), repeat=9)[0]


def timed(H, repeat=3, **options):
    with warnings.catch_warnings(action="ignore", category=dh.DiHypergraphWarning):
        seconds, walk = best(
            lambda G: G.broadcast_merw("uniform", pivot="any", **options),
            lambda: [H.copy()],
            repeat,
        )
    assert np.abs(walk.step(walk.p) - walk.p).sum() <= 1.01 * TOL
    return seconds, walk


@benchmark
def teleports():
    for name, H in [*real_data(), ("heavy tails", heavy_tailed())]:
        floor, whole = pivot_pass(H), {}
        for t in (0.15, 1e-4):
            whole[t], walk = timed(H, teleport=t)
            detail = f"{duration(whole[t])}, coverage {walk.coverage:.3f}"
            yield row(f"{name}, `teleport={t:g}`", whole[t] / floor, " passes", detail)
        for number in (2, 50):
            groups = {node: at % number for at, node in enumerate(H)}
            seconds, _ = timed(H, teleport=0.15, groups=groups)
            yield row(
                f"{name}, {number} groups", seconds / whole[0.15], "× a whole p", duration(seconds)
            )


@benchmark
def groups_of_20_000():
    H = large_groups()
    seconds, walk = timed(H, 1, teleport=0.15, self_loops=False)
    drawing, _ = best(lambda: walk.simulate(100, walkers=10_000, seed=0), repeat=1)
    detail = f"{duration(seconds)}; a million sampled steps take {duration(drawing)}"
    yield row("ten groups of 20,000, `teleport=0.15`", seconds / pivot_pass(H), " passes", detail)
    yield row("ten groups of 20,000", peak_gb(), " GB at the peak", "the whole process")
