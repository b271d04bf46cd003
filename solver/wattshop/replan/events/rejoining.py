"""Takes back a cut that still lies ahead, when there is news of the work that is running.

A breakdown that was announced in advance has split that work already. A report or a new quantity is about the
whole step, so the two are made one again, and then cut anew from what is now known.
"""

from typing import NamedTuple

from wattshop.model.orders import Operation
from wattshop.model.parts import is_part_of
from wattshop.model.problem import Problem
from wattshop.replan.events.merged_reports import gives_only_totals
from wattshop.replan.events.model import Events, ProgressReport
from wattshop.replan.events.pins import Name
from wattshop.shop.calendar import end_of_work
from wattshop.shop.clock import YEAR
from wattshop.shop.times import RECURRING_REACH_YEARS, Times, reach_years
from wattshop.shop.types import Shop, ShopJob, options_on
from wattshop.shop.workplaces import Workplaces


class Rejoined(NamedTuple):
    problem: Problem
    events: Events  # its reports name the step in place of the part
    stops: dict[Name, int]  # when each step that is whole again must still stop


def rejoined(problem: Problem, shop: Shop, events: Events) -> Rejoined:
    times = Times(
        events, shop.clock, reach_years(problem), []
    )  # its faults are told when the events are read
    now = times.moment(events.now, ("now",))
    jobs, reports, stops = list(problem.jobs), list(events.progress), dict[Name, int]()
    resized = {change.job for change in events.job_changes if change.quantity is not None}
    resized |= {report.job for report in reports if report.scrap is not None}
    reported = {report.job for report in reports}
    last_told: dict[str, int] = {}  # by job. The cut lies ahead of that moment, even if it has come by now
    for each in (each for each in reports if now is not None and not gives_only_totals(each)):
        at = times.moment(events.now if each.at is None else each.at, ("now",)) or 0
        last_told[each.job] = max(at, shop.now, last_told.get(each.job, at))
    for number, job in enumerate(jobs):
        is_resized = bool(resized & {job.id, job.lot_of, job.order})
        if now is None or not (is_resized or job.id in reported):
            continue
        route, resolved = list(job.operations), shop.jobs[number]
        cuts = _cuts_ahead(shop, resolved, route, last_told.get(job.id, now))
        steps = {route[position].id: route[rest].id for part, rest in cuts for position in (part, rest)}
        own = [each for each in reports if each.job == job.id and each.operation in steps]
        if not (any(_is_about_all(each, steps) for each in own) if own else is_resized):
            continue
        for part, rest in cuts:
            first = resolved.operations.start
            stops[job.id, route[rest].id], end = _stop_and_end(shop, first + part, first + rest)
            route[part] = _whole(route[part], route[rest], shop.clock.moment(end))
        rests = {rest for _, rest in cuts}
        jobs[number] = job.model_copy(
            update={"operations": [s for n, s in enumerate(route) if n not in rests]}
        )
        reports = [
            each.model_copy(update={"operation": steps.get(each.operation, each.operation)})
            if each.job == job.id
            else each
            for each in reports
        ]
    if not stops:
        return Rejoined(problem, events, stops)
    return Rejoined(
        problem.model_copy(update={"jobs": jobs}), events.model_copy(update={"progress": reports}), stops
    )


def _cuts_ahead(shop: Shop, job: ShopJob, route: list[Operation], now: int) -> list[tuple[int, int]]:
    """The places in the route of each part that is still running, and of its rest. Loads stay as they are."""
    steps, cuts = [shop.operations[index] for index in job.operations], []
    for rest in (position for position, step in enumerate(route) if not step.actual):
        parts = [position for position in range(rest) if is_part_of(route[position], route[rest])]
        if not parts or not (run := steps[parts[-1]].fixed) or run.end <= now:
            break
        option = steps[parts[-1]].options[run.option]
        if shop.machines[option.machine].batch_capacity or not options_on(
            steps[rest].options, option.machine, option.id
        ):
            break
        cuts.append((parts[-1], rest))
    return cuts


def _is_about_all(report: ProgressReport, steps: dict[str, str]) -> bool:
    """A time that is given for a part is that part's, and a `start` for the rest is the rest's."""
    if steps[report.operation] == report.operation:
        return report.started and report.start is None
    return report.done_quantity is not None or (bool(report.paused) and report.remaining is None)


def _stop_and_end(shop: Shop, part: int, rest: int) -> tuple[int, int]:
    """When the part ends, and when the step would if it went on."""
    step, following = shop.operations[part], shop.operations[rest]
    assert step.fixed is not None
    option, stop = step.options[step.fixed.option], step.fixed.end
    left = following.options[options_on(following.options, option.machine, option.id)[0]].duration
    workplace = Workplaces(shop.machines, shop.resources).of(
        option.machine, option.needs_with(step.fixed.crew)
    )
    end = (
        end_of_work(workplace.calendar, stop, left, stop + RECURRING_REACH_YEARS * YEAR)
        if step.resumable
        else None
    )
    return stop, stop + left if end is None else end


def _whole(part: Operation, rest: Operation, end: float | str) -> Operation:
    assert part.actual is not None
    actual = part.actual.model_copy(update={"end": end})
    consumes = {item: part.consumes.get(item, 0) + amount for item, amount in rest.consumes.items()}
    update = {"actual": actual, "pinned": None, "setup_begun": None, "consumes": part.consumes | consumes}
    return rest.model_copy(update=update | {"record": part.record})
