"""Why jobs are late and what would help, for people."""

from collections import Counter

from rich.console import Console
from rich.padding import Padding

from wattshop.formats.schedules.lines import clock_of
from wattshop.model.fields import counted
from wattshop.model.lateness import Help, LateJob, Lateness
from wattshop.model.problem import Problem
from wattshop.review.lateness.wording import listed
from wattshop.shop.clock import Clock, duration_words
from wattshop_service.cli.terminal import safe

_JOBS = _ROOTS = 5


def print_lateness(screen: Console, problem: Problem, answer: Lateness, asked: str | None) -> None:
    if not answer.jobs:
        screen.print(safe("No job is late." if asked is None else f"{asked} is on time."))
        return
    if len(answer.jobs) > 1:
        roots = Counter(job.root.name for job in answer.jobs)
        named = [f"{name} ({count:,})" for name, count in roots.most_common(_ROOTS)]
        named += [counted(len(roots) - _ROOTS, "other root")] if len(roots) > _ROOTS else []
        screen.print(safe(f"{len(answer.jobs):,} late jobs go back to {listed(named)}."), end="\n\n")
    for job in answer.jobs[:_JOBS]:
        _print_job(screen, job, clock_of(problem))
    if len(answer.jobs) > _JOBS:
        screen.print(
            f"{len(answer.jobs) - _JOBS:,} more are late; --job shows one, and -o writes them all.\n"
        )
    if answer.help:
        _print_help(screen, answer.help)


def _print_job(screen: Console, job: LateJob, clock: Clock) -> None:
    dates = {"late": job.lateness, "past its deadline": job.overrun}
    by = [f"{duration_words(clock.ms(time))} {words}" for words, time in dates.items() if time]
    screen.print(safe(f"Job {job.job} is {listed(by)}."), style="bold")
    _indented(screen, job.root.message, 1)
    for link in job.chain:
        _indented(screen, link.message, 3)
    for outage in job.breakdowns:
        is_named_by_root = (outage.machine, outage.resource) == (job.root.machine, job.root.resource)
        if not is_named_by_root:
            _indented(screen, outage.message, 1)
    screen.print()


def _print_help(screen: Console, found: Help) -> None:
    jobs = f" job{'s' * (len(found.tried_for) > 1)} {listed(found.tried_for)}" if found.tried_for else ""
    screen.print(safe(f"What would help{jobs}"), style="bold")
    _indented(screen, found.verdict, 1)
    for number, remedy in enumerate(found.options, 1):
        _indented(screen, f"{number}. {remedy.action}.", 1)
        _indented(screen, remedy.effect, 4)
    for words in found.tried:
        _indented(screen, f"Tried in vain: {words}.", 1)
    if found.options:
        _indented(
            screen, "To take one, write it with --events FILE, and give that to `wattshop reschedule`.", 1
        )


def _indented(screen: Console, text: str, depth: int) -> None:
    screen.print(Padding(safe(text), (0, 0, 0, depth), expand=False))
