"""Releases the pins that events have overtaken."""

from collections.abc import Mapping
from graphlib import TopologicalSorter

from wattshop.evaluator.pins import pin_faults
from wattshop.model.orders import Operation
from wattshop.model.problem import Problem
from wattshop.shop.resolve import resolve


def release_overtaken_pins(problem: Problem, old_jobs: set[str]) -> tuple[Problem, list[str]]:
    """Only the pins of `old_jobs`: one that comes with a new job was not overtaken, but wrong."""
    warnings: list[str] = []
    broken: dict[tuple[str | None, str | None], str] = {}
    # Taking one pin away changes the setup of the next, so this may take several rounds.
    while any(step.pinned and not step.actual for job in problem.jobs for step in job.operations):
        problem = _without(problem, old_jobs, broken, warnings)
        faults = reversed(pin_faults(resolve(problem)))
        broken = {(fault.job, fault.operation): fault.message for fault in faults if fault.job in old_jobs}
        if not broken:
            break
    return problem, warnings


def _without(
    problem: Problem,
    old_jobs: set[str],
    broken: Mapping[tuple[str | None, str | None], str],
    warnings: list[str],
) -> Problem:
    """Without the broken pins, and without those that then wait for free work."""
    jobs = {job.id: job for job in problem.jobs if job.id in old_jobs}
    for name in TopologicalSorter({job.id: job.after for job in jobs.values()}).static_order():
        job, route = jobs[name], list[Operation]()
        is_held = all(jobs[other].operations and _is_fixed(jobs[other].operations[-1]) for other in job.after)
        for step in job.operations:
            if step.pinned and not step.actual and (not is_held or (name, step.id) in broken):
                waits = f"job {name}, operation {step.id}: work that must come before it is planned again"
                warnings.append(f"{broken.get((name, step.id), waits)}; its pin is released")
                step = step.model_copy(update={"pinned": None})
            is_held = _is_fixed(step)
            route.append(step)
        jobs[name] = job.model_copy(update={"operations": route})
    return problem.model_copy(update={"jobs": [jobs.get(job.id, job) for job in problem.jobs]})


def _is_fixed(operation: Operation) -> bool:
    return bool(operation.pinned or operation.actual)
