"""Settings that a user may change."""

from __future__ import annotations

import os
from dataclasses import dataclass

from dihypergraph._arguments import check_integer
from dihypergraph._errors import DiHypergraphError


@dataclass(slots=True)
class Config:
    """Settings, whose attributes can be assigned.

    Attributes
    ----------
    max_dense_bytes : int
        A result that would take more memory than this is refused before it is allocated.
    threads : int or None
        The most threads that a fit may use; ``None`` for one per available core. Results do not
        depend on it.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.config.max_dense_bytes
    2000000000
    """

    max_dense_bytes: int = 2_000_000_000
    threads: int | None = None


config = Config()


def check_size(size: float, what: str, instead: str) -> None:
    """Refuse to make ``what`` if its ``size`` in bytes is past the limit."""
    if size > config.max_dense_bytes:
        needs = f"{size / 1e9:.3g}" if size < 1e300 else "over 1e+290"
        raise DiHypergraphError(
            f"{what} would take {needs} GB, past the limit of {config.max_dense_bytes / 1e9:.3g} "
            f"GB. {instead}, or raise dihypergraph.config.max_dense_bytes."
        )


def thread_count() -> int:
    """The most threads that a fit may use."""
    if config.threads is not None:
        return check_integer("threads", config.threads, 1)
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1
