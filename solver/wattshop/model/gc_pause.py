"""Keeps the cycle collector out of the way while large documents are built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Models hold no cycles, yet making 100,000 of them sets off collections that cost more than they do.

    Whoever paused the collector resumes it, so nested and concurrent uses leave it as it was.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
