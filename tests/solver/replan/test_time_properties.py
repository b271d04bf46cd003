"""News with its own time does what a replan at that time would have done."""

import random
from collections import Counter

import pytest

from tests.support.random_events import random_news
from tests.support.random_problems import random_problem
from wattshop import Events, InputError, Settings, solve
from wattshop.model.parse import parse, parse_problem
from wattshop.replan.events.apply import apply_events
from wattshop.shop.resolve import resolve
from wattshop.solving.preview import preview

KINDS = ("progress", "count", "stock", "deliveries", "job_changes", "cancelled_jobs")


def draw(rng, problem, plan, at, kind):
    """The events for a replan at that moment, and for a later one."""
    if kind == "count":
        running = [row for row in plan.operations if row.start < at < row.end]
        if not running:
            return None
        row = rng.choice(running)
        left = {"remaining": round((row.end - at) * rng.uniform(0, 1.2), 2), "kwh": 5}
        kind, entries = "progress", [{"job": row.job, "operation": row.operation, **left}]
    elif not (entries := random_news(rng, problem, plan, at, kind)):
        return None
    if kind == "cancelled_jobs":
        return {kind: entries}, {"job_changes": [{"job": entries[0], "cancelled": True, "at": at}]}
    return {kind: entries}, {kind: [each | ({} if kind == "deliveries" else {"at": at}) for each in entries]}


def moves_other_work(old, new, first, later):
    """Work that the news plans again, or adds, is not taken as done when the news has an earlier time."""
    before = {(row.job, row.operation): row for row in old.operations}

    def place(row):
        return row and (row.machine, row.option, row.assigned, round(row.start, 6))

    to_come = (row for row in new.operations if row.fixed != "actual")
    is_moved = any(
        place(row) != place(was) and min(row.start, (was or row).start) < later
        for row in to_come
        for was in [before.get((row.job, row.operation))]
    )
    still_to_order = [
        [
            (each.item, round(each.quantity, 6), each.needed_at)
            for each in rows or ()
            if first <= each.order_by < later
        ]
        for rows in (old.purchases, new.purchases)
    ]
    return is_moved or still_to_order[0] != still_to_order[1]


def state(shop):
    """The past, the work that is left, and the stock."""
    found = {}
    for job in shop.jobs:
        found[job.id, "dates"] = [job.release, job.due or 0, job.latest_end or 0, job.weight, len(job.after)]
        for step in (shop.operations[index] for index in job.operations):
            run = step.fixed if step.is_actual else None
            times = [run.option, run.start, run.end] if run else [each.duration for each in step.options]
            found[job.id, step.id, "done" if run else "to come"] = times
            found[job.id, step.id, "amounts"] = [n for pair in step.consumes + step.produces for n in pair]
    for item in shop.items:
        found[item.id, "stock"] = [item.on_hand, *(n for pair in item.receipts for n in pair)]
    return found


def check(seed):
    """Yields the kind of each piece of news that could be compared."""
    rng, problem = random.Random(seed), parse_problem(random_problem(seed, physical=True))
    plan = solve(problem, Settings(seed=seed, generations=0, threads=1, max_solutions=1)).solutions[0]
    shop = resolve(problem)
    since, end = shop.now / shop.clock.unit_ms, plan.values.makespan
    for kind in KINDS:
        row = rng.choice(plan.operations)
        first = max(since, round(rng.uniform(row.start, row.end), 2))
        later = round(first + 0.01 + rng.random() * max(0, end - first), 2)
        if not (news := draw(rng, problem, plan, first, kind)):
            continue
        try:
            halfway = apply_events(problem, plan, parse(Events, {"now": first, **news[0]}))
            repair = preview(halfway, Settings())[0]
        except InputError:
            continue
        if moves_other_work(plan, repair, first, later):
            continue
        in_two = state(apply_events(halfway.problem, repair, Events(now=later)).shop)
        in_one = state(apply_events(problem, plan, parse(Events, {"now": later, **news[1]})).shop)
        assert in_one.keys() == in_two.keys(), (seed, later, news[1])
        for key, values in in_two.items():
            margin = 1e-6 if key[-1] in ("amounts", "stock") else 2
            assert in_one[key] == pytest.approx(values, abs=margin), (seed, later, news[1], key)
        yield kind


def test_news_with_its_own_time_equals_a_replan_at_that_time_and_another_without_news():
    compared = Counter(kind for seed in range(45, 63) for kind in check(seed))
    assert min(compared[kind] for kind in KINDS) >= 3, compared
