"""Replanning: the search starts from the old plan, and the result says what moved."""

from collections.abc import Sequence
from graphlib import TopologicalSorter

import numpy as np

from wattshop.engine.arrays import MAKESPAN, Gene, Genes
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.records import NONE, empty_table
from wattshop.model.result import ScheduledOperation, Solution
from wattshop.replan.moves import moves
from wattshop.run.first_schedules import LONGEST_DELAY, decoded
from wattshop.run.fronts import Candidate, at_least_as_good
from wattshop.run.search_run import SearchRun
from wattshop.shop.types import ways_of


class OldPlan:
    """Gives the run two incumbents: the old plan with nothing starting earlier than it did, and closed up."""

    def __init__(self, run: SearchRun, rows: Sequence[ScheduledOperation]) -> None:
        self._run, self._rows = run, rows
        self._mark_old_places()
        held = self._repaired()
        closed_up = held.copy()
        closed_up["hold"][:] = 0
        table = new_timetable(run.shop)
        run.incumbents = [
            one for genes in (held, closed_up) if (one := decoded(run.shop, table, genes)).valid
        ]

    def compare(self, solutions: list[Solution], candidates: list[Candidate]) -> tuple[int, str] | None:
        """Fills in what moved. Returns the steadiest solution that is no worse than the old plan, and why."""
        for solution in solutions:
            solution.moved = moves(self._rows, solution)
        run = self._run
        if not run.incumbents:
            return None
        points = np.array([candidate.values[run.columns] for candidate in candidates])
        matches = np.flatnonzero(at_least_as_good(points, run.incumbents[0].values[run.columns])).tolist()
        if not matches:
            return None
        count, index = min((len(solutions[index].moved or ()), index) for index in matches)
        why = "Of the plans that are at least as good on every objective as carrying on with the old one, "
        return index, f"{why}this one moves the fewest operations ({count})."

    def _mark_old_places(self) -> None:
        flat, operations = self._run.flat, self._run.shop.operations
        shop, rows = flat.shop, {(row.job, row.operation): row for row in self._rows}
        # A stored plan may have put work off without end. That is no place to keep.
        furthest = max(flat.arrays.rules.horizon, self._run.baseline.values[MAKESPAN]) + LONGEST_DELAY
        for number, source in enumerate(flat.source_operations[: flat.arrays.rules.free_count].tolist()):
            step = shop.operations[source]
            row = rows.get((shop.jobs[step.job].id, step.id))
            if row and shop.clock.ms(row.start) <= furthest:
                operations["old_start"][number] = shop.clock.ms(row.start)
                # With the same people if that can be, and else with the first that can.
                matches = [
                    ({skill: shop.resources[who].id for skill, who in crew} != (row.assigned or {}), offset)
                    for offset, (choice, crew) in enumerate(ways_of(step))
                    if (shop.machines[step.options[choice].machine].id, step.options[choice].id)
                    == (row.machine, row.option)
                ]
                if matches:
                    operations["old_option"][number] = operations["first_option"][number] + min(matches)[1]

    def _repaired(self) -> Genes:
        """In the order of the old starts. New work goes in as soon as it is ready, on its quickest option."""
        shop, arrays = self._run.flat.shop, self._run.shop
        steps, durations = arrays.operations, arrays.options["duration"]
        places: list[tuple[int, int, int]] = []
        ready_after: dict[int, int] = {}
        for job in TopologicalSorter(
            {index: job.after for index, job in enumerate(shop.jobs)}
        ).static_order():
            ready = max((ready_after[part] for part in shop.jobs[job].after), default=0)
            first = int(arrays.jobs["first_free"][job])
            for number in range(first, first + int(arrays.jobs["free_count"][job])):
                option, low = int(steps["old_option"][number]), int(steps["first_option"][number])
                if option == NONE:
                    option = low + int(durations[low : low + steps["option_count"][number]].argmin())
                start = max(ready, steps["release"][number], steps["old_start"][number])
                places.append((start, number, option))
                ready = start + (durations[option] if steps["old_start"][number] == NONE else 0)
            ready_after[job] = ready
        places.sort(key=lambda place: place[0])
        _, numbers, options = np.array(places, np.int64).reshape(-1, 3).T
        genes = empty_table(Gene, len(places))
        genes["operation"][:], genes["option"][:], genes["job"][:] = numbers, options, steps["job"][numbers]
        genes["machine"][:], genes["duration"][:] = arrays.options["machine"][options], durations[options]
        genes["hold"][:] = steps["old_start"][numbers].clip(0)
        genes["load"][:], genes["start"][:] = NONE, [start for start, _, _ in places]
        return self._in_old_loads(genes) if arrays.rules.has_loads else genes

    def _in_old_loads(self, genes: Genes) -> Genes:
        """The members of each load follow its first in the list, if their routes allow."""
        arrays, leaders = self._run.shop, dict[tuple[int, int], int]()
        old = arrays.operations[genes["operation"]]
        stays = (old["old_start"] == genes["start"]) & (old["old_option"] == genes["option"])
        stays &= arrays.terms["share"][genes["option"]] != NONE
        ranks, last_seen = np.arange(len(genes)), np.full(len(arrays.jobs), NONE)
        for position, job in enumerate(genes["job"].tolist()):
            if stays[position]:
                first = leaders.setdefault((genes["machine"][position], genes["start"][position]), position)
                parts = arrays.links[arrays.jobs["first_part"][job] : arrays.jobs["first_user"][job]]
                if last_seen[[job, *parts]].max() < first:
                    ranks[position], genes["load"][position] = first, genes["operation"][first]
            last_seen[job] = position
        return genes[np.argsort(ranks, kind="stable")]
