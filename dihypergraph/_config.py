"""Settings that a user may change, and the refusal of what would not fit in memory."""

from __future__ import annotations

import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from dihypergraph._arguments import check_integer
from dihypergraph._errors import DiHypergraphError

_SMALL = 1e8  # for fewer bytes, the free memory is not checked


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


def check_size(size: float, what: str, instead: str, peak: float = 1.25) -> None:
    """Refuse to make ``what`` if its ``size`` in bytes is past the limit.

    Making it takes ``peak`` times as much for a while, and the process must be able to have that.
    """
    if size > config.max_dense_bytes:
        needs = f"{size / 1e9:.3g}" if size < 1e300 else "over 1e+290"
        raise DiHypergraphError(
            f"{what} would take {needs} GB, past the limit of {config.max_dense_bytes / 1e9:.3g} "
            f"GB. {instead}, or raise dihypergraph.config.max_dense_bytes."
        )
    check_memory(peak * size, what, instead)


def thread_count() -> int:
    """The most threads that a fit may use."""
    if config.threads is not None:
        return check_integer("threads", config.threads, 1)
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def memory_limit() -> float:
    """The most that this process could still take, as far as the system tells."""
    limits = [math.inf]
    with suppress(OSError):  # Linux: memory and swap, and the limits of a container or a job
        sizes = re.findall(r"(?:MemTotal|SwapTotal):\s*(\d+)", Path("/proc/meminfo").read_text())
        limits.append(1024 * sum(map(int, sizes)) or math.inf)
        limits += cgroup_limits(Path("/proc/self/cgroup").read_text(), Path("/sys/fs/cgroup"))
    with suppress(ImportError, OSError):  # a limit of the process's own, less what it has used
        import resource

        pages = Path("/proc/self/statm").read_text().split()
        for kind, used in ((resource.RLIMIT_AS, pages[0]), (resource.RLIMIT_DATA, pages[5])):
            if (most := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                limits.append(most - int(used) * os.sysconf("SC_PAGE_SIZE"))
    return min(limits)


def cgroup_limits(membership: str, mount: Path) -> list[int]:
    """The limits on memory of this process's control groups, and of all the groups above them."""
    limits = []
    for controllers, group in re.findall(r"^\d+:([^:]*):/(.*)$", membership, re.MULTILINE):
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"  # in version 1, and in 2
        for folder in (Path(group), *Path(group).parents):
            with suppress(OSError, ValueError):  # it is not mounted here, or says "max"
                limits.append(int((mount / controllers / folder / name).read_text()))
    return limits


def check_memory(size: float, what: str, instead: str) -> None:
    """Refuse ``what`` if its ``size`` in bytes cannot be had.

    Unlike `check_size`, this goes by the machine, so a file that is merely large is read.
    """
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
