"""Cells of text that hold a list."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Sequence
from typing import Any

_QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_VALUE = rf"{_QUOTED}|-?\d++(?:\.\d++)?"
_ITEM = re.compile(rf"np\.\w+\(({_VALUE})\)|({_VALUE})")
_LIST = re.compile(rf"[\[({{]\s*+(?:(?:{_ITEM.pattern})(?:\s*+,\s*+|\s++|(?=[\])}}])))*+[\])}}]")


def as_literal(cell: str, typed: bool = False) -> list[Any] | None:
    """The items of a cell that is a list, as JSON, Python or NumPy write one.

    Numbers stay text unless ``typed``.
    """
    if not cell or cell[0] not in "[({" or not _LIST.fullmatch(cell):
        return None

    def value(item: str) -> Any:
        if item[0] == "'":
            return ast.literal_eval(item) if "\\" in item else item[1:-1]
        return json.loads(item) if typed or item[0] == '"' else item

    try:
        return [value(wrapped or bare) for wrapped, bare in _ITEM.findall(cell)]
    except (ValueError, SyntaxError):
        return None


def listed_cells(cells: Sequence[str], typed: bool = False) -> dict[int, list[Any]]:
    """The members of the cells that are lists, by row."""
    text = "\0" + "\0".join(cells)
    if not any(f"\0{bracket}" in text for bracket in "[({"):
        return {}
    lists = {
        row: items
        for row, cell in enumerate(cells)
        if (items := as_literal(cell, typed)) is not None
    }
    if len(lists) == sum(map(bool, cells)):
        return lists
    # Among plain cells, "[1]" is a label. Only quotes, or nothing at all, make a list.
    return {
        row: items for row, items in lists.items() if not items or re.search("[\"']", cells[row])
    }
