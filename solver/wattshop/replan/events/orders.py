"""The old jobs as they are now: with their history, and cancelled or changed."""

from wattshop.model.orders import Job, Operation
from wattshop.model.places import Path
from wattshop.model.problem import routes_of
from wattshop.replan.events.executions import is_part_of
from wattshop.replan.events.history import History
from wattshop.replan.events.model import JobChange
from wattshop.replan.events.routes import Routes
from wattshop.shop.calendar import FOREVER


class Orders:
    """`new_steps` has the place in the events of each step that they bring, by job and operation."""

    def __init__(self, history: History) -> None:
        read = self._read = history.events
        self._shop, self._notes = history.shop, read.notes
        self.jobs: list[Job] = []
        self.new_steps: dict[tuple[str, str], Path] = {}
        cancelled = {name: ("cancelled_jobs", n) for n, name in enumerate(read.events.cancelled_jobs)}
        due_dates = {each.job: (("due_dates", n), each.due) for n, each in enumerate(read.events.due_dates)}
        routes = Routes(history)
        for number, (job, given) in enumerate(zip(read.problem.jobs, routes_of(read.problem), strict=True)):
            route = routes.with_history(job, given, self._shop.jobs[number].operations)
            changes: dict[str, object] = {}
            if job.id in cancelled:
                route, changes = (
                    self._cancelled(job, route, cancelled[job.id]),
                    {"due": None, "latest_end": None},
                )
                for path, _ in filter(None, (due_dates.get(job.id), read.job_changes.get(number))):
                    self._notes.no_effect(path, "the job is cancelled")
            else:
                if job.id in due_dates:
                    path, due = due_dates[job.id]
                    changes |= self._changes(number, {"due": due}, path)
                if number in read.job_changes:
                    route, more = self._changed(number, route, *read.job_changes[number])
                    changes |= more
                if dropped := [other for other in job.after if other in cancelled]:
                    self._notes.warn(
                        f"job {job.id}: no longer waits for the cancelled job {', '.join(dropped)}"
                    )
            if cancelled.keys() & job.after:
                changes["after"] = [other for other in job.after if other not in cancelled]
            # A job keeps its product for as long as its route is that of the product.
            if len(route) != len(given) or any(new is not old for new, old in zip(route, given, strict=True)):
                changes |= {"operations": route, "product": None}
            if route:
                self.jobs.append(job.model_copy(update=changes) if changes else job)

    def _cancelled(self, job: Job, route: list[Operation], path: Path) -> list[Operation]:
        begun = [operation for operation in route if operation.actual]
        if len(begun) < len(route):
            self._notes.freed_ms = FOREVER
        elif job.due is None and job.latest_end is None:
            self._notes.no_effect(path, f"all steps of job {job.id} have begun")
        return begun

    def _changes(self, number: int, given: dict[str, object], path: Path) -> dict[str, object]:
        """Those that differ from the job's own."""
        job, clock = self._read.problem.jobs[number], self._shop.clock

        def resolved(name: str, value: object) -> object:
            if name in ("due", "latest_end", "release") and isinstance(value, float | str):
                return clock.ms(value) if name == "release" else clock.due_ms(value)
            return value

        changes = {
            name: value
            for name, value in given.items()
            if name == "operations" or resolved(name, value) != resolved(name, getattr(job, name))
        }
        if not changes:
            self._notes.no_effect(path, "the job has that already")
        return changes

    def _changed(
        self, number: int, route: list[Operation], path: Path, change: JobChange
    ) -> tuple[list[Operation], dict[str, object]]:
        job, given = self._read.problem.jobs[number], change.given
        if change.operations is not None:
            rerouted = self._rerouted(job, route, change.operations, (*path, "operations"))
            if rerouted == route:
                del given["operations"]
            else:
                route, self._notes.freed_ms = rerouted, FOREVER
        changes = self._changes(number, given, path)
        old_release = self._shop.jobs[number].release
        sooner = old_release - max(self._read.now, self._read.releases.get(number, old_release))
        is_smaller = change.quantity is not None and change.quantity < job.quantity
        self._notes.freed_ms = max(self._notes.freed_ms, FOREVER if is_smaller else sooner)
        ms = self._shop.clock.ms
        ended = [step for step in route if step.actual and ms(step.actual.end) <= self._read.now]
        done = [step.id for step in ended if not any(is_part_of(step, rest) for rest in route)]
        if done and change.quantity is not None and change.quantity > job.quantity:
            self._notes.warn(
                f"job {job.id}: its steps up to operation {done[-1]} are done, and are not repeated for the "
                "added units; add a rush job if those are still to be made"
            )
        release = self._read.releases[number] if "release" in changes else -FOREVER
        if begun := [step.id for step in route if step.actual and ms(step.actual.start) < release]:
            self._notes.warn(
                f"job {job.id}: its steps up to operation {begun[-1]} count as begun before its new release; "
                "report `started: false` if they have not"
            )
        changes.pop("operations", None)
        return route, changes

    def _rerouted(
        self, job: Job, route: list[Operation], steps: list[Operation], path: Path
    ) -> list[Operation]:
        """The rest of a step that was cut off has begun too, and stays."""
        begun = [step for step in route if step.actual or any(is_part_of(part, step) for part in route)]
        taken = {step.id for step in begun}
        if kept := [step.id for step in steps if step.id in taken]:
            self._notes.warn(f"job {job.id}: keeps the steps that have begun as they are: {', '.join(kept)}")
        if not begun and not steps:
            self._read.times.report(path, " must not be empty for a job that has not begun; cancel the job")
        self.new_steps |= {
            (job.id, step.id): (*path, n) for n, step in enumerate(steps) if step.id not in taken
        }
        return begun + [step for step in steps if step.id not in taken]
