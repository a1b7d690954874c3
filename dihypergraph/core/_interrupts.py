"""Edits that Ctrl-C cannot leave half done."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

_T = TypeVar("_T")


def finish(edit: Callable[[], _T], repair: Callable[[], object] = lambda: None) -> _T:
    """Run an edit that may be repeated. If interrupted, repair it, complete it, and then stop."""
    try:
        return edit()
    except Exception:
        raise
    except BaseException:
        insist(lambda: (repair(), edit()))
        raise


def insist(work: Callable[[], object]) -> None:
    """Run work that may be repeated to its end, however often it is interrupted."""
    while True:
        with suppress(KeyboardInterrupt):
            work()
            return
