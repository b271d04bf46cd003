"""A what-if from end to end: the result for the changed problem, and how it compares with the original."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

from wattshop.algorithms.checkpoints import Checkpointing
from wattshop.algorithms.compilation import compile_kernels
from wattshop.model.problem import Problem
from wattshop.model.result import Progress, Result
from wattshop.model.settings import Settings
from wattshop.model.what_if import WhatIf
from wattshop.shop.clock import DAY, UNIT_MS, Clock
from wattshop.solving.results import shortlist
from wattshop.solving.solve import OnProgress, ShouldStop
from wattshop.what_if import wording
from wattshop.what_if.hours import only_adds_hours
from wattshop.what_if.pairs import Pairs
from wattshop.what_if.pools import Best, Exchange
from wattshop.what_if.sides import Rows, Side
from wattshop.what_if.verdict import Pair, differences, gap, verdict_of

_WHY = "It is the best plan found with the changes, and the one that the what-if compares."


class Question(NamedTuple):
    original: Problem
    plan: Rows  # of the original
    changed: Problem
    changes: Sequence[str]  # in words


def compare(
    question: Question,
    settings: Settings,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
    checkpointing: Checkpointing | None = None,
) -> Result:
    """The limits in `settings` are for all searches together. The hooks are those of `solve`."""
    notify = on_progress or (lambda _: None)
    compile_kernels(lambda: notify(Progress(phase="compiling")))
    pairs, until = Pairs(settings, on_progress, checkpointing), _period(question)
    with ExitStack() as threads:
        sides = []
        for problem in (question.original, question.changed):
            sides.append(Side(problem, settings, question.plan, until, pairs.show, should_stop))
            threads.enter_context(sides[-1].run)
        without, changed = sides
        horizon = max(side.run.shop.rules.horizon for side in sides)
        without.prepare(horizon)
        references = changed.prepare(horizon)
        exchange = Exchange(without, changed)
        pairs.run(without, changed, exchange)
    run, statistics, best = changed.run, pairs.statistics(), exchange.best(pairs.entries)
    run.settings, run.seed, run.time_limit_s = settings, pairs.state.seed, pairs.limit_s
    pairs.show(Progress(phase="checking"))
    changed.reporter.checker.dropped += without.reporter.checker.dropped
    result = changed.reporter.result(
        run,
        references,
        shortlist(run, pairs.front),
        statistics,
        [*changed.warnings, *pairs.warnings],
        taken=(best.changed.plan, _WHY),
    )
    each = [exchange.best(entries) for entries in pairs.finished]
    result.what_if = _findings(question, sides, [best, *each], result.chosen)
    return result


def _period(question: Question) -> int:
    """The days of the original plan. No search has a say in it, so what-ifs on one plan can be compared."""
    end = Clock(UNIT_MS[question.original.time_unit]).ms(max(row.end for row in question.plan))
    return max(1, -(-end // DAY)) * DAY


def _findings(question: Question, sides: Sequence[Side], bests: Sequence[Best], chosen: int) -> WhatIf:
    """`bests` are those of all pairs together, and then those of each."""
    (without, changed), best, until = sides, bests[0], _period(question)
    overall, *pairs = (Pair(each.without.figures, each.changed.figures, each.kept is None) for each in bests)
    found, clock = differences(overall, pairs), changed.shop.clock
    verdict, end = verdict_of(changed.policy, overall, pairs), max(best.without.plan.end)
    if verdict == "worse" and only_adds_hours(
        question.original, question.changed, without.shop, changed.shop, end
    ):
        verdict = "no_gain"
    again = best.kept.figures if best.kept else {}
    kept = {name: gap(Pair(overall.without, again), name) for name in again.keys() & overall.without.keys()}
    return WhatIf(
        verdict=verdict,
        summary=wording.summary(verdict, found, len(pairs), clock),
        notes=list(wording.notes(verdict, found, kept, until, clock)),
        changes=list(question.changes),
        solution=chosen,
        pairs=len(pairs),
        until=until / clock.unit_ms,
        until_at=None if clock.zero is None else clock.timestamp(until),
        bill_if_plan_is_kept=kept.get("bill"),
        **found,
    )
