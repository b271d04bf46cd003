"""One run of a search: its problem, limits, hooks and threads."""

import secrets
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Literal, Self, TypeVar

import numpy as np

from wattshop.algorithms.aim import Aim
from wattshop.algorithms.bounds import lower_bounds
from wattshop.algorithms.checkpoints import Checkpoint, Checkpointing, Effort, decoded_checkpoint, encoded
from wattshop.algorithms.cores import available_cores
from wattshop.algorithms.first_schedules import flatten_with_baseline
from wattshop.algorithms.fronts import Candidate, best_match, least_overrun, non_dominated, thin
from wattshop.choice.policy import Policy
from wattshop.engine.arrays import CHANGES, MAKESPAN, OVERRUN, ShopArrays
from wattshop.engine.decoder.decoding import INVALID
from wattshop.engine.records import Floats
from wattshop.model.gc_pause import collector_paused
from wattshop.model.objectives import OBJECTIVES, Objective
from wattshop.model.result import Progress, Statistics, Values
from wattshop.model.settings import DEFAULT_TIME_LIMIT_S, Settings
from wattshop.shop.types import Shop, open_skills

Outcome = TypeVar("Outcome")
Ending = Literal["time_limit", "generations", "stop", "optimal"]

_POLL_S = 0.05
_PROGRESS_S = 0.25
_PROGRESS_POINTS = 100
# Checking a solution takes about this share of the time that the first schedule took.
_CHECK_SHARE = 0.6
_CHECKING_S = 1.0  # the checks may take this long after the limit; the search makes room for the rest
_MOST_ROOM = 0.3  # of the limit
_CHECKPOINT_GENES = 500_000  # a few MB, stored
_LEAST_CHECKPOINT_PLANS = 10
_CHECKPOINT_SHARE = 0.02  # of the time, at most


class SearchRun:
    """The clock starts at `began` or now, or goes on from a checkpoint. Hooks run on the making thread."""

    def __init__(
        self,
        shop: Shop,
        settings: Settings,
        objectives: Sequence[Objective],
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        began: float | None = None,
    ) -> None:
        self._started = time.monotonic() if began is None else began
        self._on_progress, self._should_stop = on_progress, should_stop
        self._next_poll = self._next_progress = 0.0
        self.settings, self.objectives = settings, objectives
        self.columns = [list(OBJECTIVES).index(objective) for objective in objectives]
        self.seed = secrets.randbelow(2**31) if settings.seed is None else settings.seed
        self.threads = settings.threads or available_cores()
        self.time_limit_s = settings.time_limit_s or (
            DEFAULT_TIME_LIMIT_S if settings.generations is None else np.inf
        )
        self.take_shop(shop)
        self._given_shop, self._given_bounds = shop, self.bounds
        self.least_makespan = float(self.bounds[MAKESPAN])
        self.aim = Aim(Policy(objectives, "competitive"), shop.clock.unit_ms)
        # Solutions to start from, which win ties against any found later.
        self.incumbents: list[Candidate] = []
        self.repairs_in_order: list[Candidate] = []  # those of them in which all old work keeps its order
        self.seeks_new_plan = False  # though there is an old one, most of the search is to look further
        self.refines = False  # the incumbents are good, and only the plan that will be chosen matters
        self.saved: list[Candidate] = []  # what earlier attempts found
        self._earlier = Effort()
        self._checkpointing: Checkpointing | None = None
        self._next_checkpoint = 0.0
        self._plans: Callable[[], list[Candidate]] = list
        self.generation, self.evaluations = 0, 1
        self.ended_by: Ending | None = None  # "optimal": nothing better is within this search's reach
        self._is_proven = False
        self.halt = np.zeros(1, np.int64)  # kernels return soon after it is raised
        self._pool = ThreadPoolExecutor(self.threads, "search")

    @collector_paused()
    def take_shop(self, shop: Shop) -> None:
        """Before the search. Another shop must have the same operations and options, with stricter rules."""
        began = self.elapsed_s
        self.flat, self.baseline = flatten_with_baseline(shop, self.objectives)
        self._first_schedule_s = self.elapsed_s - began
        self.bounds = lower_bounds(self.flat)
        self._values = self.baseline.values[np.newaxis]

    def begin_again(self, settings: Settings, seed: int, time_limit_s: float) -> None:
        """For another search of the same shop, from the same incumbents."""
        self._started, self.settings, self.seed = time.monotonic(), settings, seed
        self.time_limit_s, self._next_poll, self._next_progress = time_limit_s, 0.0, 0.0
        self.saved, self._earlier, self._checkpointing, self._plans = [], Effort(), None, list
        self.generation, self.evaluations, self.ended_by, self.halt[0] = 0, 1, None, 0

    def use_checkpoints(self, checkpointing: Checkpointing) -> bool:
        """Once the shop is final. Returns False if there is an earlier checkpoint that does not fit it."""
        self._checkpointing, self._next_checkpoint = checkpointing, checkpointing.every_s
        if checkpointing.earlier is None:
            return True
        if (checkpoint := decoded_checkpoint(checkpointing.earlier, self.flat)) is None:
            return False
        self.saved, self.seed = checkpoint.plans, checkpoint.seed
        if self.settings.generations is None:
            self._earlier = checkpoint.effort
            self._started -= checkpoint.effort.seconds
            self._next_checkpoint += checkpoint.effort.seconds
        return True

    @property
    def resumed(self) -> list[Candidate]:
        """The saved plans to search on from. A run by generations begins again, so that it repeats."""
        return self.saved if self.settings.generations is None else []

    def save(self, found: list[Candidate]) -> None:
        """Hands the best of these plans and the saved ones to whoever keeps the checkpoints."""
        if self._checkpointing is None:
            return
        plans = [each for each in (*self.saved, *found, self.baseline) if each.valid]
        values = np.array([each.values for each in plans])
        rows, columns = least_overrun(values), self.front_columns
        rows = rows[non_dominated(values[rows][:, columns])]
        room = max(_LEAST_CHECKPOINT_PLANS, _CHECKPOINT_GENES // max(self.shop.rules.free_count, 1))
        rows = rows[thin(values[rows][:, columns], room, self.must_keep(values[rows]))]
        checkpoint = Checkpoint([plans[row] for row in rows], self.seed, self._effort)
        self._checkpointing.save(encoded(checkpoint, self.shop))

    @property
    def _effort(self) -> Effort:
        """Of all attempts together."""
        _, generations, evaluations = self._earlier
        return Effort(self.elapsed_s, generations + self.generation, evaluations + self.evaluations)

    @property
    def shop(self) -> ShopArrays:
        return self.flat.arrays

    @property
    def has_old_plan(self) -> bool:
        return self.shop.rules.has_old_plan

    @property
    def front_columns(self) -> list[int]:
        """Those by which one plan beats another."""
        return [*self.columns, CHANGES] if self.has_old_plan else self.columns

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.halt[0] = 1
        self._pool.shutdown(cancel_futures=True)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def _deadline_s(self) -> float:
        solutions = min(len(self._values), self.settings.max_solutions) + 1
        excess_s = solutions * _CHECK_SHARE * self._first_schedule_s - _CHECKING_S
        has_room = self.settings.generations is None and self.settings.algorithm == "ct-nsga2-plus"
        return self.time_limit_s - (min(max(excess_s, 0), _MOST_ROOM * self.time_limit_s) if has_room else 0)

    @property
    def share_used(self) -> float:
        """Of the limit. With `generations` the clock has no say, so that the run repeats."""
        generations = self.settings.generations
        return min(
            1,
            self.elapsed_s / self._deadline_s
            if generations is None
            else self.generation / max(generations, 1),
        )

    @property
    def nothing_to_decide(self) -> bool:
        """No free work, or one route without alternatives that nothing could be gained by delaying."""
        shop = self.shop
        one_way = bool(
            shop.rules.is_unrestricted
            and len(shop.jobs) == 1
            and (shop.operations["option_count"] == 1).all()
        )
        one_way &= not shop.rules.has_priced_gaps and not shop.machines["has_setups"].any()
        # Work may be better off waiting for a later step's material, or staying where the old plan had it.
        one_way &= not self.has_old_plan and shop.operations["release"].max() == shop.operations["release"][0]
        return shop.rules.free_count == 0 or one_way

    def end_for_want_of_choices(self) -> None:
        """That proves nothing if choices were made before the search."""
        self.offer(self._values, self._plans)
        self._is_proven |= self.flat.shop is self._given_shop and not any(
            map(open_skills, self._given_shop.operations)
        )
        self.end("optimal")

    def must_keep(self, values: Floats) -> list[int]:
        """The row likely to be chosen, one as good as the bare repair, one as the baseline."""
        rivals = [(each, self.front_columns) for each in self.incumbents[:1]] + [
            (self.baseline, self.columns)
        ]
        matches = (best_match(values[:, columns], rival.values[columns]) for rival, columns in rivals)
        policy = self.aim.policy
        is_foreseen = policy.weights or policy.bounds or policy.banded
        return [self.aim.favourite(values)] * bool(is_foreseen) + [row for row in matches if row is not None]

    def end(self, ending: Ending) -> None:
        self.ended_by = self.ended_by or ending
        self.halt[0] = 1

    def offer(self, values: Floats, plans: Callable[[], list[Candidate]]) -> None:
        """Takes the current solutions, to show and to save, and ends the run if one is unbeatable."""
        self._values, self._plans = values, plans
        columns = [*self.front_columns, OVERRUN]
        if (values[:, columns] <= self.bounds[columns] + 1e-9).all(axis=1).any() and not self.ended_by:
            # With frozen work or a peak limit the search's own bounds are higher than the problem's.
            self._is_proven = bool(
                (values[:, columns] <= self._given_bounds[columns] + 1e-9).all(axis=1).any()
            )
            self.end("optimal")

    def goes_on(self) -> bool:
        """Whether to begin another generation."""
        if self.settings.generations is not None and self.generation >= self.settings.generations:
            self.end("generations")
        self._poll()
        return self.ended_by is None

    def start(self, task: Callable[[], Outcome]) -> Future[Outcome]:
        return self._pool.submit(task)

    def first_ended(self, tasks: list[Future[Outcome]]) -> Future[Outcome]:
        """Waits for one of the tasks, keeping watch on the clock and the hooks."""
        while not (ended := [task for task in tasks if task.done()]):
            left_s = _POLL_S if self.ended_by else max(0.0, self._deadline_s - self.elapsed_s)
            wait(tasks, min(_POLL_S, left_s), FIRST_COMPLETED)
            self._poll()
        return ended[0]

    def _poll(self) -> None:
        elapsed = self.elapsed_s
        if elapsed >= self._deadline_s:
            self.end("time_limit")
        if self._should_stop and elapsed >= self._next_poll and not self.ended_by:
            self._next_poll = elapsed + _POLL_S
            if self._should_stop():
                self.end("stop")
        if self._on_progress and elapsed >= self._next_progress:
            self._next_progress = elapsed + _PROGRESS_S
            self._on_progress(self.progress("searching"))
        if self._checkpointing and elapsed >= self._next_checkpoint and not self.ended_by:
            self.save(self._plans())
            took_s = self.elapsed_s - elapsed
            self._next_checkpoint = elapsed + max(self._checkpointing.every_s, took_s / _CHECKPOINT_SHARE)

    def progress(self, phase: Literal["searching", "checking"]) -> Progress:
        values = self._values[self._values[:, MAKESPAN] < INVALID]
        if len(values):
            values = values[least_overrun(values)]
            values = values[non_dominated(values[:, self.columns])]
            values = values[thin(values[:, self.columns], _PROGRESS_POINTS)]
        values = values[:, :OVERRUN]
        values[:, [spec.is_in_time_units for spec in OBJECTIVES.values()]] /= self.flat.shop.clock.unit_ms
        # The engine is given only the parts of the bill that the objectives need.
        shown = [name in self.objectives or not spec.needs for name, spec in OBJECTIVES.items()]
        effort = self._effort
        share = 1 if phase == "checking" else max(self.share_used, self.elapsed_s / self.time_limit_s)
        return Progress(
            phase=phase,
            fraction=min(1, share),
            elapsed_s=effort.seconds,
            generation=effort.generations,
            evaluations=effort.evaluations,
            front=[
                Values(
                    **{name: value for name, value, show in zip(OBJECTIVES, row, shown, strict=True) if show}
                )
                for row in values.tolist()
            ],
        )

    def statistics(self) -> Statistics:
        effort, ending = self._effort, self.ended_by or "generations"
        if ending == "optimal" and (not self._is_proven or self._given_shop.leaves_out_options):
            ending = "generations"
        return Statistics(
            algorithm=self.settings.algorithm,
            threads=self.threads,
            generations=effort.generations,
            evaluations=effort.evaluations,
            search_s=effort.seconds,
            first_schedule_s=self._first_schedule_s,
            ended_by=ending,
        )
