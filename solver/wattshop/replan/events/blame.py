"""Points the faults of the new problem at the events that brought them in."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from wattshop.model.faults import Fault, InputError
from wattshop.model.places import Path, pointer_to
from wattshop.model.problem import Problem, routes_of
from wattshop.replan.events.merging import Merged
from wattshop.replan.events.pins import Name
from wattshop.replan.events.reading import ReadEvents


@contextmanager
def faults_in_events(
    problem: Problem, read: ReadEvents, new_jobs: Mapping[str, Path], new_steps: Mapping[Name, Path]
) -> Iterator[None]:
    """`new_jobs` are those that the events add, besides the rush jobs."""
    try:
        yield
    except InputError as error:
        blame = _Blame(problem, read, new_jobs, new_steps)
        raise InputError(blame.once_for_all_lots(map(blame.in_events, error.faults))) from None


def pointed(fault: Fault, pointer: str, hint: str = "") -> Fault:
    """A fault of the new problem, as one of the events. Its cause names its place in the problem."""
    message = fault.message + hint
    is_in_place = pointer.startswith(("/rush_jobs/", "/job_changes/")) and pointer.endswith(
        "/" + (fault.pointer or "/?").rpartition("/")[2]
    )
    cause = (fault.cause or fault.message) + hint if is_in_place else message
    return fault.model_copy(
        update={"pointer": pointer, "message": message, "cause": cause, "code": fault.code or "impossible"}
    )


def _likeliest(change: Merged) -> Path:
    """Of its fields, the one that is most likely to leave no plan."""
    fields = ("quantity", "operations", "release", "latest_end", *change.values)
    return change.path(next(field for field in fields if field in change.values))


class _Blame:
    def __init__(
        self, problem: Problem, read: ReadEvents, new_jobs: Mapping[str, Path], new_steps: Mapping[Name, Path]
    ) -> None:
        self._problem, self._read, self._steps = problem, read, new_steps
        self._rush = {job.id: ("rush_jobs", n) for n, job in enumerate(read.events.rush_jobs)}
        ids = [job.id for job in read.problem.jobs]
        # By job, and by how likely each kind of event is to be the cause.
        self._causes: list[Mapping[str, Path]] = [
            self._rush,
            new_jobs,
            {ids[read.shop.operations[n].job]: path for n, path in read.scrap.paths.items()},
            {ids[number]: each.path for number, each in read.jobs.cancelled.items()},
            {ids[number]: _likeliest(change) for number, change in read.jobs.changes.items()},
        ]
        self._items: defaultdict[str, set[str]] = defaultdict(set)  # that a job has, or had before the events
        for each in (read.problem, problem):
            for job, route in zip(each.jobs, routes_of(each), strict=True):
                self._items[job.id].update(item for step in route for item in step.consumes | step.produces)

    def in_events(self, fault: Fault) -> Fault:
        if (fault.pointer or "").startswith(("/objectives", "/weights", "/bounds")):  # of the settings
            return fault
        pointer = self._pointer(fault)
        hint = "; or have the scrap made again, with `remake`" * (
            pointer.endswith("/scrap") and self._item_of(fault) is not None
        )
        return pointed(fault, pointer, hint)

    def once_for_all_lots(self, faults: Iterable[Fault]) -> Iterable[Fault]:
        """An event about a whole job brings its fault into each lot."""
        sources = {job.id: job.lot_of for job in self._problem.jobs if job.lot_of}
        first: dict[object, str | None] = {}
        for fault in faults:
            source = sources.get(fault.job or "")
            if (
                not source
                or first.setdefault((fault.pointer, source, fault.operation), fault.job) == fault.job
            ):
                yield fault

    def _item_of(self, fault: Fault) -> str | None:
        place = re.match(r"/items/(\d+)", fault.pointer or "")
        return self._problem.items[int(place[1])].id if place else fault.item

    def _pointer(self, fault: Fault) -> str:
        pointer, path = fault.pointer or "", self._steps.get((fault.job or "", fault.operation or ""))
        if path:
            within = re.match(r"/jobs/\d+/operations/\d+(.*)", pointer)
            return pointer_to(path) + ("/start" if path[0] == "pins" else within[1] if within else "")
        if place := re.match(r"/jobs/(\d+)", pointer):
            listed, rush_jobs = self._problem.jobs[int(place[1])], self._read.events.rush_jobs
            number = int(place[1]) - (len(self._problem.jobs) - len(rush_jobs))
            # Two of them may have one id, which is a fault. Once they are split, only ids tell.
            if number >= 0 and rush_jobs[number].id == listed.id:
                return f"/rush_jobs/{number}{pointer[place.end() :]}"
            if path := self._rush.get(listed.lot_of or listed.id):
                return pointer_to(path) + pointer[place.end() :]
        item, job = self._item_of(fault), fault.job or ""
        if item:
            return pointer_to(self._cause_for({item}, job) or self._own_cause(job) or ("now",))
        if path := self._own_cause(job) or self._cause_for(self._items[job], job):
            return pointer_to(path)
        return pointer.removeprefix("/energy") * pointer.startswith("/energy/")

    def _own_cause(self, job: str) -> Path | None:
        found = next((causes[job] for causes in self._causes if job in causes), None)
        return found or self._rush.get(job.rpartition("/")[0])

    def _cause_for(self, items: set[str], job: str) -> Path | None:
        """A count of one of them, or else an event about a job that takes or makes one."""
        read = self._read
        for news in (news for item, news in read.stock.items() if item in items):
            moves = (
                (*each.source.path, "at" if each.quantity is None else "quantity")
                for each in news.moves[::-1]
            )
            if path := next(filter(read.notes.counts, (*news.paths, *moves)), None):
                return path
        reports = {each.job: ("progress", n) for n, each in enumerate(read.events.progress)}
        for causes in (*self._causes, reports):
            if names := [name for name in causes if not items.isdisjoint(self._items[name])]:
                return causes[job if job in names else names[-1]]
        return None
