"""The one place where bytes become text, and where text safely becomes a file."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, show

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\xfd7zXZ", b"BZh9")
# What Western text in cp1252 does not hold, but other encodings do when they are read as it.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[Â-ß][\x80-\xbf](?<![ßÉ][«»\xa0])|[ƒ†‡ˆ‰˜\x81\x8d\x8f\x90\x9d]"
    r"|[a-z][ŠŒŽŸ‚„‹]|[A-Za-z][›¡¢£¤¥¦§¨©¬¯±¶¸¿×÷”•…][a-z]"
)


def as_path(path: Any) -> Path:
    """A user's path."""
    if not isinstance(path, str | os.PathLike):
        raise DiHypergraphError(f"Expected the path of a file, not {show(path)}.")
    return Path(path).expanduser()


def read_data(path: Any) -> bytes | str:
    """The contents of a file or open stream, unpacked if gzipped."""
    data = path.read() if hasattr(path, "read") else as_path(path).read_bytes()
    return _gunzip(data) if not isinstance(data, str) and data.startswith(b"\x1f\x8b") else data


def decoded(data: bytes | str, encoding: str | None) -> str:
    """The text of a file, in the encoding that it shows."""
    text = data if isinstance(data, str) else _decode(data, encoding)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise DiHypergraphError(f"Line {line} holds a NUL: the file is damaged, or is not text.")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def read_text(path: Any, encoding: str | None = None) -> str:
    """The text of a file or open stream, gzipped or not."""
    return decoded(read_data(path), encoding)


@contextmanager
def progress_bar(shown: bool, stages: int) -> Iterator[Callable[[float], object]]:
    """A function to tell of each stage that is done, or of a part of one."""
    if not shown:
        yield lambda done: None
        return
    from tqdm.auto import tqdm

    with tqdm(desc="Reading", total=100, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        yield lambda done: bar.update(min(100 * done / stages, 100 - bar.n))
        bar.update(100 - bar.n)


def _gunzip(data: bytes) -> bytes:
    parts: list[bytes] = []
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while part := stream.read(2**24):
                parts.append(part)
                # Text takes several times its size once it is parsed.
                check_size(
                    4 * 2**24 * (len(parts) - 1), "This file, unpacked and parsed,", "Split it"
                )
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise DiHypergraphError(
            f"The gzip file is truncated or damaged ({error}). Fetch or write it again."
        ) from None
    return b"".join(parts)


def _decode(data: bytes, encoding: str | None) -> str:
    if data.startswith(_NOT_TEXT):
        raise DiHypergraphError(
            "This is a workbook, an archive or Parquet. Save or unpack it as text first; for "
            "Parquet, use read_edgelist."
        )
    encoding = encoding or next(
        (name for mark, name in _MARKS.items() if data.startswith(mark)), None
    )
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise DiHypergraphError(f"{show(encoding)} is no encoding. Try 'utf-8'.") from None
    except UnicodeDecodeError as error:
        position = error.start
    if encoding is None:
        text = data.decode("cp1252", "replace")
        if data.decode("utf-8", "ignore").isascii() and not _NOT_WESTERN.search(
            text.replace("\ufffd", "\x81")
        ):
            return text
    line = data.count(b"\n", 0, position) + 1
    raise DiHypergraphError(
        f"Line {line} is not {encoding or 'UTF-8, and does not look like cp1252'}: the file is "
        "truncated, or in another encoding. Give encoding=, or save it as UTF-8."
    )


def write_text(path: Any, text: str) -> None:
    """Write UTF-8, gzipped if the name ends in .gz. A failure leaves the old file whole."""
    named = as_path(path)
    try:
        data = text.encode("utf-8")
    except UnicodeEncodeError as error:
        near = show(text[max(error.start - 20, 0) : error.end + 20])
        raise DiHypergraphError(
            f"The text {near} is not valid Unicode. Repair that label."
        ) from None
    if named.suffix.lower() == ".gz":
        data = gzip.compress(data, 6, mtime=0)
    with replacing(named) as stream:
        stream.write(data)


@contextmanager
def replacing(path: Any) -> Iterator[IO[bytes]]:
    """A stream whose bytes take the file's place only once they are all written."""
    if hasattr(path, "write") and not isinstance(path, io.TextIOBase):
        yield path
        return
    named = as_path(path)
    target = named.resolve()
    if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
        with target.open("wb") as stream:
            yield stream
        return
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        error.filename = str(named)
        raise
    finally:
        draft.unlink(missing_ok=True)
