"""Sampling, analysis at 100,000 nodes, and the MovieLens experiment."""

import contextlib
import io
import os
import runpy
import sys
from bisect import bisect
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

import dihypergraph as dh
from tests.benchmarks import workloads
from tests.benchmarks.measure import benchmark, best, duration, one_pass, peak_gb, row, timed_fit


@benchmark
def sampling():
    import quantecon

    for n in (1000, 100_000):
        tails, heads, p = workloads.expander(n)
        H = dh.DiHypergraph.from_arrays(tails, heads)
        kernel = H.broadcast_merw(p).projected_kernel()
        ours, _ = best(
            lambda walk: walk.simulate(500, walkers=10_000, seed=0),
            lambda H=H, p=p: [H.broadcast_merw(p)],
        )
        theirs, _ = best(  # the first round, which compiles, is not the best
            lambda chain: chain.simulate_indices(501, num_reps=10_000, random_state=0),
            lambda kernel=kernel: [quantecon.MarkovChain(kernel)],
        )
        name = f"`simulate(500, walkers=10_000)`, {n:,} nodes"
        detail = f"{duration(ours)} against {duration(theirs)}"
        yield row(name, theirs / ours, "× as fast as QuantEcon", detail)


@benchmark
def analysis():
    for name, workload in (
        ("expander", workloads.expander()),
        ("lattice(317)", workloads.lattice(317)),
    ):
        walk, floor = timed_fit(*workload, repeat=1)[1], one_pass(workload[1], len(workload[2]))
        for method, arguments in (
            ("stationary_distribution", []),
            ("hitting_times", [0]),
            ("spectral_gap", []),
        ):
            seconds, _ = best(getattr(walk, method), arguments.copy, 1)
            yield row(f"`{method}` on `{name}`", seconds / floor, " passes", duration(seconds))


@benchmark
def gap_of_30_000():
    workload = workloads.expander(30_000)
    seconds, _ = best(
        lambda walk: walk.spectral_gap(), lambda: [timed_fit(*workload, repeat=1)[1]], 2
    )
    floor = one_pass(workload[1], 30_000)
    yield row("`spectral_gap` on `expander(30_000)`", seconds / floor, " passes", duration(seconds))


@benchmark
def movielens():
    if not os.environ.get("DIHYPERGRAPH_DATA"):
        yield "| MovieLens | skipped | set DIHYPERGRAPH_DATA |"
        return
    sys.argv = [str(Path(__file__).parents[2] / "tutorials" / "movielens.py")]
    with contextlib.redirect_stdout(io.StringIO()):
        seconds, run = best(lambda: runpy.run_path(sys.argv[0]), repeat=1)
    detail = "the whole tutorial, from the CSV file"
    yield row("MovieLens", seconds, " s", detail)
    yield row("MovieLens", peak_gb(), " GB at the peak", detail)
    fit, walk = best(lambda H: H.merge_merw(run["p"]), lambda: [run["smoothed"].copy()], 2)
    seconds, found = best(walk.ergodicity, repeat=2)
    assert found.verdict == "proved"
    detail = f"{duration(seconds)}; proved in {found.steps} steps"
    yield row("`ergodicity()` on MovieLens", seconds / fit, "× its fit", detail)
    for sharp in (False, True):
        seconds, bound = best(walk.contraction_bound, lambda sharp=sharp: [sharp], 1)
        name = f"`contraction_bound({'sharp=True' * sharp})` on MovieLens"
        yield row(name, seconds / fit, "× its fit", f"{duration(seconds)}; it is {bound:.4f}")


def plain_loop(P, steps):
    """One path in plain Python, from lists that are ready made."""
    rows = [(P.indices[a:b].tolist(), P.data[a:b].cumsum().tolist()) for a, b in pairwise(P.indptr)]

    def run():
        node, path = 0, [0]
        for u in np.random.default_rng(0).random(steps).tolist():
            nodes, totals = rows[node]
            path.append(node := nodes[bisect(totals, u * totals[-1])])
        return path

    return run


@benchmark
def long_paths():
    import quantecon

    for n in (1000, 100_000):
        tails, heads, p = workloads.expander(n)
        walk = dh.from_arrays(tails, heads).broadcast_merw(p)
        P = walk.projected_kernel()
        loop, chain = best(plain_loop(P, 10**6), repeat=3)[0], quantecon.MarkovChain(P)
        theirs = best(partial(chain.simulate_indices, 10**6), repeat=3)[0]
        one, ten = (
            best(partial(walk.simulate, 10**6 // k, walkers=k), repeat=3)[0] for k in (1, 10)
        )
        detail = f"{duration(one)}; ten walkers {duration(ten)}; QuantEcon {duration(theirs)}"
        yield row(f"one path of 10⁶ steps, {n:,} nodes", one / loop, "× a plain loop", detail)
    tails, heads, p = workloads.merging(200, 10_000)
    walk = dh.from_arrays(tails, heads).merge_merw(p)
    long, short = (best(partial(walk.spacey_path, steps))[0] / steps for steps in (10**5, 1000))
    detail = f"{long * 1e6:.2g} µs a step against {short * 1e6:.2g}"
    yield row("`spacey_path`, 10⁵ steps", short / long, "× as fast as a short one", detail)
