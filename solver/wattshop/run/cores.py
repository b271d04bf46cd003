"""How many cores this process may use. Kept apart from the search, so that asking does not load numba."""

import os


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
