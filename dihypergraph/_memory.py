"""Refusing to read what cannot fit in memory, before any of it is taken.

Unlike ``config.max_dense_bytes``, this goes by the machine. A file that is merely large is read.
"""

from __future__ import annotations

import math
import os
import re
from contextlib import suppress
from pathlib import Path

from dihypergraph._errors import DiHypergraphError

_SMALL = 1e8  # bytes that are not worth asking about


def memory_limit() -> float:
    """The most that this process could still take, as far as the system tells."""
    limits = [math.inf]
    with suppress(
        OSError, TypeError, ValueError
    ):  # Linux: memory and swap, and a container's limit
        sizes = re.findall(r"(?:MemTotal|SwapTotal):\s*(\d+)", Path("/proc/meminfo").read_text())
        limits.append(1024 * sum(map(int, sizes)) or math.inf)
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError, OSError):  # a limit of the process's own, less what it has used
        import resource

        pages = Path("/proc/self/statm").read_text().split()
        for kind, used in ((resource.RLIMIT_AS, pages[0]), (resource.RLIMIT_DATA, pages[5])):
            if (most := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                limits.append(most - int(used) * os.sysconf("SC_PAGE_SIZE"))
    return min(limits)


def check_memory(size: float, what: str, instead: str) -> None:
    """Refuse ``what`` if its ``size`` in bytes cannot be had."""
    if size > _SMALL and size > (limit := memory_limit()):
        raise DiHypergraphError(
            f"{what} would take about {size / 1e9:.2g} GB, and this process can have only "
            f"{max(limit, 0) / 1e9:.2g} GB. {instead}, or give it more memory."
        )


def out_of_memory() -> DiHypergraphError:
    """The error for when an estimate fell short."""
    return DiHypergraphError(
        "The file does not fit in the memory that this process can have. Split it, or give it more."
    )
