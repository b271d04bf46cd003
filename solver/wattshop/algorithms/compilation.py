"""Loads every kernel, compiling it first if need be, so that no run pays for that."""

import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from numba.core import event

from wattshop.algorithms.by_name import search
from wattshop.algorithms.cores import available_cores
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.code_cache import can_save
from wattshop.model.settings import Settings

_lock = threading.Lock()


class _FirstCompile(event.Listener):  # type: ignore[misc]
    """Gives notice, and has a second process take half of the work where there is a core for it."""

    def __init__(self, notify: Callable[[], None] | None) -> None:
        self._notify, self._has_begun = notify, False
        self._helper: subprocess.Popen[bytes] | None = None

    def on_start(self, _: object) -> None:
        if self._has_begun:
            return
        self._has_begun = True
        if self._notify:
            self._notify()
        if available_cores() > 1 and can_save():
            # Whatever it fails to compile is compiled here afterwards.
            with suppress(OSError):
                self._helper = subprocess.Popen(
                    [sys.executable, "-P", "-m", graph_compilation.__name__],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )

    def on_end(self, _: object) -> None:
        pass

    def wait(self) -> None:
        if self._helper:
            self._helper.wait()

    def close(self) -> None:
        if self._helper:
            self._helper.kill()
        self.wait()


def compile_kernels(on_first_compile=None) -> None:
    with SearchRun(
        tiny_shop(), Settings(generations=30, threads=1, seed=0), ["makespan", "tardiness", "energy_kwh"]
    ) as run:
        search(run)


from wattshop.model.problem import Problem
from wattshop.shop.resolve import resolve


def tiny_shop():
    """Every problem has the same array types, so a tiny one brings in the code for all."""
    options = [{"machine": "a", "duration": 2}, {"machine": "b", "duration": 3}]
    route = [{"id": step, "options": options} for step in "12"]
    jobs = [{"id": job, "due": 1, "operations": route} for job in "xyz"]
    machines = [{"id": name, "idle_kw": 1} for name in "ab"]
    return resolve(Problem.model_validate({"machines": machines, "jobs": jobs}))
