"""Releases the pins that events have overtaken."""

from collections.abc import Callable, Collection, Mapping
from graphlib import TopologicalSorter

from wattshop.model.faults import Fault
from wattshop.model.orders import Operation
from wattshop.model.problem import Problem
from wattshop.shop.types import Shop

Name = tuple[str, str]  # the ids of a job and of its operation
Released = list[tuple[Name, str]]  # each with its warning
PinCheck = Callable[
    [Problem], tuple[Shop, list[Fault]]
]  # resolves a problem, and finds the faults of its pins


def release_overtaken_pins(
    problem: Problem, old_jobs: set[str], new_steps: Collection[Name], check: PinCheck
) -> tuple[Problem, Shop, list[Fault], Released]:
    """A pin that comes with a new job or step was not overtaken, but is wrong. It stays, with its faults."""
    released: Released = []
    broken: dict[Name, str] = {}
    # Taking one pin away changes the setup of the next, so this may take several rounds.
    while True:
        if any(step.pinned and not step.actual for job in problem.jobs for step in job.operations):
            problem = _without(problem, old_jobs, new_steps, broken, released)
        shop, faults = check(problem)
        found = {(each.job or "", each.operation or ""): each.message for each in reversed(faults)}
        broken = {
            name: cause for name, cause in found.items() if name[0] in old_jobs and name not in new_steps
        }
        if not broken:
            return problem, shop, faults, released


def _without(
    problem: Problem,
    old_jobs: set[str],
    new_steps: Collection[Name],
    broken: Mapping[Name, str],
    released: Released,
) -> Problem:
    """Without the broken pins, and without those that then wait for free work."""
    jobs = {job.id: job for job in problem.jobs if job.id in old_jobs}
    for name in TopologicalSorter({job.id: job.after for job in jobs.values()}).static_order():
        job, route = jobs[name], list[Operation]()
        is_held = all(jobs[other].operations and _is_fixed(jobs[other].operations[-1]) for other in job.after)
        for step in job.operations:
            key = (name, step.id)
            if step.pinned and not step.actual and key not in new_steps and (not is_held or key in broken):
                waits = f"job {name}, operation {step.id}: work that must come before it is planned again"
                released.append((key, f"{broken.get(key, waits)}; its pin is released"))
                step = step.model_copy(update={"pinned": None})
            is_held = _is_fixed(step)
            route.append(step)
        jobs[name] = job.model_copy(update={"operations": route})
    return problem.model_copy(update={"jobs": [jobs.get(job.id, job) for job in problem.jobs]})


def _is_fixed(operation: Operation) -> bool:
    return bool(operation.pinned or operation.actual)
