"""Cells of text that hold a list or a map, as other tools spell them.

A *literal* quotes all its text, as JSON, Python, NumPy and R do: ``["b", "c"]``, ``['b' 'c']``,
``frozenset({'b', 'c'})``, ``c("b", "c")``, ``{'b': 2}``. A *bare* list quotes only where it must,
as databases do: ``[b, c]``, ``{b,c}``, ``{b=2, c=1}``. Labels can look like either, so the rest of
the column decides.
"""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from dihypergraph._errors import show, warn

Members: TypeAlias = list[Any] | dict[Any, Any]  # a dict gives their weights

OPENING = r"[\[({]|(?:frozenset|set|array|c|character|integer|WrappedArray|ArraySeq)\("
_OPENS = re.compile(rf"\0(?:{OPENING})")
_QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_NUMBER = r"-?\d++(?:\.\d*+)?(?:[eE][+-]?\d++)?"
_VALUE = rf"{_QUOTED}|{_NUMBER}"
_ITEM = re.compile(rf"np\.\w+\(({_VALUE})\)|({_VALUE})")
_END = r"(?:\s*+,\s*+|\s++|(?=[\])}]))"
_LIST = re.compile(rf"[\[({{]\s*+(?:(?:{_ITEM.pattern}){_END})*+[\])}}]")
_MAP = re.compile(rf"\{{\s*+(?:(?:{_ITEM.pattern})\s*+:\s*+(?:{_NUMBER}){_END})++\}}")
_WRAPPED = re.compile(
    r"(?:frozenset|array)\(([\[{].*[\]}])(?:,\s*dtype=[\w'<|]+)?\)|(?:frozen)?set(\(\))|c(\(.*,.*\))",
    re.DOTALL,
)
_BARE_LIST = re.compile(r"\[(.*)\]|\{(.*)\}|(?:WrappedArray|ArraySeq)\((.*)\)", re.DOTALL)
_ANY_QUOTED = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')"""
_BARE_ITEM = re.compile(  # a label may have brackets of its own, such as atp[c]
    rf"\s*+(?:({_ANY_QUOTED})\s*+(?:=({_NUMBER}))?|((?:[^,\[\]{{}}]|\[[^,\[\]]*+\])++))\s*+(?:,|\Z)",
    re.DOTALL,
)
_BARE_PAIR = re.compile(rf"(.+?)(?:=| -> )({_NUMBER})", re.DOTALL)
_GAPS = {"NULL", "null", "None", "nan"}


def as_literal(cell: str, typed: bool = False) -> Members | None:
    """The items of a cell that is a literal. Numbers stay text unless ``typed``."""
    if cell in ("character(0)", "integer(0)"):
        return []
    if cell[:1].isalpha() and (wrapped := _WRAPPED.fullmatch(cell)):
        cell = wrapped[wrapped.lastindex or 0]
    if not (is_list := _LIST.fullmatch(cell)) and not _MAP.fullmatch(cell):
        return None

    def value(item: str) -> Any:
        if item[0] == "'":
            return ast.literal_eval(item) if "\\" in item else item[1:-1]
        if item[0] == '"':
            return json.loads(item)
        item = item.removesuffix(".")  # as NumPy ends a whole float
        return json.loads(item) if typed else item

    try:
        items = [inner or plain for inner, plain in _ITEM.findall(cell)]
        if is_list:
            return list(map(value, items))
        return dict(zip(map(value, items[::2]), map(float, items[1::2]), strict=True))
    except (ValueError, SyntaxError):
        return None


def _as_bare(cell: str) -> Members | None:
    """The items of a bare list, as text or ``None``."""
    if not (whole := _BARE_LIST.fullmatch(cell)):
        return None
    inside, at, labels, weights = whole[whole.lastindex or 0], 0, [], []
    while at < len(inside):
        if not (item := _BARE_ITEM.match(inside, at)):
            return None
        (quoted, weight, word), at = item.groups(), item.end()
        label: str | None
        if quoted:
            label = re.sub(r"\\(.)", r"\1", quoted[1:-1], flags=re.DOTALL)
        elif cell[0] == "{" and (pair := _BARE_PAIR.fullmatch(word.strip())):
            label, weight = pair.groups()
        else:  # NumPy cuts a long array short with dots
            label = None if word.strip() in _GAPS or " ... " in word else word.strip()
        labels.append(label)
        weights.append(weight)
    if labels and all(weights):
        return dict(zip(labels, map(float, weights), strict=True))
    return [v if w is None else f"{v}={w}" for v, w in zip(labels, weights, strict=True)]


def listed_cells(
    columns: Sequence[Sequence[str]], typed: bool, separator: str | None
) -> list[dict[int, Members]]:
    """For each column, the members of the cells that are lists, by row.

    Where every cell of a column could be a list, they all are. Among plain cells, ``[1]`` is a
    label: only quotes, emptiness or a comma that ``separator`` would cut at make a list there.
    """
    found, has_words = [], False
    for cells in columns:
        lists, bare = _column_lists(cells, typed, separator)
        found.append(lists | bare)
        has_words |= bool(bare)
    if typed and has_words:  # a database does not quote the ids of text that look like numbers
        return listed_cells(columns, False, separator or "\0")
    # Stored edge lists can have the text of a frozenset of one as a label, with nothing around it.
    named = [
        (column_lists, row, cells[row])
        for cells, column_lists in zip(columns, found, strict=True)
        for row in column_lists
        if column_lists[row] and cells[row][0].isalpha()
    ]
    if named and not any("," in cell for *_, cell in named):
        warn(f"{show(named[0][2])} is read as one label. If it is a list, write it as ['a', 'b'].")
        for column_lists, row, _ in named:
            del column_lists[row]
    return found


def _column_lists(
    cells: Sequence[str], typed: bool, separator: str | None
) -> tuple[dict[int, Members], dict[int, Members]]:
    """The literals, and the bare lists."""
    text = "\0" + "\0".join(cells)
    if not _OPENS.search(text):
        return {}, {}
    closed = [row for row, cell in enumerate(cells) if cell.endswith(("]", ")", "}"))]
    lists = {row: listed for row in closed if (listed := as_literal(cells[row], typed)) is not None}
    rest = [row for row in closed if row not in lists and separator != ""]
    bare = {row: listed for row in rest if (listed := _as_bare(cells[row])) is not None}
    if len(lists) + len(bare) == sum(map(bool, cells)):
        return lists, bare
    is_cut = separator == "," or not (separator or typed or "|" in text or ";" in text)

    def is_clear(cell: str, members: Members) -> bool:
        if is_cut and len(members) > 1 and "," in cell:
            return True
        return not cell[0].isalpha() if not members else '"' in cell or "'" in cell

    return (
        {row: listed for row, listed in lists.items() if is_clear(cells[row], listed)},
        {row: listed for row, listed in bare.items() if is_cut and len(listed) > 1},
    )
