"""Splits the jobs that have a `lot_size` into the plain jobs that they stand for."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from math import ceil, floor, log10
from operator import itemgetter
from typing import NamedTuple

from wattshop.model.codes import Code
from wattshop.model.faults import Fault
from wattshop.model.fields import MAX_ID_LENGTH, shown
from wattshop.model.orders import Job, Operation
from wattshop.model.places import FaultWriter
from wattshop.model.problem import Problem, routes_of
from wattshop.model.suggestions import Suggestions

# A few bytes can ask for any number of lots, so they are counted before any is made.
MOST_OPERATIONS_IN_LOTS = 200_000
MOST_LINKS = 1_000_000


class Split(NamedTuple):
    problem: Problem  # no job is larger than its `lot_size`, and `after` names only jobs
    sources: Sequence[int]  # for each of its jobs, the one of the given problem


def lot_count(quantity: float, lot_size: float | None) -> int:
    if not lot_size or quantity <= lot_size:
        return 1
    return max(1, ceil(min(quantity / lot_size, 1e18) - 1e-9))


def is_split(job: Job) -> bool:
    return job.lot_size is not None and job.quantity > job.lot_size


def size_in_lots(problem: Problem) -> tuple[int, int]:
    """How many jobs and operations are planned, without making any lot."""
    counts = [lot_count(job.quantity, job.lot_size) for job in problem.jobs]
    return sum(counts), sum(
        count * len(route) for count, route in zip(counts, routes_of(problem), strict=True)
    )


def advice_on_lots(job: Job, share: float) -> str:
    """What to do about a job, or a lot, of which only this share fits. The size is rounded down."""
    most = job.quantity * share * (1 + 1e-12)
    is_in_pieces = float(job.quantity).is_integer()
    step = 1.0 if is_in_pieces and most >= 1 else 10.0 ** (floor(log10(max(most, 1e-300))) - 2)
    size = shown(floor(most / step) * step)
    if any(each.pinned or each.actual for each in job.operations):
        advice = f"list the job as several of one `order`, each with a `quantity` of at most {size}"
    else:
        advice = f"give the job a `lot_size` of at most {size}"
    return advice + " if one unit can be divided" * (is_in_pieces and most < 1)


def jobs_by_name(jobs: Iterable[Job]) -> dict[str, list[str]]:
    """The ids of the jobs that each name means, once they are split. A job that was split beats an order."""
    lots: dict[str, list[str]] = {}
    others: dict[str, list[str]] = {}
    own: dict[str, list[str]] = {}
    for job in jobs:
        own[job.id] = [job.id]
        if job.order is not None:
            others.setdefault(job.order, []).append(job.id)
        if job.lot_of is not None:
            lots.setdefault(job.lot_of, []).append(job.id)
    return others | lots | own


def split_into_lots(problem: Problem, faults: list[Fault]) -> Split:
    """A job that cannot be split gets a fault. Its first lot stands for it, so that other faults show."""
    if not any(job.lot_size or job.order or job.lot_of for job in problem.jobs):
        return Split(problem, range(len(problem.jobs)))
    routes, jobs, sources = routes_of(problem), list[Job](), list[int]()
    families = {step.family for route in routes for step in route}
    families |= {name for m in problem.machines for s in m.setups for name in (s.from_family, s.to_family)}
    families |= {machine.initial_family for machine in problem.machines}
    refused = {index: (code, cause) for index, code, cause in _refusals(problem, routes)}
    fault_in = FaultWriter(problem)
    for index, (job, route) in enumerate(zip(problem.jobs, routes, strict=True)):
        if index in refused and (cause := refused[index][1]):
            faults.append(fault_in(("jobs", index, "lot_size"), cause, code=refused[index][0]))
        made = _lots(job, route, families) if is_split(job) else iter([job])
        lots = [next(made).model_copy(update={"id": job.id})] if index in refused else list(made)
        jobs += lots
        sources += [index] * len(lots)
    jobs = list(_with_plain_links(problem, jobs, sources, refused, faults))
    return Split(problem.model_copy(update={"jobs": jobs}), sources)


def _refusals(problem: Problem, routes: Sequence[Sequence[Operation]]) -> Iterator[tuple[int, Code, str]]:
    """The jobs that cannot be split. The cause is empty where another job's fault says it."""
    split = {index: job for index, job in enumerate(problem.jobs) if is_split(job)}
    counts = {index: lot_count(job.quantity, job.lot_size) for index, job in split.items()}
    sizes = {index: count * len(routes[index]) for index, count in counts.items()}
    if (total := sum(sizes.values())) > MOST_OPERATIONS_IN_LOTS:
        worst = max(sizes, key=sizes.__getitem__)
        cause = (
            f" {shown(split[worst].lot_size)} makes {counts[worst]:,} lots, so that all lots have {total:,} "
            f"operations, and the limit is {MOST_OPERATIONS_IN_LOTS:,}; make the lots larger"
        )
        yield from ((index, "too_large", cause * (index == worst)) for index in split)
        return
    taken = {job.id for job in problem.jobs}
    for index, job in split.items():
        names = [f"{job.id}/{number}" for number in range(1, counts[index] + 1)]
        if fixed := next((step for step in routes[index] if step.pinned or step.actual), None):
            kind = "actual" if fixed.actual else "pinned"
            yield (
                index,
                "conflict",
                f" cannot split it, since operation {fixed.id} is {kind}; list the lots as jobs",
            )
        elif len(names[-1]) > MAX_ID_LENGTH:
            yield (
                index,
                "too_large",
                f" gives its lots ids of over {MAX_ID_LENGTH} characters; shorten the job's id",
            )
        elif name := next((name for name in names if name in taken), None):
            yield index, "duplicate", f" makes the lot {name!r}, but another job has that id"


def _lots(job: Job, route: Sequence[Operation], families: set[str | None]) -> Iterator[Job]:
    size = job.lot_size or job.quantity
    own = {
        step.id: _own_family(job, step, families)
        for step in route
        if step.family is None and any(option.setup for option in step.options)
    }

    @cache  # all lots but the last are alike
    def steps(share: float) -> list[Operation]:
        updates = (
            ({"family": own[step.id]} if step.id in own else {})
            | ({} if step.batch_size is None else {"batch_size": step.batch_size * share})
            for step in route
        )
        return [
            step.model_copy(update=update) if update else step
            for step, update in zip(route, updates, strict=True)
        ]

    keeps_product = job.product and not own and all(step.batch_size is None for step in route)
    for number in range(lot_count(job.quantity, size)):
        quantity = min(size, job.quantity - number * size)
        update = {"id": f"{job.id}/{number + 1}", "quantity": quantity, "lot_size": None}
        update |= {"order": job.order or job.id, "lot_of": job.id}
        routing = {} if keeps_product else {"product": None, "operations": [*steps(quantity / job.quantity)]}
        yield job.model_copy(update=update | routing)


def _own_family(job: Job, step: Operation, taken: set[str | None]) -> str:
    """Lots that follow each other share a setup, so their step is a family that no other has."""
    name = f"job {job.id} operation {step.id}"
    while name in taken or len(name) > MAX_ID_LENGTH:
        name = f"{name[: MAX_ID_LENGTH - 9]} {hashlib.sha256(name.encode()).hexdigest()[:8]}"
    taken.add(name)
    return name


def _with_plain_links(
    problem: Problem, jobs: list[Job], sources: Sequence[int], refused: Collection[int], faults: list[Fault]
) -> Iterator[Job]:
    meant, links = jobs_by_name(jobs), 0
    fault_in, suggestions = FaultWriter(problem), Suggestions()
    split = {job.id for index, job in enumerate(problem.jobs) if job.lot_size and index not in refused}
    ids = {job.id for job in problem.jobs}
    for source, group in groupby(zip(sources, jobs, strict=True), itemgetter(0)):
        given, lots, names = problem.jobs[source], [job for _, job in group], list[str]()
        for position, name in enumerate(given.after):
            path = ("jobs", source, "after", position)
            if name in meant and (name != given.order or name in ids):
                names.append(name)
            elif name in meant:
                cause = f" names the order {name!r}, which the job itself is in; name the other jobs of it"
                faults.append(fault_in(path, cause, code="wrong_order"))
            elif name.rpartition("/")[0] in split:  # other unknown names are told with all unknown ids
                faults.append(fault_in(path, suggestions.undefined("job", name, meant), code="undefined"))
        count = len(lots) * sum(len(meant[name]) for name in names)
        if links <= MOST_LINKS < (links := links + count):
            cause = f" makes over {MOST_LINKS:,} links between lots; make the lots larger, or use `items`"
            faults.append(fault_in(("jobs", source, "after"), cause, code="too_large"))
        after = [] if links > MOST_LINKS else [each for name in names for each in meant[name]]
        is_same = after == given.after
        yield from (lot if is_same else lot.model_copy(update={"after": after}) for lot in lots)
