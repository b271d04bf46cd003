"""The solver's front door: a problem and settings in, a checked result out."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from wattshop.algorithms.aim import Aim
from wattshop.algorithms.by_name import search
from wattshop.algorithms.checkpoints import Checkpointing, has_every_crew
from wattshop.algorithms.compilation import compile_kernels
from wattshop.algorithms.search_run import SearchRun
from wattshop.algorithms.staffing import staffed
from wattshop.model.problem import Problem
from wattshop.model.result import Progress, Result, ScheduledOperation
from wattshop.model.settings import Settings
from wattshop.replan.events.previous import Previous
from wattshop.solving.opening import narrow, policy_for, start_from
from wattshop.solving.references import References
from wattshop.solving.results import Reporter, shortlist
from wattshop.validation.checks import checked_shop, objectives_for

OnProgress = Callable[[Progress], None] | None
ShouldStop = Callable[[], bool] | None


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
    previous: Sequence[ScheduledOperation] | None = None,
) -> Result:
    """Find the trade-offs between the objectives, and choose one.

    `on_progress` is called a few times a second and `should_stop` about every 50 ms, both on the
    calling thread; a stop returns the best found so far. `previous` is an earlier plan, in this problem's
    time, to start from and to change only where that pays. Raises `InputError` for a problem that cannot be
    solved.
    """
    earlier = None if previous is None else Previous(previous)
    return solve_after(earlier, problem, settings or Settings(), on_progress, should_stop)


def solve_after(
    previous: Previous | None,
    problem: Problem,
    settings: Settings,
    on_progress: OnProgress,
    should_stop: ShouldStop,
    checkpointing: Checkpointing | None = None,
) -> Result:
    old_plan = previous.operations if previous else ()
    shop, warnings = checked_shop(problem, settings, old_plan=old_plan)
    notify = on_progress or (lambda _: None)
    compile_kernels(lambda: notify(Progress(phase="compiling")))
    objectives = objectives_for(problem, settings)
    policy = policy_for(shop, settings, objectives, is_rescheduled=previous is not None)
    began = time.monotonic()
    narrowed = staffed(shop, old_plan, None if previous else Aim(policy, shop.clock.unit_ms))
    if checkpointing and checkpointing.earlier and has_every_crew(checkpointing.earlier):
        narrowed = replace(
            narrowed,
            operations=tuple(
                new if new.fixed else old
                for old, new in zip(shop.operations, narrowed.operations, strict=True)
            ),
        )
    with SearchRun(narrowed, settings, policy.searched, on_progress, should_stop, began) as run:
        references = References(shop, run)
        references.start(run)
        reporter = Reporter(shop, previous)
        warnings += narrow(run, policy, previous, checkpointing.earlier if checkpointing else None)
        if previous:
            reporter.shown = start_from(run, reporter.checker, previous, warnings)
        if checkpointing and not run.use_checkpoints(checkpointing):
            warnings.append(
                "the run was interrupted, and began again since its saved plans could not be used"
            )
        found = search(run)
        statistics = run.statistics()
        references.wait()
    notify(run.progress("checking"))
    return reporter.result(run, references, shortlist(run, found), statistics, warnings)
