"""From cells of text to their members, by a separator."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, compress, repeat
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show, warn
from dihypergraph.core._parse import check_nodes
from dihypergraph.numerics._laws import batches
from dihypergraph.numerics._ragged import Ragged, offsets
from dihypergraph.tables._labels import Labels

SEPARATORS = "|;,"

_CHUNK = 100_000  # cells whose members are held at once
_NAME = r'\s*+"(?:[^"\\]|\\.)*+"'  # a quoted name at the start of a member


def check_separator(separator: object, example: str = "|") -> None:
    """Refuse anything but text or ``None``."""
    if not isinstance(separator, str | None):
        raise DiHypergraphError(
            f"separator must be text, such as {example!r}, not {show(separator)}."
        )


def detect_separator(columns: Sequence[Sequence[str]], where: Callable[[int], str]) -> str:
    """The one mark that the cells hold outside quoted names, or "" if there is none."""
    texts = ["\0".join(cells) for cells in columns]
    named = re.compile(rf"(?:^|(?<=[\0{SEPARATORS}])){_NAME}".replace('[^"', '[^\\0"'))
    texts = [named.sub("", text) if '"' in text else text for text in texts]
    found = [mark for mark in SEPARATORS if any(mark in text for text in texts)]
    if len(found) < 2:
        return "".join(found)
    mark, other = found[:2]
    rows = [list(enumerate(text.split("\0"))) for text in texts]
    if other == "," and any(mark in cell and "," in cell for _, cell in chain(*rows)):
        # The commas belong to labels, as in "Lee, K|Roy, A". That is in doubt if the mark is rare.
        marked = [row for row, cell in chain(*rows) if mark in cell]
        if sum(bool(re.search(r",\S", cell)) for _, cell in chain(*rows)) > 2 * len(marked):
            warn(
                f"Members are split at {mark!r}, as in {where(marked[0]).lower()}, and commas are "
                "kept in labels. If it is the commas that separate them, give separator=','."
            )
        return mark
    (row, cell), (other_row, other_cell) = (
        next(pair for pair in chain(*rows) if each in pair[1]) for each in (mark, other)
    )
    raise DiHypergraphError(
        f"The members' separator is ambiguous: {where(row).lower()} has {mark!r} in {show(cell)}, "
        f"and {where(other_row).lower()} has {other!r} in {show(other_cell)}. Say which it is, "
        "with separator=."
    )


def split_cells(
    cells: Sequence[str], separator: str, given: Mapping[int, Sequence[Any]], labels: Labels
) -> Ragged:
    """Each cell's trimmed members. Rows that are ``given`` have theirs already."""
    parts = [Ragged.from_rows(np.zeros((0, 1), np.int32))]
    for span in batches(len(cells), _CHUNK):
        rows = range(len(cells))[span] if given else ()
        lists = {at: given[row] for at, row in enumerate(rows) if row in given}
        parts.append(_split_chunk(list(cells[span]), separator, lists, labels))
    return Ragged.concatenate(parts)


def _split_chunk(
    cells: list[str], separator: str, given: dict[int, Sequence[Any]], labels: Labels
) -> Ragged:
    text = "".join(cells)
    if '"' in text or "\0" in text:
        member = re.compile(rf"(?:{_NAME})?(?:(?!{re.escape(separator) or '(?!)'}).)*", re.DOTALL)
        for row, cell in enumerate(cells):
            if row not in given and ('"' in cell or "\0" in cell):
                given[row] = _split_quoted(cell, separator, member)
    sizes = np.ones(len(cells), np.int64)
    if separator:
        sizes += np.fromiter(map(str.count, cells, repeat(separator)), np.int64, len(cells))
    for row, members in given.items():  # these cells are already split
        sizes[row] = max(len(members), 1)
        cells[row] = "\0" * (sizes[row] - 1)
    text = "\0".join(cells)
    tokens: list[Any] = list(
        map(str.strip, (text.replace(separator, "\0") if separator else text).split("\0"))
    )
    ptr = offsets(sizes)
    if not all(tokens):
        filled = np.fromiter(map(bool, tokens), bool, len(tokens))
        for row, members in given.items():
            span = slice(ptr[row], ptr[row] + len(members))
            tokens[span], filled[span] = members, True
        ptr, tokens = offsets(filled)[ptr], list(compress(tokens, filled.tolist()))
    try:
        return Ragged(ptr, labels.number(tokens, len(tokens)))
    except TypeError:
        check_nodes(tokens)
        raise


def _split_quoted(cell: str, separator: str, member: re.Pattern[str]) -> list[str]:
    """Split, but not inside a quoted name that opens a member, as in a mail header."""
    members, at = [], 0
    while at < len(cell) and (found := member.match(cell, at)):
        members.append(found[0].strip())
        at = found.end() + max(len(separator), 1)
    return list(filter(None, members))
