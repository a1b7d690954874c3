"""How members, text and numbers are spelled in the cells of an edge list."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Sequence

from dihypergraph._errors import DiHypergraphError, show

SEPARATORS = "|;,"
TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)  # how a spreadsheet's last row opens

_QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_ITEM = re.compile(rf"{_QUOTED}|-?\d+")
_LIST = re.compile(rf"[\[({{]\s*+(?:(?:{_ITEM.pattern})\s*+(?:,\s*+|(?=[\])}}])))*+[\])}}]")
_PLAIN = re.compile(r"""[^\s\x00-\x1f=+\-@"'\[({#|;,\ufeff][^|;,\x00-\x1f]*(?<!\s)""")
_UNCLEAR = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")  # a decimal mark, or a mark of thousands?
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other} '’\xa0\u202f]\d{{3}})+)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def as_literal(cell: str) -> list[str] | None:
    """The items of a cell that is a JSON or Python list, as this package and pandas write them."""
    if not cell or cell[0] not in "[({" or not _LIST.fullmatch(cell):
        return None
    try:
        return [
            json.loads(item)
            if item[0] == '"'
            else ast.literal_eval(item)
            if item[0] == "'"
            else item
            for item in _ITEM.findall(cell)
        ]
    except (ValueError, SyntaxError):
        return None


def read_text_cell(cell: str) -> str:
    """Undo `write_text_cell`."""
    items = as_literal(cell) if cell.startswith('["') else None
    return items[0] if items and len(items) == 1 else cell


def write_text_cell(text: str) -> str:
    """Text that a spreadsheet would run, or a reader would trim, goes inside a JSON list."""
    plain = _PLAIN.fullmatch(text.translate({ord(mark): "_" for mark in SEPARATORS}))
    return text if plain else json.dumps([text], ensure_ascii=False)


def write_members(members: Sequence[str], separator: str) -> str:
    """A side as one cell: joined where that reads back for certain, and a JSON list elsewhere."""
    if all(_PLAIN.fullmatch(m) and m != "tail" and not TOTAL.fullmatch(m) for m in members):
        return separator.join(members)
    return json.dumps(list(members), ensure_ascii=False)


def read_members(
    columns: Sequence[Sequence[str]], lines: Sequence[int], separator: str | None
) -> list[list[list[str]]]:
    """The members in each cell of the tail and head columns."""
    literals = []
    for cells in columns:
        lists = list(map(as_literal, cells))
        if not all(items is not None or not cell for items, cell in zip(lists, cells, strict=True)):
            # Among plain cells, "[1]" is a label. Only quotes, or nothing at all, make a list.
            lists = [
                items if not items or '"' in cell or "'" in cell else None
                for items, cell in zip(lists, cells, strict=True)
            ]
        literals.append(lists)
    if separator is None:
        separator = _detect_separator(
            [
                (line, cell)
                for cells, lists in zip(columns, literals, strict=True)
                for line, cell, items in zip(lines, cells, lists, strict=True)
                if items is None
            ]
        )

    def split(cell: str) -> list[str]:
        return list(filter(None, map(str.strip, cell.split(separator) if separator else [cell])))

    return [
        [split(cell) if items is None else items for cell, items in zip(cells, lists, strict=True)]
        for cells, lists in zip(columns, literals, strict=True)
    ]


def _detect_separator(cells: list[tuple[int, str]]) -> str:
    firsts = {mark: next((pair for pair in cells if mark in pair[1]), None) for mark in SEPARATORS}
    found = [(mark, pair) for mark, pair in firsts.items() if pair]
    if len(found) < 2:
        return found[0][0] if found else ""
    (mark, (line, cell)), (other, (other_line, other_cell)) = found[:2]
    if other == "," and any(mark in text and "," in text for _, text in cells):
        return mark  # the commas belong to labels, as in "Lee, K|Roy, A"
    raise DiHypergraphError(
        f"The members' separator is ambiguous: line {line} has {mark!r} in {show(cell)}, and line "
        f"{other_line} has {other!r} in {show(other_cell)}. Say which it is, with separator=."
    )


def read_numbers(
    cells: Sequence[str], lines: Sequence[int], delimiter: str, decimal: str | None
) -> list[float]:
    """The weights of a column, 1 where empty. The clear cells settle the decimal mark."""
    shown = {decimal} if decimal else {
        marks[0] for cell in set(cells) if len(marks := _possible_marks(cell)) == 1
    }  # fmt: skip
    usual = "," if delimiter == ";" else "."
    known = {"": 1.0}
    for line, cell in zip(lines, cells, strict=True):
        if cell in known:
            continue
        marks = [mark for mark in _possible_marks(cell) if decimal in (None, mark)]
        if len(marks) == 2 and _UNCLEAR.fullmatch(cell):
            if len(shown) != 1 and (shown or usual not in cell):
                raise DiHypergraphError(
                    f"Line {line} has the weight {cell!r}, where the mark may stand for decimals "
                    "or for thousands. Say which, with decimal='.' or decimal=','."
                )
            marks = list(shown) or [usual]
        try:
            digits = re.sub(rf"[^\d{marks[0]}eE+-]", "", cell)
            known[cell] = float(digits.replace(",", "."))
        except (IndexError, ValueError):
            raise DiHypergraphError(
                f"Line {line} has the weight {show(cell)}, which is not a number. Correct it, or "
                "leave it empty for 1."
            ) from None
    return [known[cell] for cell in cells]


def _possible_marks(cell: str) -> list[str]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)]


def write_number(value: float) -> str:
    """A weight that reads back exactly, and cannot be taken for thousands."""
    text = repr(value + 0.0).removesuffix(".0")
    return text + "0" if _UNCLEAR.fullmatch(text) else text
