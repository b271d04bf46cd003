"""The orders that are done, or should be."""

from collections.abc import Iterator, Sequence

from wattshop.model.actuals import Delivery
from wattshop.model.problem import Problem, routes_of
from wattshop.review.actuals.runs import Runs


def deliveries(problem: Problem, runs: Runs) -> list[Delivery]:
    orders: dict[str, list[int]] = {}
    for number in _wanted_jobs(problem, runs):
        orders.setdefault(runs.shop.jobs[number].shipment, []).append(number)
    found = (_delivery(name, numbers, runs) for name, numbers in orders.items())
    return sorted(filter(None, found), key=lambda each: each.completion)


def _wanted_jobs(problem: Problem, runs: Runs) -> Iterator[int]:
    """Without those that were cancelled, and so have lost their dates, and those that are all scrap."""
    routes = routes_of(problem)
    for number, job in enumerate(runs.shop.jobs):
        lost = sum(step.scrap_so_far or 0 for step in routes[job.source])
        has_dates = job.due is not None or job.first_completion is not None
        is_open = job.operations[-1] not in runs.records
        if (has_dates or is_open) and lost < (1 - 1e-9) * problem.jobs[job.source].quantity:
            yield number


def _delivery(name: str, numbers: Sequence[int], runs: Runs) -> Delivery | None:
    shop, unit = runs.shop, runs.shop.clock.unit_ms
    jobs, ends = [shop.jobs[number] for number in numbers], list(map(runs.timeline.completion, numbers))
    records = [runs.records.get(job.operations[-1]) for job in jobs]
    dated = [(job.due, end) for job, end in zip(jobs, ends, strict=True) if job.due is not None]
    is_done = None not in records and max(ends) <= shop.now
    if not is_done and not any(due < shop.now < end for due, end in dated):
        return None
    # An order is as late as its last job, so that one's end must be reported.
    is_reported = any(
        each and each.has_end and end == max(ends) for each, end in zip(records, ends, strict=True)
    )
    firsts = [job.first_completion for job in jobs if job.first_completion is not None]
    return Delivery(
        order=name,
        status="overdue" if not is_done else "reported" if is_reported else "assumed",
        completion=max(ends) / unit,
        lateness=max([0, *(end - due for due, end in dated)]) / unit,
        due=max(dated, key=lambda each: each[1] - each[0])[0] / unit if dated else None,
        first_completion=max(firsts) / unit if firsts else None,
    )
