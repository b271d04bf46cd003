"""The records of a problem that was posted anew. It is stored as it came, so they are kept beside it."""

from pydantic import BaseModel

from wattshop.model.orders import Job, JobRecord, Operation, WorkRecord
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.shop.names import Names
from wattshop.shop.records import Record, assumed_times
from wattshop.shop.types import Fixed, Shop


class PostedRecords(BaseModel):
    """By a job's place in the problem, and then by an operation's place in its route."""

    jobs: dict[int, JobRecord] = {}
    operations: dict[int, dict[int, WorkRecord]] = {}


def posted_records(old: Shop, solution: Solution, new: Shop, shift: int, reach: int) -> PostedRecords:
    """`shift` takes the old problem's times to the new one's, which must lie within `reach` of time 0."""

    def moved(moment: int | None) -> int | None:
        return None if moment is None or abs(moment + shift) > reach else moment + shift

    records, names, firsts = PostedRecords(), Names(new), dict[int, int]()
    completions = {each.job: old.clock.ms(each.completion) for each in solution.jobs}
    rows = {(row.job, row.operation): row for row in solution.operations}
    for job in old.jobs:
        first = job.first_completion
        if first is None and not old.operations[job.operations[-1]].is_actual:
            first = completions[job.id]
        if (number := names.jobs.get(job.id)) is None:
            continue
        source, product = new.jobs[number].source, new.jobs[number].product or job.product
        if (first := moved(first)) is not None:  # a job that is still to be split goes by its last lot
            firsts[source] = max(first, firsts.get(source, first))
        completion = new.clock.moment(firsts[source]) if source in firsts else None
        records.jobs[source] = JobRecord(product=product, first_completion=completion)
    for before in old.operations:
        name = old.jobs[before.job].id, before.id
        if (index := names.operations.get(name)) is None:
            continue
        step = new.operations[index]
        if not (step.fixed and step.fixed.actual):
            continue
        record, was = step.fixed.record, before.fixed
        if was and was.actual:
            known = was.record._replace(
                planned_start=moved(was.record.planned_start), kwh_at=moved(was.record.kwh_at)
            )
            record = _corrected(step.fixed, was, shift)
            if record.kwh is None:
                record = record._replace(kwh=known.kwh, kwh_at=known.kwh_at)
        else:
            known = Record(None, rows[name].machine, moved(old.clock.ms(rows[name].start)))
        if record.planned_start is None:
            record = record._replace(planned_machine=known.planned_machine, planned_start=known.planned_start)
        if record != step.fixed.record:
            job = new.jobs[step.job]
            written = record.written(new.clock) or WorkRecord()
            records.operations.setdefault(job.source, {})[index - job.operations.start] = written
    return records


def _corrected(new: Fixed, old: Fixed, shift: int) -> Record:
    """A program that fetches a problem and corrects its times may well send the old record back with them."""
    record, is_moved = new.record, (new.start != old.start + shift, new.end != old.end + shift)
    if not any(is_moved) or record.assumed != old.record.assumed:
        return record
    return record._replace(
        assumed=assumed_times(record.has_start or is_moved[0], record.has_end or is_moved[1])
    )


def with_records(problem: Problem, records: PostedRecords | None) -> Problem:
    """The problem of a run that follows another. None: the release that stored it kept no records."""

    def step(number: int, position: int, given: Operation) -> Operation:
        if records is None:
            record = WorkRecord(assumed="unknown") if given.actual and not given.record else None
        else:
            record = records.operations.get(number, {}).get(position)
        return given if record is None else given.model_copy(update={"record": record})

    def job(number: int, given: Job) -> Job:
        record = records.jobs.get(number) if records else None
        if record and given.record:
            record = record.model_copy(update=given.record.model_dump(exclude_none=True))
        route = [step(number, position, each) for position, each in enumerate(given.operations)]
        return given.model_copy(update={"operations": route, "record": record or given.record})

    if records == PostedRecords():
        return problem
    return problem.model_copy(update={"jobs": [job(*each) for each in enumerate(problem.jobs)]})
