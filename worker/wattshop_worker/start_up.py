"""Keeps the cycle collector out of a process's start and end, where it would take a quarter of the time."""

import atexit
import gc

_USUAL_THRESHOLDS = gc.get_threshold()


def begin_start_up() -> None:
    """Imports make many objects and little garbage, and the end of the process frees everything anyway."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def end_start_up() -> None:
    """For a process that lives on. Collections skip what is loaded by now, so they cause no long pause."""
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
