"""The plan that a run replaces, and the terms on which it does."""

from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel

from wattshop.choice.policy import BAND
from wattshop.model.changes import LONGEST_SHIFT
from wattshop.model.promised_place import PromisedPlace
from wattshop.model.result import Move, ScheduledOperation, Solution
from wattshop.model.settings import Settings
from wattshop.replan.events.posted_records import PostedRecords
from wattshop.shop.types import Shop


class Terms(BaseModel):
    """What the events say beyond the new problem. It is stored with a queued run."""

    keeps_plan: bool = False  # there is no news, so nothing is to move
    improves: bool = False  # a better plan is asked for
    tardiness: float = 0  # up to this is good enough
    frozen: list[tuple[str, str]] = []  # the jobs and operations that keep their machine and order
    thawed: list[tuple[str, str]] = []  # those that would be frozen, had the events not ruled that out
    promised: list[PromisedPlace] = []  # where the plan of an accepted promise differs from the old one
    records: PostedRecords | None = None  # those that the problem lacks. None: an earlier release stored this


class Previous(NamedTuple):
    operations: Sequence[ScheduledOperation]  # in the new problem's time
    terms: Terms = Terms()

    def asked_for(self, settings: Settings | None) -> "Previous":
        """Settings that come with the events and say how to choose are news too."""
        if settings and (settings.weights or settings.bounds or settings.choose):
            return self._replace(terms=self.terms.model_copy(update={"keeps_plan": False}))
        return self

    def compare(self, solution: Solution, unit_ms: int) -> None:
        """Fills in what has moved, of the operations still to come. New ones have not."""
        before = {(row.job, row.operation): row for row in self.operations}
        solution.moved, solution.changes = [], 0
        for row in solution.operations:
            if row.fixed == "actual" or (old := before.get((row.job, row.operation))) is None:
                continue
            shift = abs(round(row.start * unit_ms) - round(old.start * unit_ms))
            if shift or (old.machine, old.option) != (row.machine, row.option):
                solution.moved.append(
                    Move(row.job, row.operation, old.machine, row.machine, old.start, row.start)
                )
                solution.changes += old.machine != row.machine or shift > LONGEST_SHIFT


def tolerated_tardiness(shop: Shop, solution: Solution, now: int, freed_ms: int) -> float:
    """The old plan's, unless its late work could now start so much sooner that it is worth another look."""
    unit, jobs, weights = shop.clock.unit_ms, {job.id: job for job in shop.jobs}, dict[str, float]()
    for outcome in solution.jobs:
        if outcome.lateness and outcome.completion * unit > now and (job := jobs.get(outcome.job)):
            weights[job.shipment] = max(job.weight, weights.get(job.shipment, 0))
    late = sum(weights.values())
    tardiness = solution.values.tardiness
    return 0 if late * freed_ms / unit > BAND * tardiness else tardiness
