"""Fits that must be dependable more than fast."""

import os
from pathlib import Path

import numpy as np

import dihypergraph as dh
from tests.benchmarks import workloads
from tests.benchmarks.measure import TOL, benchmark, best, duration, one_pass, row, timed_fit


def heavy_tailed(n=10_000, m=150_000, seed=0):
    """Mail-like: degrees by a power law, and heads of 1 to 20 nodes. Uniform p is out of reach."""
    rng = np.random.default_rng(seed)
    activity = np.arange(1, n + 1) ** -0.9
    ring = np.c_[np.arange(n), rng.choice(n, n, p=activity / activity.sum())]
    edges = [(u, v) for u, v in ring.tolist()] + [(v, [u, v]) for u, v in ring.tolist()]
    sizes = np.minimum(rng.zipf(2, m), 20)
    members = rng.choice(n, m + sizes.sum(), p=activity / activity.sum())
    heads = np.split(members[m:], np.cumsum(sizes)[:-1])
    return dh.DiHypergraph(
        [*edges, *zip(members[:m].tolist(), heads, strict=True)]
    ).strongly_connected_core()


def relax_rows(name, H):
    heads, v = H.to_incidence_matrices()[1].T.tocsr().astype(float), np.ones(len(H))
    floor, _ = best(lambda: heads.T @ (heads @ v), repeat=9)
    for relax in (1, 0.1, 0.01, 0.001):
        seconds, walk = best(
            lambda G, e=relax: G.broadcast_merw("uniform", relax=e), lambda: [H.copy()], 1
        )
        assert np.abs(walk.step(walk.p) - walk.p).sum() <= 1.01 * TOL
        distance = np.abs(walk.p - walk.target).sum()
        detail = f"{duration(seconds)}, {walk.fit.iterations} iterations, {distance:.3f} from p"
        yield row(f"{name}, `relax={relax}`", seconds / floor, " passes", detail)


@benchmark
def relax_email():
    if folder := os.environ.get("DIHYPERGRAPH_DATA"):
        H = dh.read_edgelist(Path(folder, "email-eu.jsonl"))
        yield from relax_rows("core of email-eu", H.strongly_connected_core())
    else:
        yield "| email-eu | skipped | set DIHYPERGRAPH_DATA |"


@benchmark
def relax_heavy_tailed():
    H = heavy_tailed()
    yield from relax_rows(f"heavy tails, {len(H):,} nodes", H)


def fit_row(name, tails, heads, p, repeat=2):
    seconds, walk = timed_fit(tails, heads, p, repeat=repeat)
    detail = f"{duration(seconds)}, {walk.fit.iterations} iterations"
    return row(name, seconds / one_pass(heads, len(walk.p)), " passes", detail)


@benchmark
def free_lattice():
    tails, heads, _ = workloads.lattice()
    keep = np.random.default_rng(0).random(len(tails)) >= 0.01
    yield fit_row("`lattice` less 1%, `p=None`", tails[keep], heads[keep], None)


def wide_row(n, size, repeat=2):
    tails, heads, _ = workloads.expander(n, size)
    loops, p = np.arange(n)[:, None], 10 ** np.random.default_rng(0).uniform(-12, 0, n)
    tails, heads = np.r_[tails, loops], np.r_[heads, loops.repeat(size, axis=1)]  # any p fits
    return fit_row(f"`expander({n}, {size})` with loops, p over 12 orders", tails, heads, p, repeat)


@benchmark
def wide_p():
    yield wide_row(20_000, 1)
    yield wide_row(1000, 3)
    yield wide_row(3000, 3)
    yield wide_row(20_000, 3, repeat=1)
    tails, heads, p = workloads.lattice()
    yield fit_row("`lattice`, p over 12 orders", tails, heads, p ** (12 * np.log(10) / 4))


@benchmark
def proof():
    tails, heads, p = workloads.expander()
    fit, _ = timed_fit(tails, heads, p, repeat=2)
    skewed = p * np.random.default_rng(0).lognormal(0, 0.7, len(p))

    def refuse(H):
        try:
            H.broadcast_merw(skewed)
        except dh.InfeasibleError as error:
            return error
        raise AssertionError("this p is out of reach")

    seconds, error = best(refuse, lambda: [dh.DiHypergraph.from_arrays(tails, heads)], 2)
    c, reach = np.array(list(error.certificate.values())), np.full(len(p), -np.inf)
    np.maximum.at(reach, tails[:, 0], c[heads].mean(axis=1))
    assert c @ skewed > reach @ skewed
    detail = f"{duration(seconds)}, for a set of {len(error.nodes):,}"
    yield row("an infeasibility proof at 10⁶ hyperedges", seconds / fit, "× a fit", detail)
