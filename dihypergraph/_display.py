"""What is shown on a screen: reprs, HTML tables whose text is escaped, and progress bars."""

from __future__ import annotations

import html
import sys
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from dihypergraph._types import Array

ROWS = 8  # of a table in a notebook


def label(value: Any, most: int = 30) -> str:
    """A label on one line, cut short."""
    # A lone surrogate, as from a file name in another encoding, can be neither drawn nor written.
    text = " ".join(str(value).split()).encode(errors="backslashreplace").decode()
    return text if len(text) <= most else text[: most - 1] + "…"


def plain(value: Any, most: int = 24) -> str:
    """A label that Matplotlib will not read as mathematics."""
    return label(value, most).replace("$", r"\$")


def labels(values: Sequence[Any], most: int = 6) -> str:
    """The first few labels."""
    return ", ".join([*map(label, values[:most]), *(["…"] if len(values) > most else [])]) or "∅"


def percent(share: float) -> str:
    """A share as a percentage, to three digits."""
    return f"{100 * share:.3g}%"


def leaders(nodes: Sequence[Any], shares: Array, most: int = 3) -> str:
    """The nodes that hold most of a distribution, and how many more hold some."""
    held = np.count_nonzero(shares)
    top = np.argsort(-shares.round(9), kind="stable")[: min(most, held)]
    text = ", ".join(f"{label(nodes[at])} ({percent(shares[at])})" for at in top)
    return text if held <= most else f"{text} and {held - most:,} more"


def printable(text: str) -> str:
    """Text that the console can print, though its encoding may lack arrows, as cp1252 does."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    for sign, plain in {"→": "->", "∅": "{}", "…": "..."}.items():
        text = text if sign.encode(encoding, "ignore") else text.replace(sign, plain)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], total: int = 0) -> str:
    """A title over a table. If there are more rows in ``total``, a last one shows that."""
    rows = list(rows)
    if total > len(rows):
        rows.append(["…"] * len(header))

    def line(tag: str, cells: Sequence[str]) -> str:
        parts = (f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(parts)}</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    body = "".join(line("td", row) for row in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><strong>{html.escape(title)}</strong>'
        f"<table>{head}<tbody>{body}</tbody></table></div>"
    )


def account(title: str, facts: dict[str, str]) -> str:
    """A ``repr``: a title over labelled facts."""
    width = max(map(len, facts)) + 1
    lines = [f"<{title}", *(f"{name:<{width}} {fact}" for name, fact in facts.items())]
    return printable("\n  ".join(lines) + ">")


class Snapshot:
    """A result that cannot be changed, and that shows itself as a title over labelled facts."""

    def _account(self) -> tuple[str, dict[str, str]]:
        raise NotImplementedError

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(
                f"A {type(self).__name__} object cannot be changed. Make another instead of "
                f"setting {name}."
            )
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return account(*self._account())

    def _repr_html_(self, **more: str) -> str:
        title, facts = self._account()
        return table(title, [], (facts | more).items())


class Progress:
    """Counts steps and shows a figure beside them. Unless it is ``shown``, it does nothing."""

    def __init__(self, shown: bool, title: str, unit: str, figure: str) -> None:
        self._bar: Any = None
        self._figure = figure
        if shown:
            from tqdm.auto import tqdm

            self._bar = tqdm(desc=title, unit=f" {unit}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, value: float, steps: int = 1) -> None:
        """Show the figure and count this many more steps."""
        if self._bar is not None:
            self._bar.set_postfix_str(f"{self._figure} {value:.1e}", refresh=False)
            self._bar.update(steps)
