"""Loads every kernel, compiling it first if need be, so that no run pays for that."""

import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from functools import cache

import numpy as np
from numba.core import event

from wattshop.engine.arrays import OBJECTIVE_COUNT
from wattshop.engine.code_cache import can_save
from wattshop.engine.decoder.decoding import fill_in
from wattshop.engine.decoder.load_planning import fill_loads, planned_loads
from wattshop.engine.decoder.retiming import Leeway, retime, undo_trifling_delays, write_own_uses
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.graph.loading import lift_overdue_holds, load
from wattshop.engine.graph.nodes import new_graph
from wattshop.engine.graph.old_times import take_old_times
from wattshop.engine.graph.slack import NO_PRICES
from wattshop.model.settings import Algorithm, Settings
from wattshop.run.cores import available_cores
from wattshop.run.fronts import by_start
from wattshop.run.search_run import SearchRun
from wattshop.search.annealing_tasks import chain_tasks
from wattshop.search.context import Context
from wattshop.search.epochs import Chain
from wattshop.search.parameters import Parameters
from wattshop.search.tabu_tasks import tabu_task
from wattshop.search.workspace import Workspace
from wattshop.solving import graph_compilation
from wattshop.solving.algorithms import search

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


def compile_kernels(on_first_compile: Callable[[], None] | None = None) -> None:
    """`on_first_compile` is called only if the cache lacks a kernel, before the long wait."""
    with (
        _lock,
        closing(_FirstCompile(on_first_compile)) as listener,
        event.install_listener("numba:compile", listener),
    ):
        _use_the_decoder()
        listener.wait()
        _use_the_graph()


def _run(algorithm: Algorithm) -> SearchRun:
    settings = Settings(algorithm=algorithm, generations=1, population=4, threads=1, seed=0)
    return SearchRun(graph_compilation.tiny_shop(), settings, ["makespan", "tardiness", "energy_kwh"])


@cache
def _use_the_decoder() -> None:
    for algorithm in ("ct-nsga2", "nsga2", "moead"):
        with _run(algorithm) as run:
            search(run)
    weights, genes = np.zeros(OBJECTIVE_COUNT), run.baseline.genes[:0].copy()
    retime(run.shop, new_timetable(run.shop), (weights, Leeway(0, 0, 0.0)), 0, genes, run.halt)
    undo_trifling_delays(run.shop, new_timetable(run.shop), weights, 0.0, genes)
    write_own_uses(run.shop, genes, np.zeros((2, 3)))
    fill_in(run.shop, new_timetable(run.shop), run.baseline.genes.copy(), 0, weights)
    order = run.baseline.genes["operation"].astype(np.int64)
    fill_loads(run.shop, planned_loads(run.shop, order, order, (1.0, 1.0))[0], order[:0])


@cache
def _use_the_graph() -> None:
    with _run("ct-nsga2-plus") as run:
        search(run)
    # The local searches take their turns by chance, so each is called here.
    with _run("ct-nsga2-plus") as run:
        context = Context(run, Parameters())
        workspace = Workspace(run, context.pool.capacity, saves_energy=True)
        weights = context.random_weights()
        chain = Chain(weights, run.baseline)
        lift_overdue_holds(new_graph(run.shop))
        load(run.shop, graph := new_graph(run.shop), by_start(run.baseline.genes))
        take_old_times(run.shop, graph, NO_PRICES)
        for task in (tabu_task(context, 0), *chain_tasks(context, chain, 0, 1, 0)):
            task.carry_out(workspace)
