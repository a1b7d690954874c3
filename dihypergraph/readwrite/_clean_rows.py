"""The rows of a clean table of text, by Arrow's reader, which is several times as fast as `Rows`.

*Clean* means that `Rows` would have nothing to decide: one row on each line, all of one width, with
no note, and with quotes only around whole cells. Anything else is left to it, errors included.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from dihypergraph._optional import MissingExtraError, require
from dihypergraph._types import Array
from dihypergraph.readwrite._text_rows import Rows
from dihypergraph.tables._arrow import import_pyarrow, text_bytes

# For fewer characters, importing Arrow takes longer than it saves.
LEAST_TEXT = 500_000
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # all that str.strip takes off


def clean_columns(rows: Rows, text: str, start: int) -> list[Any] | None:
    """The trimmed columns from the character ``start`` on, or ``None`` unless they are clean."""
    if len(text) < LEAST_TEXT or len(rows.header) != rows.width or not rows.delimiter.isascii():
        return None
    try:
        (pa, pc), csv = import_pyarrow(), require("pyarrow.csv", "parquet")
        data = text[start:].encode().rstrip(b"\r\n")
    except (MissingExtraError, UnicodeError):
        return None
    if data.startswith("\ufeff".encode()) or not _quotes_whole_cells(data, rows.delimiter):
        return None
    names = list(map(str, range(rows.width)))
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=rows.delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != data.count(b"\n") + 1 or data.count(b"\r") != data.count(b"\r\n"):
        return None
    may_pad = (
        not data.isascii()
        or any(
            space.encode() in data for space in _SPACES[:10] if space not in f"\r\n{rows.delimiter}"
        )
        or b'"' in data
    )
    del data
    pa.default_memory_pool().release_unused()
    columns = [pc.utf8_trim(column, _SPACES) if may_pad else column for column in table.columns]
    is_filled = [pc.binary_length(column).to_numpy() > 0 for column in columns]
    # Several spaces are one delimiter to `Rows`, and it drops a blank row.
    if not (np.all if rows.delimiter == " " else np.any)(is_filled, axis=0).all():
        return None
    suspects = [pc.starts_with(columns[0], mark) for mark in ("#", "\ufeff")]
    suspects.append(pc.equal(columns[0], rows.header[0]))
    return None if any(pc.any(column).as_py() for column in suspects) else columns


def _quotes_whole_cells(data: bytes, delimiter: str) -> bool:
    """Whether each quote opens or closes a cell."""
    if b'"' not in data:
        return True
    codes = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    quotes = np.flatnonzero(codes == ord('"'))
    outside = np.r_[codes[quotes[::2] - 1], codes[quotes[1::2] + 1]]
    return len(quotes) % 2 == 0 and bool(np.isin(outside, list(f"\r\n{delimiter}".encode())).all())


def clean_numbers(column: Any) -> Array | None:
    """A column of weights with 1 for a gap, or ``None`` unless all are plain, with a point."""
    pa, pc = import_pyarrow()
    if text_bytes(column).translate(None, b"0123456789.eE+-"):
        return None
    try:
        return np.array(pc.if_else(pc.equal(column, ""), "1", column).cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
