"""Fits, beside the floor of one pass and beside other solvers."""

import numpy as np
import scipy.sparse as sp

from tests.benchmarks import workloads
from tests.benchmarks.measure import (
    TOL,
    benchmark,
    best,
    duration,
    head_matrix,
    one_pass,
    row,
    run_alone,
    timed_fit,
)


def passes(workload, **options):
    seconds, _ = timed_fit(*workload, **options)
    floor = one_pass(workload[1], len(workload[2]))
    return seconds / floor, f"{duration(seconds)}; a pass takes {duration(floor)}"


@benchmark
def expander():
    small, detail = passes(workloads.expander())
    yield row("`expander`, 10⁶ hyperedges", small, " passes", detail)
    large, detail = passes(workloads.expander(1_000_000), repeat=2)
    yield row("`expander`, 10⁷", large, " passes", detail)


@benchmark
def merging():
    ratio, detail = passes(workloads.merging(), method="merge_merw", dangling="target")
    yield row('`merging`, 10⁶, `dangling="target"`', ratio, " passes", detail)


def faster(name, workload, peer, peer_seconds, peer_x, agreement=1e-6):
    seconds, walk = timed_fit(*workload)
    assert np.abs(peer_x - np.asarray(walk.probabilities)).max() < agreement
    detail = f"{duration(seconds)} against {duration(peer_seconds)}"
    return row(name, peer_seconds / seconds, f"× as fast as {peer}", detail)


def against_scaling(name):
    """θ += log(p / F(p)), on arrays that are sorted beforehand."""
    tails, heads, p = workload = getattr(workloads, name)()
    order = np.argsort(tails[:, 0])
    H, sizes = head_matrix(heads[order], len(p)), np.bincount(tails[:, 0])
    starts = np.cumsum(sizes) - sizes

    def scale():
        theta = np.zeros(len(p))
        while True:
            flows = np.exp(H @ theta)
            flows *= np.repeat(p / np.add.reduceat(flows, starts), sizes)
            received = H.T @ flows
            if np.abs(received - p).sum() <= TOL:
                return flows[np.argsort(order)] / p[tails[:, 0]]
            theta += np.log(p / received)

    return faster(f"`{name}`", workload, "plain scaling", *best(scale, repeat=1))


@benchmark
def communities():
    yield against_scaling("communities")


@benchmark
def lattice():
    yield against_scaling("lattice")


@benchmark
def pot():
    import ot

    tails, heads, p = workload = workloads.expander(4000, head_size=1)
    pairs = tails[:, 0], heads[:, 0]
    counts = sp.coo_array((np.ones(len(tails)), pairs)).toarray()
    with np.errstate(divide="ignore"):
        cost = -np.log(counts)
    # POT stops on the 2-norm. With this threshold its 1-norm ends near ours.
    seconds, plan = best(lambda: ot.sinkhorn(p, p, cost, 1, stopThr=TOL / len(p) ** 0.5), repeat=3)
    x = plan[pairs] / counts[pairs] / p[tails[:, 0]]
    yield faster("`expander(4000, head_size=1)`", workload, "POT", seconds, x)


@benchmark
def cvxpy():
    import cvxpy as cp

    tails, heads, p = workload = workloads.expander(1000)
    n, mass = len(p), len(p) * p[tails[:, 0]]

    def solve():
        x = cp.Variable(len(tails))
        constraints = [
            head_matrix(tails, n).T @ x == 1,
            head_matrix(heads, n).T @ cp.multiply(mass, x) == n * p,
        ]
        cp.Problem(cp.Maximize(mass @ cp.entr(x)), constraints).solve(cp.CLARABEL, tol_feas=TOL)
        return x.value

    seconds, x = best(solve, repeat=2)
    yield faster("`expander(1000)`", workload, "CVXPY with Clarabel", seconds, x, 1e-3)


_ALONE = """
import sys, time, numpy as np, dihypergraph as dh
n, rng = int(sys.argv[1]), np.random.default_rng(0)
tails = rng.permutation(np.arange(n, dtype=np.int32).repeat(10))
heads = np.stack([rng.permutation(tails) for _ in range(3)], axis=1)
H = dh.from_arrays(tails, heads)
start = time.perf_counter()
assert H.broadcast_merw(rng.uniform(0.8, 1.2, n)).fit.residual <= 1e-10
print(time.perf_counter() - start)
"""


def whole_process(m, name):
    seconds, peak = run_alone(_ALONE, m // 10)
    detail = f"{peak:.3g} GB for the whole process; the fit takes {duration(seconds)}"
    return row(
        f"`expander`, {name}, from int32 arrays",
        peak * 1e9 / m,
        " B a hyperedge at the peak",
        detail,
    )


@benchmark
def peak():
    yield whole_process(10**7, "10⁷")


@benchmark
def hundred_million():
    yield whole_process(10**8, "10⁸")
