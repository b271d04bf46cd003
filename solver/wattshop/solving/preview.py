"""What events would do to a plan if it were only repaired. That takes no search, and so no time."""

from collections.abc import Sequence

from wattshop.algorithms.search_run import SearchRun
from wattshop.algorithms.staffing import staffed
from wattshop.model.objectives import Objective
from wattshop.model.result import Solution
from wattshop.model.settings import Settings
from wattshop.replan.checking import Checker
from wattshop.replan.events.apply import Replan
from wattshop.solving.opening import narrow, policy_for, start_from
from wattshop.solving.results import bound_warnings
from wattshop.validation.checks import objectives_for


def unsearched(
    replan: Replan, settings: Settings, also: Sequence[Objective] = ()
) -> tuple[SearchRun, list[str]]:
    """The replan's run as it begins, and the warnings so far. `also`: further objectives to measure."""
    shop, previous = replan.shop, replan.previous
    policy = policy_for(shop, settings, objectives_for(replan.problem, settings), is_rescheduled=True)
    objectives = list(dict.fromkeys([*policy.searched, *also]))
    with replan.faults_in_events():
        # Its threads start only with a search, so there is nothing to close.
        run = SearchRun(staffed(shop, previous.operations), settings, objectives)
    return run, replan.warnings + narrow(run, policy, previous)


def preview(replan: Replan, settings: Settings) -> tuple[Solution, list[str]]:
    """The plan that the replan has to beat, and the warnings. `settings` are all that the replan has."""
    run, warnings = unsearched(replan, settings)
    checker = Checker(replan.shop, replan.previous)
    solution = start_from(run, checker, replan.previous, warnings).solution
    return solution, [*checker.warnings, *warnings, *bound_warnings(solution, run.aim.policy)]
