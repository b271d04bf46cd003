"""Checks events against the shop, and turns their ids into indices and their times into milliseconds."""

from collections.abc import Sequence

from wattshop.model.faults import InputError
from wattshop.model.places import Path
from wattshop.model.problem import Problem
from wattshop.replan.events.calendars import Calendars
from wattshop.replan.events.executions import Executions
from wattshop.replan.events.model import DueDate, Events, JobChange
from wattshop.replan.events.notes import Notes
from wattshop.replan.events.progress import Reports
from wattshop.shop.names import Names
from wattshop.shop.times import Times, reach_years
from wattshop.shop.types import Plan, Shop


class ReadEvents:
    """Raises InputError with every fault found. Pointers lead into the events."""

    def __init__(self, problem: Problem, shop: Shop, plan: Plan, events: Events) -> None:
        self.problem, self.events, self.plan, self.names = problem, events, plan, Names(shop)
        self.times, self.notes = Times(events, shop.clock, reach_years(problem), []), Notes(events)
        now = self.times.moment(events.now, ("now",))
        if now is None:
            raise InputError(self.times.faults)
        if now < shop.now:
            earlier = shop.clock.moment_text(shop.now)
            self.times.report(("now",), f" must not be before {earlier}, where the plan already stands")
        self.now = now
        self.calendars = Calendars(problem, shop, events, self.times, now, self.notes)
        self.shop = self.calendars.shop
        # By the number of the job.
        self.job_changes: dict[int, tuple[Path, JobChange]] = {}
        self.releases: dict[int, int] = {}
        self._read_jobs(events)
        quantities = {n: change.quantity for n, (_, change) in self.job_changes.items() if change.quantity}
        self.executions = Executions(problem, shop, plan, self.calendars, quantities, now)
        self.reports = Reports(self.executions, events.progress, self.times, self.notes)
        self.freeze_until = None
        if events.freeze_until is not None:
            self.freeze_until = self.times.moment(events.freeze_until, ("freeze_until",))
        if self.times.faults:
            raise InputError(self.times.faults)

    def _read_jobs(self, events: Events) -> None:
        for number, job in enumerate(events.rush_jobs):
            if job.id in self.names.jobs:
                self.times.report(("rush_jobs", number, "id"), f" {job.id!r} is taken by a job of the plan")
        for number, name in enumerate(events.cancelled_jobs):
            if name not in self.names.jobs:
                self.times.report(("cancelled_jobs", number), self.names.unknown("job", name), job=name)
        first_for: dict[tuple[str, str], Path] = {}
        kinds: dict[str, Sequence[DueDate | JobChange]] = {
            "due_dates": events.due_dates,
            "job_changes": events.job_changes,
        }
        for kind, changes in kinds.items():
            for number, change in enumerate(changes):
                path = (kind, number)
                keys = {kind, *(["due_dates"] if "due" in change.model_fields_set else [])}
                rivals = {first_for.setdefault((key, change.job), path) for key in keys} - {path}
                if change.job not in self.names.jobs:
                    self.times.report((*path, "job"), self.names.unknown("job", change.job), job=change.job)
                elif rivals:
                    self.times.report(path, " is a duplicate of {}[{}]".format(*min(rivals)))
                elif isinstance(change, JobChange):
                    self.job_changes[self.names.jobs[change.job]] = path, change
                for field in ("release", "due", "latest_end"):
                    if (given := getattr(change, field, None)) is not None:
                        moment = self.times.moment(given, (*path, field), is_due=field != "release")
                        if field == "release" and moment is not None and change.job in self.names.jobs:
                            self.releases[self.names.jobs[change.job]] = moment
