"""Runs that measure the solver itself, not the front."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from math import inf
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import wattshop
from benchmarks.harness.ours import point_with_cost
from benchmarks.harness.trials import Outcome
from wattshop import Problem, Progress, Settings


def _load_kernels() -> None:
    job = {"id": "a", "operations": [{"id": "1", "options": [{"machine": "m", "duration": 1}]}]}
    wattshop.solve(Problem.model_validate({"machines": [{"id": "m"}], "jobs": [job]}))


def whole_call(problem: Problem, **settings: Any) -> Outcome:
    """In a process of its own, so that the peak memory is this run's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(_timed_call, problem.model_dump_json(exclude_defaults=True), settings).result()


def _timed_call(problem_json: str, settings: dict[str, Any]) -> Outcome:
    _load_kernels()
    problem = Problem.model_validate_json(problem_json)
    started, phases = time.perf_counter(), {}
    result = wattshop.solve(
        problem,
        Settings(**settings),
        on_progress=lambda now: phases.setdefault(now.phase, time.perf_counter()),
    )
    ended = time.perf_counter()
    return Outcome(
        points=[point_with_cost(solution.values) for solution in result.solutions],
        baseline=point_with_cost(result.baseline.values),
        seconds=result.statistics.search_s,
        figures={
            "call_s": ended - started,
            "check_s": ended - phases["checking"],
            "evaluations": result.statistics.evaluations,
            "first_schedule_s": result.statistics.first_schedule_s,
            "peak_bytes": _peak_bytes(),
        },
    )


def _peak_bytes() -> int:
    # On Linux, getrusage also counts what the parent held when it started this process.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def stopped_run(problem: Problem, stop_after_s: float, **settings: Any) -> Outcome:
    """The stop falls due at a moment of its own, so the wait for the solver's next look at it counts."""
    due = inf

    def watch(progress: Progress) -> None:
        nonlocal due
        if progress.phase == "searching":
            due = min(due, time.perf_counter() - progress.elapsed_s + stop_after_s)

    def should_stop() -> bool:
        return time.perf_counter() >= due

    statistics = wattshop.solve(
        problem, Settings(**settings), on_progress=watch, should_stop=should_stop
    ).statistics
    if statistics.ended_by != "stop":
        raise RuntimeError(f"the run ended by {statistics.ended_by}, not by its stop")
    return Outcome(seconds=statistics.search_s)
