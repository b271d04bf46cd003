"""Carries an old plan over to a new problem without searching. Work is pushed back in its order."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from wattshop.algorithms.first_schedules import LONGEST_DELAY, decoded
from wattshop.algorithms.fronts import Candidate, by_start, without_holds
from wattshop.engine.arrays import MAKESPAN, PINNED, Gene, Genes
from wattshop.engine.decoder.decoding import fitting, new_decoder
from wattshop.engine.records import NONE, Integers, empty_table
from wattshop.model.result import ScheduledOperation
from wattshop.network.flattening import FlatShop
from wattshop.shop.types import ways_of

Mask = NDArray[np.bool_]  # by operation

_BORNE_SHIFTS = (0, 1, 4, 16)  # delays, in the longest that is no change


class Repair:
    """Writes the old places into the shop's arrays. Work that has none is loose: it is put into the gaps."""

    def __init__(self, flat: FlatShop, baseline: Candidate, rows: Sequence[ScheduledOperation]) -> None:
        flat.arrays = flat.arrays._replace(rules=flat.arrays.rules._replace(has_old_plan=True))
        self.flat, self.shop, self.decoder = flat, flat.arrays, new_decoder(flat.arrays)
        self._steps = self.shop.operations[: self.shop.rules.free_count]
        # A stored plan may have put work off without end. That is no place to keep.
        furthest = max(self.shop.rules.horizon, baseline.values[MAKESPAN]) + LONGEST_DELAY
        old_starts = self._mark_old_places(rows, furthest)
        self.route_order = self._in_route_order()
        self.loose = self.with_dependants(self._steps["old_option"] == NONE)
        self._genes = self._in_old_order(old_starts)

    def bare(self, loose: Mask | None = None) -> Candidate:
        return self.filled(self._genes, self.loose if loose is None else loose)

    def without(self, loose: Mask) -> Candidate:
        """As if the loose work were not there. Its genes come last, and say nothing."""
        is_loose = loose[self._genes["operation"]]
        plan, rest = decoded(self.shop, self.decoder, self._genes[~is_loose]), self._genes[is_loose]
        rest["start"][:], rest["load"][:] = 0, NONE
        return plan._replace(genes=np.concatenate([plan.genes, rest]))

    def without_knock_on(self) -> Iterator[Candidate]:
        """Work that would be delayed goes into a gap, and delays no other. Each bears longer delays."""
        staying, seen = self._genes[~self.loose[self._genes["operation"]]], {self.loose.tobytes()}
        for shifts in _BORNE_SHIFTS:
            fits = fitting(self.shop, self.decoder, staying.copy(), shifts * self.shop.rules.longest_shift)
            if (loose := self.with_dependants(~fits)).tobytes() not in seen:
                seen.add(loose.tobytes())
                yield self.bare(loose)

    def filled(self, genes: Genes, loose: Mask, *, may_advance: bool = False) -> Candidate:
        """The loose genes come last, in the order of their routes. `decoder` is left with the schedule."""
        is_loose = loose[genes["operation"]]
        rest = genes[is_loose]
        rest = rest[np.argsort(self.route_order[rest["operation"]])]
        rest["load"][:] = NONE
        rest["hold"][:] = 0 if may_advance else self._steps["old_start"][rest["operation"]].clip(0)
        return decoded(
            self.shop, self.decoder, np.concatenate([genes[~is_loose], rest]), in_order=len(genes) - len(rest)
        )

    def held(self, candidate: Candidate) -> Genes:
        """In the order of their starts, with holds that keep loose work in the gaps that it was given."""
        genes = by_start(candidate.genes)
        # An operation that was placed after work that starts later could now take that work's resources.
        turns = np.argsort(candidate.genes["operation"])[genes["operation"]]
        is_in_a_gap = turns > np.minimum.accumulate(turns[::-1])[::-1]
        is_in_a_gap &= self.shop.options["need_count"][genes["option"]] + self.shop.rules.has_setters > 0
        genes["hold"][is_in_a_gap] = genes["start"][is_in_a_gap]
        return genes

    def for_search(self, candidate: Candidate, *, closed_up: bool = False) -> Candidate:
        """As genes that give the schedule when they are decoded in their order."""
        genes = self.held(candidate)
        return decoded(self.shop, self.decoder, without_holds(genes) if closed_up else genes)

    def with_dependants(self, loose: Mask) -> Mask:
        """With all that waits for loose work, or that a maximum wait ties to it."""
        steps, jobs, loose = self._steps, self.shop.jobs, loose.copy()
        pending = np.flatnonzero(loose).tolist()
        for number in pending:
            previous, following, job = (
                int(steps[column][number]) for column in ("previous", "following", "job")
            )
            others = [following]
            if following == NONE:
                users = self.shop.links[jobs["first_user"][job] : jobs["links_end"][job]]
                others = jobs["first_free"][users].tolist()
            if 0 <= previous < len(steps) and steps["max_wait"][previous] != NONE:
                others.append(previous)
            pending += [other for other in others if not loose[other]]
            loose[others] = True
        return loose

    def _mark_old_places(self, rows: Sequence[ScheduledOperation], furthest: float) -> Integers:
        """Returns the old starts. Unlike those in the arrays, they may lie before time 0."""
        shop, steps, by_name = self.flat.shop, self._steps, {(row.job, row.operation): row for row in rows}
        machines = {machine.id: number for number, machine in enumerate(shop.machines)}
        places = np.full((len(steps), 3), NONE)
        for number, source in enumerate(self.flat.source_operations[: len(steps)].tolist()):
            step = shop.operations[source]
            row = by_name.get((shop.jobs[step.job].id, step.id))
            if row is None or (start := shop.clock.ms(row.start)) > furthest:
                continue
            # With the same option and people if that can be, and else with the first that can.
            machine = machines.get(row.machine, NONE)
            matches = [
                (
                    step.options[choice].id != row.option,
                    {skill: shop.resources[who].id for skill, who in crew} != (row.assigned or {}),
                    offset,
                )
                for offset, (choice, crew) in enumerate(ways_of(step))
                if step.options[choice].machine == machine
            ]
            places[number] = start - (start == NONE), machine, min(matches)[2] if matches else NONE
        starts, steps["old_machine"][:], offsets = places.T
        steps["old_start"][:] = np.where(starts == NONE, NONE, starts.clip(0))
        steps["old_option"][:] = np.where(offsets == NONE, NONE, steps["first_option"] + offsets)
        return starts

    def _in_route_order(self) -> Integers:
        """A rank for each operation. Jobs come by their dates, and after those that they wait for."""
        jobs, sorter = self.shop.jobs, TopologicalSorter[int]()
        for number in np.argsort(np.minimum(jobs["due"], jobs["latest_end"]), kind="stable").tolist():
            sorter.add(number, *self.flat.shop.jobs[number].after)
        job_ranks = np.argsort(list(sorter.static_order()))
        return np.argsort(np.argsort(job_ranks[self._steps["job"]], kind="stable"))

    def _in_old_order(self, starts: Integers) -> Genes:
        """No step comes ahead of one that it waits for, whatever has become of the routes."""
        shop, steps, keys = self.shop, self._steps, starts.tolist()
        previous, job_of, jobs = steps["previous"].tolist(), steps["job"].tolist(), self.flat.shop.jobs
        lasts = shop.jobs["last"].tolist()
        for number in np.argsort(self.route_order).tolist():
            parts = [lasts[part] for part in jobs[job_of[number]].after] if previous[number] == NONE else []
            for other in (previous[number], *parts):
                if 0 <= other < len(keys):
                    keys[number] = max(keys[number], keys[other])
        numbers = np.lexsort((self.route_order, keys))
        options = np.where(steps["old_option"] == NONE, steps["first_option"], steps["old_option"])[numbers]
        genes = empty_table(Gene, len(numbers))
        genes["operation"][:], genes["option"][:], genes["job"][:] = numbers, options, steps["job"][numbers]
        genes["machine"][:], genes["duration"][:] = (
            shop.options[name][options] for name in ("machine", "duration")
        )
        genes["hold"][:], genes["start"][:] = steps["old_start"][numbers].clip(0), np.array(keys)[numbers]
        genes["load"][:] = NONE
        return self._in_old_loads(genes, starts[numbers]) if shop.rules.has_loads else genes

    def _in_old_loads(self, genes: Genes, old_starts: Integers) -> Genes:
        """The members of each load follow its first in the list, if their routes allow."""
        shop, leaders = self.shop, dict[tuple[int, int], int]()
        pins = shop.operations[(shop.operations["fixed"] == PINNED) & (shop.operations["load"] != NONE)]
        places = zip(shop.options["machine"][pins["first_option"]], pins["fixed_start"], strict=True)
        pinned_loads = dict(zip(places, pins["load"], strict=True))
        stays = (old_starts == genes["start"]) & ~self.loose[genes["operation"]]
        stays &= shop.terms["share"][genes["option"]] != NONE
        ranks, last_seen = np.arange(len(genes)), np.full(len(shop.jobs), NONE)
        for position, job in enumerate(genes["job"].tolist()):
            if stays[position]:
                place = (genes["machine"][position], genes["start"][position])
                first = leaders.setdefault(place, position)
                parts = shop.links[shop.jobs["first_part"][job] : shop.jobs["first_user"][job]]
                if last_seen[[job, *parts]].max() < first:
                    ranks[position] = first
                    genes["load"][position] = pinned_loads.get(place, genes["operation"][first])
            last_seen[job] = ranks[position]
        # The decoder takes a member only once one that draws and needs as much as any is in the load.
        options, terms = shop.options[genes["option"]], shop.terms[genes["option"]]
        posts = np.append(0, np.cumsum(shop.posts["amount"]))
        needs = posts[terms["first_post"] + terms["post_count"]] - posts[terms["first_post"]]
        return genes[np.lexsort((-needs, -options["default_setup"], -options["kw"], ranks))]
