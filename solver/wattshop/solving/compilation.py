"""Loads every kernel, compiling it first if need be, so that no run pays for that."""

import threading
from collections.abc import Callable
from functools import cache

from numba.core import event

from wattshop.model.problem import Problem
from wattshop.model.settings import Settings
from wattshop.run.search_run import SearchRun
from wattshop.search.annealing_tasks import chain_task, settling_task
from wattshop.search.context import Context
from wattshop.search.epochs import Chain
from wattshop.search.tabu_tasks import tabu_task
from wattshop.search.tactics import Tactics
from wattshop.search.workbench import Workbench
from wattshop.shop.resolve import resolve
from wattshop.solving.algorithms import ALGORITHMS, search

_lock = threading.Lock()


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, notify: Callable[[], None] | None) -> None:
        self._notify = notify

    def on_start(self, _: object) -> None:
        notify, self._notify = self._notify, None
        if notify:
            notify()

    def on_end(self, _: object) -> None:
        pass


def compile_kernels(on_first_compile: Callable[[], None] | None = None) -> None:
    """`on_first_compile` is called only if the cache lacks a kernel, before the long wait."""
    with _lock, event.install_listener("numba:compile", _FirstCompile(on_first_compile)):
        _use_every_kernel()


@cache
def _use_every_kernel() -> None:
    """Every problem has the same array types, so a tiny one brings in the code for all."""
    options = [{"machine": "a", "duration": 2}, {"machine": "b", "duration": 3}]
    route = [{"id": step, "options": options} for step in "12"]
    jobs = [{"id": job, "due": 1, "operations": route} for job in "xyz"]
    machines = [{"id": name, "idle_kw": 1} for name in "ab"]
    shop = resolve(Problem.model_validate({"machines": machines, "jobs": jobs}))
    for algorithm in ALGORITHMS:
        settings = Settings(algorithm=algorithm, generations=1, population=4, threads=1, seed=0)
        with SearchRun(shop, settings, ["makespan", "tardiness", "energy_kwh"]) as run:
            search(run)
    # The local searches take their turns by chance, so each is called here.
    with SearchRun(shop, Settings(threads=1, seed=0), ["makespan", "tardiness", "energy_kwh"]) as run:
        context = Context(run, Tactics())
        bench, weights = Workbench(run, context.pool.capacity), context.random_weights()
        chain = Chain(weights, run.baseline)
        for task in (tabu_task(context, 0), chain_task(context, chain, 0, 1, 0), settling_task(context, 0)):
            task.carry_out(bench)
