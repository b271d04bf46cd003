"""The main loop: local searches run side by side, and what each finds steers the next."""

import threading
from concurrent.futures import Future
from functools import partial

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.parameters import Parameters
from wattshop.algorithms.default.planner import Planner
from wattshop.algorithms.default.workspace import Outcome, Workspace
from wattshop.algorithms.fronts import Candidate
from wattshop.algorithms.search_run import SearchRun

# With `generations`, this many tasks are under way and they are taken in in the order of their
# planning, so that the threads change nothing. Without, each is taken in as soon as it ends.
_REPEATABLE_TASKS = 16
_REPEATABLE_WIDTH = 8
# A generation is about as much work as one of the published algorithm.
_GENERATION_EFFORT_PER_OPERATION = 16e-6
_LEAST_GENERATION_EFFORT = 1e-3


def generation_effort(operations: int) -> float:
    return max(_GENERATION_EFFORT_PER_OPERATION * operations, _LEAST_GENERATION_EFFORT)


def ct_nsga2_plus(run: SearchRun, parameters: Parameters | None = None) -> list[Candidate]:
    parameters = parameters or Parameters()
    context, workspaces = Context(run, parameters), threading.local()
    generations, per_generation = run.settings.generations, generation_effort(run.shop.rules.free_count)
    repeatable = generations is not None
    budget = run.time_limit_s * run.threads if generations is None else generations * per_generation
    window = _REPEATABLE_TASKS if repeatable else run.threads + 1
    planner = Planner(context, budget, _REPEATABLE_WIDTH if repeatable else run.threads)

    def carry_out(task: Task) -> Outcome:
        if run.halt[0]:
            return Outcome([], None, 0)
        if not hasattr(workspaces, "own"):
            workspaces.own = Workspace(run, context.pool.capacity, context.scales.typical)
        return task.carry_out(workspaces.own)

    under_way: dict[Future[Outcome], Task] = {}
    done = 0.0
    while True:
        while len(under_way) < window and run.goes_on() and not (repeatable and planner.effort >= budget):
            task = planner.next_task(planner.effort / budget if repeatable else run.share_used)
            if task is None:
                break
            under_way[run.start(partial(carry_out, task))] = task
        if not under_way:
            return context.pool.archive
        future = run.first_ended(list(under_way)[: 1 if repeatable else window])
        task, outcome = under_way.pop(future), future.result()
        if run.ended_by == "optimal":
            continue  # how far this task had come depends on the threads
        context.fits_graph &= not outcome.is_misled
        task.learn(outcome, context.pool.add(outcome.found))
        done += task.effort
        run.generation = min(int(done / per_generation), generations or 2**62)
        run.evaluations += outcome.evaluations
