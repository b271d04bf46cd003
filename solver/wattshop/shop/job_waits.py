"""Refuses a job's `max_wait` that no plan can keep. The jobs in its `after` are its parts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby, islice
from math import ceil
from operator import attrgetter

from wattshop.shop.max_waits import can_follow, shortest_work
from wattshop.shop.times import Times
from wattshop.shop.types import Shop, ShopJob, ShopOperation
from wattshop.shop.usable_options import UsableOptions

_MOST_PAIRS = 20_000  # that are tried against the shifts; beyond them, the search is left to find out

_Excess = tuple[ShopJob, int, str]  # the least wait that is known to be needed, and why


def check_job_waits(shop: Shop, usable: UsableOptions, times: Times) -> None:
    """After actual work the wait is kept if possible, and before it the wait is past, so neither counts."""
    tied = [
        job
        for job in shop.jobs
        if job.max_wait is not None and not shop.operations[job.operations.start].is_actual
    ]
    if not tied:
        return
    # The lots of a job have the same parts, and differ only in that the last may be smaller.
    kinds = [next(lots) for _, lots in groupby(tied, attrgetter("source", "lot_quantity"))]
    checks = (_long_rests(shop, kinds), _queues_of_parts(shop, kinds), _queues_after_parts(shop, tied))
    for job, least, cause in chain(*checks, _shifts_apart(shop, usable, kinds)):
        text = shop.clock.duration_text(job.max_wait or 0, least)
        times.report_once(("jobs", job.source, "max_wait"), f" is {text}, but {cause}", code="impossible")


def _last_steps(shop: Shop, job: ShopJob) -> list[ShopOperation]:
    steps = (shop.operations[shop.jobs[part].operations[-1]] for part in job.after)
    return [step for step in steps if not step.is_actual]


def _long_rests(shop: Shop, jobs: Iterable[ShopJob]) -> Iterator[_Excess]:
    for job in jobs:
        step = max(_last_steps(shop, job), key=attrgetter("wait_after"), default=None)
        if step and step.wait_after > (job.max_wait or 0):
            rest = shop.clock.duration_text(step.wait_after, job.max_wait or 0)
            cause = f"job {shop.jobs[step.job].id} ends with a `wait_after` of {rest}; it must include that"
            yield job, step.wait_after, cause


def _longest_queue(shop: Shop, steps: Iterable[ShopOperation]) -> tuple[int, int, str]:
    """The least time from the first of their starts, or ends, to the last. With how many queue, and where."""
    durations: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for step in steps:
        options = [step.options[number] for number in step.usable]
        if not any(shop.machines[option.machine].batch_capacity for option in options):
            shortest = min(option.duration for option in options)
            durations[frozenset(option.machine for option in options)] += [shortest] * (shortest > 0)
    longest = (0, 0, "")
    for machines, each in durations.items():
        span = sum(sorted(each)[: ceil(len(each) / len(machines)) - 1])
        where = (
            f"{len(machines)} machines" if len(machines) > 1 else f"machine {shop.machines[min(machines)].id}"
        )
        longest = max(longest, (span, len(each), where))
    return longest


def _queues_of_parts(shop: Shop, jobs: Iterable[ShopJob]) -> Iterator[_Excess]:
    for job in jobs:
        steps = _last_steps(shop, job)
        span, count, where = _longest_queue(shop, steps)
        if span and (least := span + min(step.wait_after for step in steps)) > (job.max_wait or 0):
            cause = (
                f"{count:,} jobs or lots in its `after` end one after another on {where}, so that the first "
                f"waits at least {shop.clock.duration_text(least, job.max_wait or 0)}; "
                "raise it, or tie fewer together"
            )
            yield job, least, cause


def _queues_after_parts(shop: Shop, jobs: Iterable[ShopJob]) -> Iterator[_Excess]:
    followers: defaultdict[int, list[ShopJob]] = defaultdict(list)
    for job in jobs:
        for part in job.after:
            followers[part].append(job)
    queues: dict[tuple[str, ...], tuple[int, int, str]] = {}  # many parts have the same followers
    for part, each in followers.items():
        last, job = shop.operations[shop.jobs[part].operations[-1]], max(each, key=attrgetter("max_wait"))
        if (names := tuple(one.id for one in each)) not in queues:
            queues[names] = _longest_queue(shop, (shop.operations[one.operations.start] for one in each))
        span, count, where = queues[names]
        if span and not last.is_actual and (least := span + last.wait_after) > (job.max_wait or 0):
            cause = (
                f"{count:,} jobs or lots that follow job {shop.jobs[part].id} start one after another on "
                f"{where}, so that the last waits at least "
                f"{shop.clock.duration_text(least, job.max_wait or 0)}; raise it, or tie fewer together"
            )
            yield job, least, cause


def _shifts_apart(shop: Shop, usable: UsableOptions, jobs: Iterable[ShopJob]) -> Iterator[_Excess]:
    pairs = ((job, last) for job in jobs for last in _last_steps(shop, job))
    without_transport, shortest = replace(shop, legs={}), shortest_work(shop)
    for job, last in islice(pairs, _MOST_PAIRS):
        first = shop.operations[job.operations.start]
        if last.fixed or first.fixed:  # checked with the pins
            continue
        if not can_follow(without_transport, usable, (replace(last, max_wait=job.max_wait), first), shortest):
            cause = (
                f"it can never start so soon after job {shop.jobs[last.job].id}, given the weekly shifts and "
                "the changeovers; raise it, or lengthen the shifts"
            )
            yield job, job.max_wait or 0, cause
