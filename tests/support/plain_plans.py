"""Builds schedules for tests by trial and error, with no help from the solver."""

import random
from graphlib import TopologicalSorter

from wattshop.evaluator.rows import fixed_plan
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.shop.calendar import end_of_work
from wattshop.shop.clock import HOUR, YEAR
from wattshop.shop.workplaces import Workplaces


def plain_plan(shop, seed=0):
    """A valid plan: each free operation tries later and later starts until nothing is broken."""
    rng, workplaces = random.Random(seed), Workplaces(shop.machines, shop.resources)
    plan, placed = fixed_plan(shop)
    for number in TopologicalSorter({n: job.after for n, job in enumerate(shop.jobs)}).static_order():
        job = shop.jobs[number]
        for index in job.operations:
            operation = shop.operations[index]
            if operation.fixed:
                continue
            placed.append(index)
            plan.option[index] = rng.choice(operation.usable)
            option = operation.options[plan.option[index]]
            calendar = workplaces.of(option.machine, option.needs).calendar
            ready = max(shop.now, job.release, plan.end[index - 1] if index > job.operations.start else 0)
            for start in _starts(calendar, ready, rng):
                plan.start[index], plan.end[index] = start, start + option.duration
                if operation.resumable:
                    plan.end[index] = end_of_work(calendar, start, option.duration, YEAR)
                timeline = Timeline(shop, plan, placed)
                if not violations(timeline, capacities(timeline)):
                    break
            else:
                raise AssertionError(f"no place for operation {index}")
    return plan


def _starts(calendar, ready, rng):
    for opens, closes in calendar.open_spans(ready + YEAR) or [(0, ready + YEAR)]:
        start = max(opens, ready)
        while start < closes:
            yield start
            start += rng.choice([1, 2, 4, 12]) * HOUR // 4
