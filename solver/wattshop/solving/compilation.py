"""Loads every kernel, compiling it first if need be, so that no run pays for that."""

import threading
from collections.abc import Callable
from functools import cache

from numba.core import event

from wattshop.engine.graph.loading import lift_overdue_holds
from wattshop.engine.graph.nodes import new_graph
from wattshop.model.problem import Problem
from wattshop.model.settings import Settings
from wattshop.run.search_run import SearchRun
from wattshop.search.annealing_tasks import chain_tasks, settling_task
from wattshop.search.context import Context
from wattshop.search.epochs import Chain
from wattshop.search.parameters import Parameters
from wattshop.search.tabu_tasks import tabu_task
from wattshop.search.workspace import Workspace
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
        context = Context(run, Parameters())
        workspace, weights = (
            Workspace(run, context.pool.capacity, saves_energy=True),
            context.random_weights(),
        )
        chain = Chain(weights, run.baseline)
        lift_overdue_holds(run.shop, new_graph(run.shop))
        for task in (tabu_task(context, 0), *chain_tasks(context, chain, 0, 1, 0), settling_task(context, 0)):
            task.carry_out(workspace)
