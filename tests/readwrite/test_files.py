"""The one place where bytes become text, and where text safely becomes a file."""

import gzip
import io
import os
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import dihypergraph as dh
from dihypergraph.readwrite import _files
from tests.awkward import members
from tests.readwrite.samples import H


@pytest.mark.parametrize("name", ["h.csv.zst", "h.xlsx", "h.tar.gz", "h.feather"])
@pytest.mark.parametrize("write", [dh.write_edgelist, dh.write_hif])
def test_a_name_that_would_mislead_is_refused(tmp_path, write, name):
    with pytest.raises(dh.DiHypergraphError, match="promises"):
        write(H, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("write", [dh.save, dh.write_edgelist, dh.write_hif])
def test_a_read_only_file_is_not_replaced(tmp_path, write):
    (path := tmp_path / "kept").write_text("old")
    path.chmod(0o444)
    with pytest.raises(PermissionError):
        write(H, path)
    assert path.read_text() == "old"


def test_saving_through_gzip_and_loading_from_a_pipe(tmp_path):
    with gzip.open(opened := tmp_path / "opened", "wb") as stream:
        dh.save(H, stream)
    dh.save(H, named := tmp_path / "h.npz.gz")
    for path in (opened, named):
        with gzip.open(path) as stream:
            assert members(dh.load(stream)) == members(dh.load(path)) == members(H)
    ends = os.pipe()
    with open(ends[0], "rb") as source:
        with open(ends[1], "wb") as sink:
            dh.save(H, sink)
        assert members(dh.load(source)) == members(H)


def repeated(path, head, block, megabytes):
    """A gzip file of many equal members, which is quick to make."""
    path.write_bytes(gzip.compress(head) + gzip.compress(block * (2**20 // len(block))) * megabytes)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's RLIMIT_AS")
def test_under_a_cap_of_4_gb_each_reader_refuses_before_it_takes_the_memory(tmp_path):
    repeated(tmp_path / "h.csv.gz", b"tail,head\n", b"1,2|3\n", 400)
    repeated(tmp_path / "h.jsonl.gz", b"", b'{"tail": [1], "head": [2]}\n', 450)
    repeated(tmp_path / "h.json.gz", b'{"incidences": [', b'{"edge":1,"node":2},', 450)
    ones = pa.table({"tail": np.ones(10**6, np.int8), "head": np.ones(10**6, np.int8)})
    pq.write_table(pa.concat_tables([ones] * 50), tmp_path / "h.parquet")
    dh.save(H, tmp_path / "h.npz")
    with zipfile.ZipFile(tmp_path / "h.npz", "a") as archive:  # only its directory is read
        archive.writestr("arr_99.npy", b"")
        archive.getinfo("arr_99.npy").file_size = 28 * 10**8
    code = """if True:
        import resource, dihypergraph as dh
        from tests.benchmarks.measure import peak_gb
        resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
        for reader, name in CALLS:
            try:
                getattr(dh, reader)(name)
            except dh.DiHypergraphError as error:
                print(error)
        assert peak_gb() < 0.5, peak_gb()
    """
    calls = [("read_edgelist", f"h.{suffix}") for suffix in ("csv.gz", "jsonl.gz", "parquet")]
    calls += [("read_hif", "h.json.gz"), ("load", "h.npz")]
    calls += [("read_groups", "h.csv.gz"), ("read_sequences", "h.csv.gz")]
    code = code.replace("CALLS", repr([(reader, str(tmp_path / name)) for reader, name in calls]))
    lines = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert ["would take about" in line for line in lines] == [True] * len(calls), lines


@pytest.mark.skipif(sys.platform == "win32", reason="it has no /dev/stdout")
def test_writing_to_the_standard_output(tmp_path):
    code = "import dihypergraph as dh; dh.write_edgelist(dh.DiHypergraph([(1, 2)]), '/dev/stdout')"
    assert b"1,2" in (piped := subprocess.check_output([sys.executable, "-c", code]))
    (log := tmp_path / "log").write_bytes(b"before\n")
    with log.open("ab") as stream:
        subprocess.run([sys.executable, "-c", code], stdout=stream, check=True)
    assert log.read_bytes() == b"before\n" + piped


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"tail,head\na,b\nc,\0d\n", {}, "[Ll]ine 3"),
        (b"h.csv".ljust(257, b"\0") + b"ustar", {}, "tar archive"),
        (b"tail,head\na,b\n", {"encoding": "utf-9"}, "'utf-9' is no encoding"),
    ],
)
def test_bytes_that_are_not_text(data, options, message):
    with pytest.raises(dh.DiHypergraphError, match=message):
        dh.read_edgelist(io.BytesIO(data), **options)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(dh.DiHypergraphError, match="is a folder"):
        dh.read_hif(tmp_path)
    with pytest.raises(dh.DiHypergraphError, match="Expected the path of a file, not 3"):
        dh.read_hif(3)


def test_an_archive_of_save_names_its_reader(tmp_path):
    dh.save(dh.DiHypergraph([(0, 1)]), tmp_path / "h.npz")
    with pytest.raises(dh.DiHypergraphError, match=r"Use dh\.load"):
        dh.read_edgelist(tmp_path / "h.npz")


def test_text_that_utf_8_cannot_hold_leaves_no_file(tmp_path):
    with pytest.raises(dh.DiHypergraphError, match="ud800"):
        dh.write_edgelist(dh.DiHypergraph([("a\ud800", "b")]), tmp_path / "h.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["h.csv", "h.jsonl", "h.json", "h.parquet", "h.npz"])
def test_the_memory_that_a_reader_claims_is_near_what_it_takes(name, tmp_path, monkeypatch):
    write, read = {"h.json": (dh.write_hif, dh.read_hif), "h.npz": (dh.save, dh.load)}.get(
        name, (dh.write_edgelist, dh.read_edgelist)
    )
    G, claims = dh.random_dihypergraph(500, {(2, 3): 3000}, seed=0), []
    write(G, tmp_path / name)
    monkeypatch.setattr(_files, "_SAMPLE", 2**14)  # a file within its sample is not checked
    read(tmp_path / name)  # so that no import is counted
    for module in [m for key, m in sys.modules.items() if key.startswith("dihypergraph.")]:
        if hasattr(module, "check_memory"):
            monkeypatch.setattr(module, "check_memory", lambda size, *_: claims.append(size))
    tracemalloc.start()
    try:
        read(tmp_path / name)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak / 3 < max(claims) < 3 * peak


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_its_mark(encoding):
    data = "tail,head\nZoë,東京\n".encode(encoding)
    assert list(dh.read_edgelist(io.BytesIO(data))) == ["Zoë", "東京"]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a named pipe")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "h.csv")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        dh.write_edgelist(dh.DiHypergraph([("a", "b")]), path)
        assert "a,b" in pipe.read()
    assert path.is_fifo()
