"""The solver's front door: a problem and settings in, a checked result out."""

from collections.abc import Callable, Sequence

from wattshop.model.problem import Problem
from wattshop.model.result import Progress, Result, ScheduledOperation
from wattshop.model.settings import Settings
from wattshop.run.search_run import SearchRun
from wattshop.solving.algorithms import search
from wattshop.solving.compilation import compile_kernels
from wattshop.solving.results import build_result, shortlist
from wattshop.solving.warm_start import OldPlan
from wattshop.validation.checks import checked_shop, objectives_for


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    previous: Sequence[ScheduledOperation] | None = None,
) -> Result:
    """Find the trade-offs between the objectives, and choose one.

    `on_progress` is called a few times a second and `should_stop` about every 50 ms, both on the
    calling thread; a stop returns the best found so far. `previous` is an earlier plan to start from
    and to keep where changing it gains nothing. Raises `InputError` for a problem that cannot be solved.
    """
    settings = settings or Settings()
    shop, warnings = checked_shop(problem, settings)
    notify = on_progress or (lambda _: None)
    compile_kernels(lambda: notify(Progress(phase="compiling")))
    with SearchRun(shop, settings, objectives_for(problem, settings), on_progress, should_stop) as run:
        old_plan = None if previous is None else OldPlan(run, previous)
        found = search(run)
    statistics = run.statistics()
    notify(run.progress("checking"))
    return build_result(run, shortlist(run, found), statistics, warnings, old_plan)
