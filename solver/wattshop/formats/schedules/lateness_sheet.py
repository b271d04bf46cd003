"""Why jobs are late and what would help, as a workbook; and the roots for the plan's own workbook."""

from contextlib import suppress

from wattshop.formats.schedules.columns import Columns, TimeColumns, add_sheet
from wattshop.formats.tables.sheet_writer import MAX_TEXT, Book
from wattshop.model.faults import InputError
from wattshop.model.lateness import Help, LateJob, Lateness
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.review.lateness.roots import late_jobs


def lateness_workbook(problem: Problem, answer: Lateness) -> bytes:
    book, times, jobs = Book(), TimeColumns(problem), answer.jobs
    columns: Columns = {
        "Job": [job.job for job in jobs],
        "Order": [job.order for job in jobs],
        **times.moments("Completion", [job.completion for job in jobs]),
        "Late by" + times.unit: [job.lateness or None for job in jobs],
        "Past deadline by" + times.unit: [job.overrun or None for job in jobs],
        "Root": [job.root.name for job in jobs],
        "Lost to it" + times.unit: [job.root.duration for job in jobs],
        "Root cause": [job.root.message for job in jobs],
        "Chain of waits": [_chain(job) for job in jobs],
        "Breakdowns": [" ".join(each.message for each in job.breakdowns) or None for job in jobs],
    }
    add_sheet(book, "Why late", columns, None if jobs else "No job is late.")
    if answer.help:
        add_sheet(book, "What would help", _help(answer.help, times), answer.help.verdict)
    return book.close()


def root_columns(problem: Problem, solution: Solution) -> Columns:
    """With a row for each of the solution's jobs."""
    late: dict[str, LateJob] = {}
    with suppress(InputError):  # a problem that an earlier release accepted still gets its workbook
        late = {job.job: job for job in late_jobs(problem, solution)}
    rows = [late.get(job.job) for job in solution.jobs]
    return {
        "Root cause": [job.root.message if job else None for job in rows],
        "Chain of waits": [_chain(job) if job else None for job in rows],
    }


def _chain(job: LateJob) -> str | None:
    return " ".join(link.message for link in job.chain)[:MAX_TEXT] or None


def _help(found: Help, times: TimeColumns) -> Columns:
    works, blank = found.options, [None] * len(found.tried)
    return {
        "Remedy": [*(each.action for each in works), *found.tried],
        "Effect": [*(each.effect for each in works), *["It did not help."] * len(blank)],
        "Tardiness saved" + times.unit: [*(each.tardiness_saved for each in works), *blank],
        "Added cost": [*(each.added_cost for each in works), *blank],
        "Added energy (kWh)": [*(each.added_energy_kwh for each in works), *blank],
    }
