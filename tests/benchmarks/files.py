"""Reading and writing hyperedges with text labels."""

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import dihypergraph as dh
from tests.benchmarks.measure import benchmark, best, duration, row, run_alone

_ALONE = """
import sys, time, dihypergraph as dh
start = time.perf_counter()
dh.read_edgelist(sys.argv[1])
print(time.perf_counter() - start)
"""


def table(m):
    """One sender and two recipients a row, among a tenth as many people."""
    rng = np.random.default_rng(0)
    names = np.array([f"user{i}" for i in range(m // 10)], object)
    a, b, c = names[rng.integers(len(names), size=(3, m))]
    return pd.DataFrame({"tail": a, "head": b + "|" + c, "weight": rng.integers(1, 9, m)})


def against(name, ours, peer, theirs):
    seconds, floor = (best(call, repeat=3)[0] for call in (ours, theirs))
    return row(
        name, seconds / floor, f"× `{peer}`", f"{duration(seconds)} against {duration(floor)}"
    )


@benchmark
def formats():
    with tempfile.TemporaryDirectory() as folder:
        csv, hif, parquet, out = (
            Path(folder, n) for n in ("h.csv", "h.json", "h.parquet", "o.csv")
        )
        table(10**6).to_csv(csv, index=False)
        frame, H = pd.read_csv(csv), dh.read_edgelist(csv)
        dh.write_edgelist(H, parquet)
        for name, call in {
            "`read_edgelist`, CSV": lambda: dh.read_edgelist(csv),
            "`read_edgelist`, Parquet": lambda: dh.read_edgelist(parquet),
            '`from_pandas(separator="\\|")`': lambda: dh.from_pandas(frame, separator="|"),
        }.items():
            yield against(name, call, "pandas.read_csv", lambda: pd.read_csv(csv))
        yield against(
            "`write_edgelist`, CSV",
            lambda: dh.write_edgelist(H, out),
            "DataFrame.to_csv",
            lambda: frame.to_csv(out, index=False),
        )
        dh.write_hif(H, hif)
        yield against(
            "`read_hif`", lambda: dh.read_hif(hif), "json.load", lambda: json.loads(hif.read_text())
        )


@benchmark
def long_files():
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for m in (10**6, 10**7):
            table(m).to_csv(path := Path(folder, "h.csv"), index=False)
            found.append((*run_alone(_ALONE, path), path.stat().st_size / 1e9))
        table(10).to_csv(path, index=False)
        idle = run_alone("import pandas, pyarrow.csv, pyarrow.compute" + _ALONE, path)[1]
    for name, (_, peak, size) in zip(("10⁶", "10⁷"), found, strict=True):
        detail = f"{peak:.2g} GB for the whole process, of which {idle:.2g} is the libraries"
        yield row(
            f"`read_edgelist`, {name} rows", (peak - idle) / size, "× the text at the peak", detail
        )
    (short, *_), (long, *_) = found
    detail = f"{duration(long)} against {duration(short)}, each the first read of a new process"
    yield row("`read_edgelist`, 10⁷ rows", long / short, "× the time of 10⁶", detail)
