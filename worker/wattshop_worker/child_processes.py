"""What every child process of the server and the worker does first."""

import multiprocessing
import os
import signal
import threading

from wattshop_worker.start_up import begin_start_up

# Not fork: the parent has threads and open connections.
SPAWN = multiprocessing.get_context("spawn")


def set_up_child() -> None:
    """Leave shutdown to the parent, never outlive it, and let it have the processor first."""
    begin_start_up()
    # Ctrl+C and systemd signal the whole group. Dying of that would look like a crash.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(5)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
