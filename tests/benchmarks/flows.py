"""Flows from totals: how good they are on real traffic, and how fast."""

import contextlib
import io
import multiprocessing
import os
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import dihypergraph as dh
from tests import traffic
from tests.benchmarks import workloads
from tests.benchmarks.measure import benchmark, best, duration, one_pass, row
from tests.traffic import overlap


def mail(*arguments, **options):
    path = Path(os.environ["DIHYPERGRAPH_DATA"], "enron-mail.csv")
    return traffic.mail(path, *arguments, **options)


def has_data():
    return bool(os.environ.get("DIHYPERGRAPH_DATA"))


def overlap_row(name, found, expected, columns="weights alone, inferred, with `learn`"):
    """``expected`` is from a separate dense solver."""
    assert np.abs(np.subtract(found, expected)).max() <= 0.005, (name, found)
    words = ", ".join(columns.split(", ")[: len(found)])
    return f"| {name} | {', '.join(f'{value:.3f}' for value in found)} | overlap: {words} |"


def estimates(case, learn=True, **options):
    """The flows by period: from the weights alone, inferred, and with learning."""
    totals = case.totals()
    found = [case.H.infer_flows(*totals, learn=on, **options) for on in (False, True)[: 1 + learn]]
    return [case.by_weights_alone(), *map(case.by_period, found)]


@benchmark
def flow_overlaps():
    if has_data():
        weekly, later = mail(), mail("M").after(24)
        found = estimates(weekly)
        by_week = [overlap(own, weekly.truth) for own in found]
        yield overlap_row("mail, by week", by_week, [0.046, 0.341, 0.476])
        summed = [overlap(own.sum(axis=0), weekly.truth.sum()) for own in found]
        yield overlap_row("mail, summed over the weeks", summed, [0.355, 0.533, 0.680])
        by_month = [overlap(own, later.truth) for own in estimates(later, False, relax=0.1)]
        yield overlap_row("mail, its last 10 months, `relax=0.1`", by_month, [0.346, 0.551])
    daily = traffic.flights(traffic.flight_table())
    by_day = [overlap(own, daily.truth) for own in estimates(daily)]
    yield overlap_row("flights, by day", by_day, [0.523, 0.698, 0.700])
    later = daily.after(31)
    by_day = [overlap(own, later.truth) for own in estimates(later, False, relax=0.1)]
    yield overlap_row("flights from February, `relax=0.1`", by_day, [0.858, 0.876])


@benchmark
def itineraries():
    if not has_data():
        return
    lines = Path(os.environ["DIHYPERGRAPH_DATA"], "us-itineraries.txt").read_text().split()
    legs = Counter(leg for line in lines for leg in pairwise(line.split(",")))
    H = dh.DiHypergraph(
        (u, v, {"weight": n}) for (u, v), n in legs.items()
    ).strongly_connected_core()
    sent, received = H.totals()
    visits, truth = (
        {v: sent[v] + received[v] for v in H},
        np.array(list(dict(H.edges(data="weight")).values())),
    )
    here, there = (np.array([visits[side(key)[0]] for key in H.edges]) for side in (H.tail, H.head))
    H.set_edge_attributes(dict(zip(H.edges, there.tolist(), strict=True)), "size")
    by_size = here / sum(visits.values()) * np.asarray(H.random_walk(weight="size").probabilities)
    plain, fitted = H.random_walk(weight=None), H.broadcast_merw(visits, weight=None)
    guesses = plain.edge_flows(), by_size, fitted.edge_flows()
    found = [overlap(guess, truth / truth.sum()) for guess in guesses]
    columns = "`random_walk`, by the next airport's size, `broadcast_merw(visits)`"
    yield overlap_row("legs of US itineraries", found, [0.47, 0.71, 0.77], columns)


def per_period(case, repeat=3):
    totals = case.totals()
    return best(lambda: case.H.infer_flows(*totals), repeat=repeat)[0] / len(case.truth)


def against_ipfn(name, case, every):
    """ipfn gets its tables ready made, and a sample of the periods."""
    from ipfn.ipfn import ipfn

    cube = traffic.Cube(case)
    problems = [cube.problem(truth) for truth in case.truth.to_numpy()[every // 2 :: every]]
    axes, options = [[at] for at in range(len(cube.cells))], {"rate_tolerance": 0, "verbose": 1}
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        theirs, met = best(
            lambda: [
                ipfn(*own, axes, convergence_rate=1e-6, **options).iteration()[1]
                for own in problems
            ],
            repeat=1,
        )
    ours, theirs = per_period(case), theirs / len(problems)
    detail = f"{duration(ours)} against {duration(theirs)} a period; "
    detail += f"ipfn met 1e-6 on {sum(met)} of {len(met)}"
    return row(name, theirs / ours, "× as fast as `ipfn`", detail)


def quiet_row(name, quiet, busy):
    ours, theirs = per_period(quiet, 2), per_period(busy)
    detail = f"{duration(ours)} for each of {len(quiet.truth):,}, against {duration(theirs)}"
    return row(name, ours / theirs, "× the time of a period", detail)


@benchmark
def flow_periods():
    table = traffic.flight_table()
    daily = traffic.flights(table)
    yield against_ipfn("flights, 365 days", daily, 7)
    yield quiet_row("flights by hour, against by day", traffic.flights(table, "h"), daily)
    if has_data():
        yield against_ipfn("mail's pairs, 140 weeks", mail(pairs=True), 7)
        yield quiet_row("mail by hour, against by week", mail("h"), mail())
    decade = traffic.Traffic(daily.H, pd.concat([daily.truth] * 10, ignore_index=True))
    short, long, ratios = daily.totals(), decade.totals(), []
    for _ in range(5):  # ten short runs, just before each long one, meet the same noise of the host
        ten = best(lambda: [daily.H.infer_flows(*short) for _ in range(10)], repeat=1)[0]
        seconds = best(lambda: daily.H.infer_flows(*long), repeat=1)[0]
        ratios.append(10 * seconds / ten)
    yield row("flights, ten times the days", np.median(ratios), "× the time", duration(seconds))


@benchmark
def flow_expander():
    tails, heads, p = workloads.expander()
    truth = np.random.default_rng(0).gamma(2, size=len(tails))
    sent, received = np.bincount(tails[:, 0], truth), np.bincount(heads.ravel(), truth.repeat(3))
    seconds, flows = best(
        lambda H: H.infer_flows(sent, received), lambda: [dh.from_arrays(tails, heads)], 3
    )
    found = np.bincount(heads.ravel(), np.asarray(flows).repeat(3))
    assert np.abs(found - received).sum() <= 1e-10 * 4 * truth.sum()
    floor = one_pass(heads, len(p))
    detail = f"{duration(seconds)}; a pass takes {duration(floor)}"
    yield row("`expander`, 10⁶ hyperedges in one period", seconds / floor, " passes", detail)


def against_sinkhorn(reach, n=1500):
    """Places in the unit square, with weights exp(−distance / reach) between all of them."""
    import ot

    rng = np.random.default_rng(0)
    places, totals = rng.random((n, 2)), rng.lognormal(size=(2, n))
    distance, (sent, received) = cdist(places, places), totals / totals.sum(axis=1, keepdims=True)
    tails, heads = np.divmod(np.arange(n * n), n)
    ours, flows = best(
        lambda H: H.infer_flows(sent, received),
        lambda: [dh.from_arrays(tails, heads, edge_weights=np.exp(-distance / reach).ravel())],
    )
    theirs, plan = best(
        lambda: ot.sinkhorn(sent, received, distance, reach, numItermax=10**5, stopThr=1e-11)
    )
    assert np.abs(np.asarray(flows) - plan.ravel()).sum() < 1e-7
    name = f"all pairs of {n:,} places, weights exp(−distance / {reach})"
    detail = f"{duration(ours)} against {duration(theirs)}"
    return row(name, ours / theirs, "× `ot.sinkhorn`", detail)


@benchmark
def flow_matrix():
    yield against_sinkhorn(0.2)
    yield against_sinkhorn(0.03)


@benchmark
def flow_workers(periods=700):
    tails, heads, _ = workloads.expander(3000)
    H, rng = dh.from_arrays(tails, heads), np.random.default_rng(0)
    sides, truth = H.to_incidence_matrices(), rng.gamma(2, size=(len(tails), periods))
    totals, times = (
        [pd.DataFrame((side @ truth).T).add_prefix("hour ", axis=0) for side in sides],
        [],
    )
    for workers in (1, 2):
        with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
            times.append(best(partial(H.infer_flows, *totals, executor=pool), repeat=1)[0])
    name = f"{periods} periods of {len(tails):,} hyperedges, on two processes"
    detail = f"{duration(times[1])} against {duration(times[0])}, with their start"
    yield row(name, times[0] / times[1], "× as fast as on one", detail)


@benchmark
def growth_of_bounds():
    def pairs(m):
        rng = np.random.default_rng(0)
        H = dh.from_arrays(*rng.integers(m // 10, size=(2, m)), edge_weights=rng.poisson(5, m) + 1)
        return H.infer_flows(*H.totals(), weight=None)

    def periods(n):
        H = dh.from_arrays(np.arange(n), np.roll(np.arange(n), 1))
        return H.infer_flows({t: {t: 3} for t in range(n * 8 // 50)}, missing="zero")

    for name, make, size in (
        ("3,000 pairs", pairs, 3000),
        ("5,000 nodes and 800 periods", periods, 5000),
    ):
        small, large = (best(partial(make(k * size).bounds, 0), repeat=3)[0] for k in (1, 10))
        yield row(f"`bounds`, ten times {name}", large / small, "× the time", duration(large))
