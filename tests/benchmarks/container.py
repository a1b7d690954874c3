"""Building, editing, holding and converting hypergraphs, beside the peers."""

import os
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import dihypergraph as dh
from tests.benchmarks import workloads
from tests.benchmarks.measure import benchmark, best, duration, row


def tuples(n=20_000):
    tails, heads, _ = workloads.expander(n)
    pairs = zip(map(tuple, tails.tolist()), map(tuple, heads.tolist()), strict=True)
    return list({(t, frozenset(h)): (t, h) for t, h in pairs}.values())


def builders():
    import hypergraphx
    import xgi

    return {
        "dihypergraph": dh.DiHypergraph,
        "hypergraphx": hypergraphx.DirectedHypergraph,
        "XGI": xgi.DiHypergraph,
    }


def to_hypernetx(edges):
    import hypernetx
    import pandas as pd

    rows = [
        (key, node, direction)
        for key, sides in enumerate(edges)
        for direction, side in zip(("tail", "head"), sides, strict=True)
        for node in side
    ]
    return hypernetx.Hypergraph(pd.DataFrame(rows, columns=["edge", "node", "direction"]))


def listing(values, show=duration):
    return ", ".join(f"{name} {show(value)}" for name, value in values.items())


@benchmark
def build():
    edges = tuples()
    makers = {**builders(), "HyperNetX": to_hypernetx}
    times = {name: best(make, lambda: [edges], 3)[0] for name, make in makers.items()}
    ratio, name = times["hypergraphx"] / times["dihypergraph"], "200,000 hyperedges from tuples"
    yield row(name, ratio, "× as fast as hypergraphx", listing(times))


@benchmark
def edits():
    edges, makers = tuples(), builders()

    def add(H):
        if isinstance(H, dh.DiHypergraph):
            for tail, head in edges:
                H.add_edge(tail, head)
        else:
            for edge in edges:
                H.add_edge(edge)

    def remove(H, name):
        for each in edges if name == "hypergraphx" else range(len(edges)):
            H.remove_edge(each)

    adding = {name: best(add, lambda make=make: [make()], 3)[0] for name, make in makers.items()}
    removing = {
        name: best(remove, lambda name=name: [makers[name](edges), name], 3)[0] for name in makers
    }
    for name, times in (("add_edge", adding), ("remove_edge", removing)):
        ratio = min(times["XGI"], times["hypergraphx"]) / times["dihypergraph"]
        name = f"`{name}`, 200,000 times"
        yield row(name, ratio, "× as fast as the faster peer", listing(times))


@benchmark
def memory():
    edges, sizes = tuples(), {}
    for name, make in builders().items():
        tracemalloc.start()
        H = make(edges)
        sizes[name] = tracemalloc.get_traced_memory()[0] / len(edges)
        tracemalloc.stop()
        del H
    detail = listing(sizes, "{:,.0f} B".format)
    yield row("memory for a hyperedge", sizes["dihypergraph"], " B", detail)


@benchmark
def importing():
    times = dict.fromkeys(["dihypergraph", "networkx, scipy.sparse"], float("inf"))
    for _ in range(15):
        for names in times:
            code = f"from time import perf_counter as c; t = c(); import {names}; print(c() - t)"
            seconds = float(subprocess.check_output([sys.executable, "-c", code]))
            times[names] = min(times[names], seconds)
    ours, theirs = times.values()
    detail = f"{duration(ours)} against {duration(theirs)}"
    yield row("`import dihypergraph`", ours / theirs, "× NetworkX and SciPy", detail)


@benchmark
def conversions():
    def through_file(name, write, read):
        def trip(H):
            with tempfile.TemporaryDirectory() as folder:
                write(H, Path(folder, name))
                return read(Path(folder, name))

        return trip

    trips = {
        "NetworkX": lambda H: dh.from_networkx(H.to_networkx()),
        "XGI": lambda H: dh.from_xgi(H.to_xgi()),
        "HyperNetX": lambda H: dh.from_hypernetx(H.to_hypernetx()),
        "pandas": lambda H: dh.from_pandas(H.to_pandas()),
        "HIF": through_file("H.json", dh.write_hif, dh.read_hif),
        "CSV": through_file("H.csv", dh.write_edgelist, dh.read_edgelist),
    }
    small, large = dh.DiHypergraph(tuples(2000)), dh.DiHypergraph(tuples(16_000))
    for name, trip in trips.items():
        one, eight = (best(trip, lambda H=H: [H], 2)[0] for H in (small, large))
        unit = "× the time for each incidence"
        detail = f"{duration(one)} for 20,000 hyperedges, {duration(eight)} for 160,000"
        yield row(f"{name} round trip, 8 times as large", eight / one / 8, unit, detail)


@benchmark
def loading():
    def read_arrays(path):
        with np.load(path) as archive:
            return dict(archive)

    tails, heads, p = workloads.expander()
    H = dh.from_arrays(tails, heads)
    with tempfile.TemporaryDirectory() as folder:
        for name, value in (("hypergraph", H), ("walk", H.broadcast_merw(p))):
            dh.save(value, path := Path(folder, name))
            ours, floor = (
                best(read, lambda path=path: [path])[0] for read in (dh.load, read_arrays)
            )
            detail = f"{duration(ours)} against {duration(floor)}"
            yield row(f"`load`, a {name} of 10⁶", ours / floor, "× reading its arrays", detail)


@benchmark
def tensor_sums():
    views = {"`expander`": dh.from_arrays(*workloads.expander()[:2]).adjacency_tensor()}
    if folder := os.environ.get("DIHYPERGRAPH_DATA"):
        H = dh.read_edgelist(Path(folder, "email-eu.jsonl"))
        for shape in (max(H.shapes(), key=H.shapes().get), max(H.shapes())):
            views[f"email-eu's layer {shape}"] = H.adjacency_tensor(*shape)
    for name, A in views.items():
        floor = best(partial(A.contract, "uniform"))[0]
        sums = (tuple({*range(A.ndim)} - {kept}) for kept in (0, A.ndim - 1))
        seconds = max(best(partial(A.sum, axes))[0] for axes in sums)
        yield row(
            f"a sum over all axes but one, {name}",
            seconds / floor,
            "× `contract`",
            duration(seconds),
        )


@benchmark
def lookups():
    names = {"H": dh.DiHypergraph([(0, 1)])}
    plain, shared = (min(timeit.repeat(f"H.{n}", globals=names)) for n in ("has_node", "has_edge"))
    yield row(
        "looking up `H.has_edge`", shared / plain, "× a plain method", f"{shared * 1e3:.0f} ns"
    )
