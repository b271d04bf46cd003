"""How many cores this process may use. Kept apart from the search, so that asking does not load numba."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def available_cores(root: Path = Path("/")) -> int:
    """A container sees all of its host's cores, whatever its CPU quota."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([seen, *map(math.ceil, _quotas(root))])


def _quotas(root: Path) -> Iterator[float]:
    """In cores: those of this process's control groups, and of the groups above them."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="surrogateescape").splitlines()
    except OSError:  # not Linux
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 2 has one tree, and names no controller. A container may see its own group as the top.
        tree, group = root / "sys/fs/cgroup" / ("cpu" if controllers else ""), PurePosixPath(path.lstrip("/"))
        names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # "max" means no quota, as does -1
                quota, period = map(
                    int, " ".join((tree / folder / name).read_text() for name in names).split()
                )
                if quota > 0:
                    yield quota / period
