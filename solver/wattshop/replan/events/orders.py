"""The old jobs as they are now: with their history, and cancelled or changed. And the jobs that follow."""

from collections.abc import Sequence

from wattshop.model.fields import figure_text
from wattshop.model.orders import Job, Operation
from wattshop.model.parts import is_part_of, steps_of
from wattshop.model.places import Path
from wattshop.model.problem import routes_of
from wattshop.replan.events.added_jobs import AddedJobs
from wattshop.replan.events.lots import TRIFLE, as_step_of, lot_number
from wattshop.replan.events.merging import Merged
from wattshop.replan.events.records import first_planned
from wattshop.replan.events.routes import Routes
from wattshop.replan.events.whole_routes import plain, with_sizes
from wattshop.shop.calendar import FOREVER


class Orders:
    """`new_steps` and `new_jobs` have the place in the events of each step and job that those bring."""

    def __init__(self, routes: Routes) -> None:
        read = self._read = routes.history.events
        self._shop, self._notes, self._routes = read.shop, read.notes, routes
        self.new_steps: dict[tuple[str, str], Path] = {}
        self._wholes: dict[str, list[Operation]] = {}
        self._cancelled = {read.problem.jobs[number].id: each for number, each in read.jobs.cancelled.items()}
        pairs = enumerate(zip(read.problem.jobs, routes_of(read.problem), strict=True))
        kept = {number: new for number, (job, given) in pairs if (new := self._job(number, job, given))}
        added = AddedJobs(read, kept, self._whole)
        self.jobs, self.new_jobs = added.jobs, added.paths
        self.products = read.wholes.products(self.jobs, self._wholes)

    def _whole(self, number: int) -> list[Operation]:
        """For its new quantity."""
        job = self._read.problem.jobs[number]
        if job.id not in self._wholes:
            share = 1 if lot_number(job) is None else self._read.executions.quantities[number] / job.quantity
            self._wholes[job.id] = with_sizes(self._read.wholes.of(job.id), share)
        return self._wholes[job.id]

    def _job(self, number: int, job: Job, given: Sequence[Operation]) -> Job | None:
        events, route = self._read.jobs, self._routes.routes[number]
        if number in self._routes.reshaped or number in events.cancelled:
            self._whole(number)
        changes: dict[str, object] = {}
        if number in events.changes:
            route, changes = self._changed(number, route, events.changes[number])
        if number in events.cancelled:
            route = self._without_steps_to_come(job, route)
            changes |= {"due": None, "latest_end": None}
        route = self._with_scrap(number, job, route) if number in self._routes.reshaped else route
        if self._cancelled.keys() & job.after:
            changes |= self._without_cancelled_parts(job)
        if (record := first_planned(job, number, self._read)) != job.record:
            changes["record"] = record
        # A job keeps its product for as long as its route is that of the product.
        if len(route) != len(given) or any(new is not old for new, old in zip(route, given, strict=True)):
            changes |= {"operations": route, "product": None}
        return (job.model_copy(update=changes) if changes else job) if route else None

    def _without_steps_to_come(self, job: Job, route: list[Operation]) -> list[Operation]:
        begun, path = [operation for operation in route if operation.actual], self._cancelled[job.id].path
        if len(begun) < len(route):
            self._notes.freed_ms = FOREVER
        if len(begun) == len(route) and job.due is None and job.latest_end is None:
            self._notes.no_effect(path, f"all steps of job {job.lot_of or job.id} have begun")
        else:
            self._notes.has_effect(path)
        return begun

    def _without_cancelled_parts(self, job: Job) -> dict[str, object]:
        """Lots that a smaller quantity does without are not missed."""
        cancelled = (self._cancelled[other] for other in job.after if other in self._cancelled)
        names = dict.fromkeys(each.name for each in cancelled if each.name)
        if names and job.id not in self._cancelled:
            self._notes.warn(
                f"job {job.lot_of or job.id}: no longer waits for the cancelled job {', '.join(names)}"
            )
        after = [other for other in job.after if other not in self._cancelled]
        return {"after": after, "max_wait": job.max_wait if after else None}

    def _with_scrap(self, number: int, job: Job, route: list[Operation]) -> list[Operation]:
        """A job that has lost all its units ends with the work that has begun."""
        scrap = self._read.scrap
        for index in self._shop.jobs[number].operations if number in scrap.changed_jobs else ():
            old, new = scrap.old.get(index, 0), scrap.new.get(index, 0)
            if new > old:
                self._notes.freed_ms = FOREVER
            if old and new != old:
                self._notes.warn(
                    f"job {job.id}, operation {self._shop.operations[index].id}: its scrap is now "
                    f"{figure_text(new, old)} in all, in place of {figure_text(old, new)}"
                )
        if scrap.of_job(number) < (1 - TRIFLE) * self._read.executions.quantities[number]:
            return route
        route = list(route)
        for *parts, last in steps_of(route):
            if parts and not (rest := route[last]).actual:  # later reports still name the step
                told = {"id": rest.id, "scrap_so_far": rest.scrap_so_far, "remade_so_far": rest.remade_so_far}
                route[parts[-1]] = route[parts[-1]].model_copy(update=told)
        begun = [step for step in route if step.actual]
        if len(begun) < len(route):
            self._notes.warn(f"job {job.id}: all its units are scrap, so its steps to come are dropped")
        return begun

    def _changes(self, number: int, change: Merged) -> dict[str, object]:
        """Those that differ from the job's own, but for its steps."""
        job, clock = self._read.problem.jobs[number], self._shop.clock

        def resolved(name: str, value: object) -> object:
            if name in ("due", "latest_end", "release") and isinstance(value, float | str):
                return clock.ms(value) if name == "release" else clock.due_ms(value)
            return value

        changes = {}
        for name, value in (each for each in change.values.items() if each[0] != "operations"):
            if resolved(name, value) != resolved(name, getattr(job, name)):
                changes[name] = value
                self._notes.has_effect(change.path(name))
            else:
                has_scrap = name == "quantity" and self._read.scrap.of_job(number) > 0
                cause = "the job has that already" + ", or less after its scrap" * has_scrap
                self._notes.no_effect(change.path(name), cause)
        return changes

    def _changed(
        self, number: int, route: list[Operation], change: Merged
    ) -> tuple[list[Operation], dict[str, object]]:
        job, releases = self._read.problem.jobs[number], self._read.jobs.releases
        quantity = change.values.get("quantity", job.quantity)
        if "operations" in change.values:
            path = change.path("operations")
            rerouted = self._rerouted(number, route, change.values["operations"], path)
            if rerouted == route:
                self._notes.no_effect(path, "the job has that already")
            else:
                route, self._notes.freed_ms = rerouted, FOREVER
                self._notes.has_effect(path)
        changes = self._changes(number, change)
        old_release = self._shop.jobs[number].release
        sooner = old_release - max(self._read.now, releases.get(number, old_release))
        self._notes.freed_ms = max(self._notes.freed_ms, FOREVER if quantity < job.quantity else sooner)
        ms = self._shop.clock.ms
        ended = [step for step in route if step.actual and ms(step.actual.end) <= change.at("quantity")]
        done = [step.id for step in ended if not any(is_part_of(step, rest) for rest in route)]
        if done and quantity > job.quantity:
            self._notes.warn(
                f"job {job.id}: its steps up to operation {done[-1]} are done, and are not repeated for the "
                "added units; add a rush job if those are still to be made"
            )
        release = releases[number] if "release" in changes else -FOREVER
        if begun := [step.id for step in route if step.actual and ms(step.actual.start) < release]:
            self._notes.warn(
                f"job {job.id}: its steps up to operation {begun[-1]} count as begun before its new release; "
                "report them as not started if they have not"
            )
        if job.lot_of and job.lot_size and "quantity" in change.values and quantity > job.lot_size:
            changes["lot_size"] = None  # a lot is not split again
        return route, changes

    def _rerouted(
        self, number: int, route: list[Operation], steps: list[Operation], path: Path
    ) -> list[Operation]:
        """The rest of a step that was cut off has begun too, and stays."""
        job, quantity = self._read.problem.jobs[number], self._read.executions.quantities[number]
        begun = [step for step in route if step.actual or any(is_part_of(part, step) for part in route)]
        taken = {step.id for step in begun}
        if kept := [step.id for step in steps if step.id in taken]:
            self._notes.warn(f"job {job.id}: keeps the steps that have begun as they are: {', '.join(kept)}")
        if not begun and not steps:
            cause = " must not be empty for a job that has not begun; cancel the job"
            self._read.times.report(path, cause, code="missing")
        self.new_steps |= {
            (job.id, step.id): (*path, n) for n, step in enumerate(steps) if step.id not in taken
        }
        share = self._read.jobs.share_of(number, quantity)
        new = with_sizes((as_step_of(job, step) for step in steps if step.id not in taken), share)
        whole = [step for step in self._whole(number) if step.id in taken]
        self._wholes[job.id] = whole + list(map(plain, new))
        good = max(TRIFLE, 1 - sum(step.scrap_so_far or 0 for step in begun) / quantity)
        return begun + [self._routes.amounts.for_share(step, good) for step in new]
