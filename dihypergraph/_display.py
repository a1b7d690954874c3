"""Small HTML tables for notebooks. All text passes through here, and is escaped."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Any


def label(value: Any, most: int = 30) -> str:
    """A label on one line, cut short."""
    text = " ".join(str(value).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def labels(values: Sequence[Any], most: int = 6) -> str:
    """The first few labels."""
    return ", ".join([*map(label, values[:most]), *["…"] * (len(values) > most)]) or "∅"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A title over a table."""

    def line(tag: str, cells: Sequence[str]) -> str:
        parts = (f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(parts)}</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    body = "".join(line("td", row) for row in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><strong>{html.escape(title)}</strong>'
        f"<table>{head}<tbody>{body}</tbody></table></div>"
    )
