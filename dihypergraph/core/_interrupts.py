"""Edits that Ctrl-C cannot leave half done."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

_T = TypeVar("_T")


def finish(edit: Callable[[], _T], repair: Callable[[], object] = lambda: None) -> _T:
    """Run an idempotent edit. After Ctrl-C, repair and complete it before passing that on."""
    try:
        return edit()
    except Exception:
        raise
    except BaseException:
        insist(lambda: (repair(), edit()))
        raise


def insist(work: Callable[[], object]) -> None:
    """Run idempotent work to its end, however often it is interrupted."""
    while True:
        with suppress(KeyboardInterrupt):
            work()
            return
