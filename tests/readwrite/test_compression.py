"""Compressed files, in and out, by the standard library's codecs."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

import dihypergraph as dh
from tests.awkward import members
from tests.readwrite.samples import H

FORMATS = {
    "h.csv": (dh.write_edgelist, dh.read_edgelist),
    "h.tsv": (dh.write_edgelist, dh.read_edgelist),
    "h.jsonl": (dh.write_edgelist, dh.read_edgelist),
    "h.parquet": (dh.write_edgelist, dh.read_edgelist),
    "h.hif.json": (dh.write_hif, dh.read_hif),
}


def unzipped(data):
    (name,) = (archive := zipfile.ZipFile(io.BytesIO(data))).namelist()
    return archive.read(name)


UNPACK = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".xz": lzma.decompress, ".zip": unzipped}


@pytest.mark.parametrize("suffix", UNPACK)
@pytest.mark.parametrize("name", FORMATS)
def test_a_file_is_what_its_name_says(tmp_path, name, suffix):
    (write, read), packed = FORMATS[name], tmp_path / (name + suffix)
    write(H, tmp_path / name)
    write(H, packed)
    assert UNPACK[suffix](packed.read_bytes()) == (tmp_path / name).read_bytes()
    assert members(read(packed)) == members(H)
    with pytest.raises(dh.DiHypergraphError, match="truncated"):
        read(io.BytesIO(packed.read_bytes()[:-12]))


@pytest.mark.parametrize(
    ("names", "words"),
    [(["a.csv", "b.csv"], "'a.csv', 'b.csv'"), (["[Content_Types].xml"], "workbook")],
)
def test_an_archive_that_is_not_one_table(names, words):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "tail,head\n")
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.read_edgelist(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize("pack", [bz2.compress, lambda data: lzma.compress(data, preset=0)])
def test_every_codec_keeps_the_limit_on_unpacked_size(monkeypatch, pack):
    monkeypatch.setattr(dh.config, "max_dense_bytes", 10**6)
    with pytest.raises(dh.DiHypergraphError, match="unpacked"):
        dh.read_groups(io.BytesIO(pack(b"a" * 2**20) * 30))


def test_an_archive_that_macos_made():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mail/", "")
        archive.writestr("mail/edges.csv", "tail,head\na,b\n")
        archive.writestr("__MACOSX/mail/._edges.csv", b"\0\5\x16\7")
    assert members(dh.read_edgelist(io.BytesIO(file.getvalue()))) == [(("a",), ("b",), 1)]


def test_what_other_tools_see_of_a_packed_file(tmp_path):
    G = dh.DiHypergraph([("a", "b")])
    for name in ("h.csv.gz", "h.csv.zip", "H.CSV.GZ"):
        dh.write_edgelist(G, tmp_path / name)
    assert (tmp_path / "h.csv.gz").read_bytes()[4:8] == bytes(4)  # no time, so runs agree
    assert zipfile.ZipFile(tmp_path / "h.csv.zip").namelist() == ["h.csv"]
    assert b"a,b" in gzip.decompress((tmp_path / "H.CSV.GZ").read_bytes())


def test_an_open_document_is_named():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "")
    with pytest.raises(dh.DiHypergraphError, match="workbook"):
        dh.read_edgelist(io.BytesIO(file.getvalue()))


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("h.csv", data)
    return file.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_no_row_of_a_later_stream_is_lost_in_silence(pack):
    first, second = pack(b"tail,head\na,b\n"), pack(b"c,d\n" * 50_000)
    damaged = [b"X" + second[1:], second[:-9], second[:20] + bytes(9) + second[29:], b"e,f\n"]
    for more in damaged + [second] * (pack is zipped):
        with pytest.raises(dh.DiHypergraphError, match=r"damaged|more than its zip"):
            dh.read_edgelist(io.BytesIO(first + more))
    for padding in (0, 4, 20_000) if pack is not zipped else ():
        data = first + bytes(padding) + second + bytes(padding)
        assert dh.read_edgelist(io.BytesIO(data)).size() == 50_001


def test_a_comment_belongs_to_its_archive_and_other_bytes_do_not():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("h.csv", "tail,head\na,b\n")
        archive.comment = b"who wrote to whom"
    assert list(dh.read_edgelist(io.BytesIO(file.getvalue()))) == ["a", "b"]
    with pytest.raises(dh.DiHypergraphError, match="more than its zip archive"):
        dh.read_edgelist(io.BytesIO(file.getvalue() + b"x"))
