"""A `Shop` to the kernels' arrays, and their genes back to a `Plan`."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import get_args

import numpy as np

from wattshop.engine import arrays
from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.decoder.decoding import write_ends
from wattshop.engine.records import NEVER, NONE, Integers, Table, empty_table, table_of
from wattshop.engine.rules.pairs import KEY_BITS, store_pairs
from wattshop.model.objectives import OBJECTIVES, Objective
from wattshop.model.problem import IdleRule
from wattshop.shop.time_tables import CalendarTable, rate_table
from wattshop.shop.times import LAST_END
from wattshop.shop.types import Plan, Shop, ShopOperation, ShopOption


def _scarce_resources(shop: Shop) -> dict[int, int]:
    """Numbers those that can run short. The others cost the engine nothing."""
    limit = len(shop.resources)
    capacities = [*(resource.capacity for resource in shop.resources), shop.processing_limit_kw]
    if capacities == [None]:
        return {}
    # A machine runs one free operation at a time, but reported ones may overlap.
    most: dict[tuple[int, int], float] = {}
    for index, step in enumerate(shop.operations):
        if step.fixed and step.fixed.end <= shop.now:
            continue
        for option in map(step.options.__getitem__, step.usable):
            place = ~index if step.fixed and step.fixed.actual else option.machine
            for resource, amount in (*step.needs, (limit, option.kw)):
                most[resource, place] = max(amount, most.get((resource, place), 0))
    totals = [0.0] * len(capacities)
    for (resource, _), amount in most.items():
        totals[resource] += amount
    scarce = [n for n, capacity in enumerate(capacities) if capacity is not None and totals[n] > capacity]
    # Those that most machines use come first, so that they share a pair.
    users = Counter(resource for resource, _ in most)
    return {resource: n for n, resource in enumerate(sorted(scarce, key=lambda resource: -users[resource]))}


class FlatShop:
    """Calendars and tariffs are written out to `until`. Only the tariffs that `objectives` name are kept."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective], until: int) -> None:
        self.shop = shop
        free = [index for index, step in enumerate(shop.operations) if step.fixed is None]
        fixed = sorted((step.fixed.start, index) for index, step in enumerate(shop.operations) if step.fixed)
        # The kernels' operation k is shop.operations[source_operations[k]].
        self.source_operations = np.array(free + [index for _, index in fixed])
        self.numbers: list[int] = np.argsort(self.source_operations).tolist()
        self._calendars = CalendarTable(until)
        self._families: dict[str, int] = {}
        self._options: list[arrays.Option] = []
        self._needs: list[arrays.Need] = []
        self._source_options: list[int] = []
        self._scarce = _scarce_resources(shop)

        operations = table_of(
            arrays.Operation, [self._operation(index) for index in self.source_operations.tolist()]
        )
        self.source_options = np.array(self._source_options)
        options = table_of(arrays.Option, self._options)
        machines = self._machines()
        jobs, links = self._jobs()
        wanted = {OBJECTIVES[name].series for name in objectives}
        tariffs = (shop.price if "price" in wanted else None, shop.carbon if "carbon" in wanted else None)
        rates, rate_index, rate_shift = rate_table(tariffs, until)
        calendars, spans, span_index = self._calendars.build()
        has_tariff = any(tariffs)
        runs_out = has_tariff or len(calendars) > 1
        needs, pairs = table_of(arrays.Need, self._needs), self._pairs()
        times: tuple[Integers, ...] = (options["duration"], options["default_setup"], pairs["duration"])
        times += (operations["release"], operations["wait_after"])
        rules = arrays.Rules(
            free_count=len(free),
            is_unrestricted=not (len(calendars) > 1 or self._needs or fixed),
            has_priced_gaps=has_tariff or bool(machines["can_switch_off"].any()),
            has_assembly=bool(links),
            has_legs=bool(shop.legs),
            has_tariff=has_tariff,
            idle=get_args(IdleRule).index(shop.idle),
            facility_kw=float(shop.facility_kw),
            transfer_kwh=float(shop.transfer_kwh),
            now=shop.now,
            horizon=NEVER,
            known_until=min(until, LAST_END) if runs_out else LAST_END,
            rate_shift=rate_shift,
            tick=int(np.gcd.reduce(np.concatenate(times))) or 1,
        )
        self.arrays = ShopArrays(
            rules, operations, options, jobs, np.array(links, np.int64), machines, needs,
            calendars, spans, span_index, rates, rate_index, pairs,
        )  # fmt: skip

    def plan(self, genes: Genes) -> Plan:
        steps = self.arrays.operations
        option, start, end = (
            steps[column].astype(np.int64) for column in ("first_option", "fixed_start", "fixed_end")
        )
        ends = np.empty(len(genes), np.int64)
        write_ends(self.arrays, genes, ends)
        free = genes["operation"]
        option[free], start[free], end[free] = genes["option"], genes["start"], ends
        return Plan(*(column[self.numbers].tolist() for column in (self.source_options[option], start, end)))

    def _family(self, name: str | None) -> int:
        return NONE if name is None else self._families.setdefault(name, len(self._families))

    def _operation(self, index: int) -> arrays.Operation:
        step = self.shop.operations[index]
        job, fixed = self.shop.jobs[step.job], step.fixed
        choices = (fixed.option,) if fixed else step.usable
        first_option = len(self._options)
        self._options += [self._option(step, step.options[choice]) for choice in choices]
        self._source_options += choices
        return arrays.Operation(
            job=step.job,
            first_option=first_option,
            option_count=len(choices),
            previous=self.numbers[index - 1] if index - 1 in job.operations else NONE,
            following=self.numbers[index + 1] if index + 1 in job.operations else NONE,
            release=max(job.release, self.shop.now),
            wait_after=step.wait_after,
            family=self._family(step.family),
            resumable=step.resumable,
            fixed=arrays.FREE if not fixed else arrays.ACTUAL if fixed.actual else arrays.PINNED,
            fixed_start=fixed.start if fixed else 0,
            fixed_end=fixed.end if fixed else 0,
        )

    def _option(self, step: ShopOperation, option: ShopOption) -> arrays.Option:
        shop, machine = self.shop, self.shop.machines[option.machine]
        calendars = [machine.calendar, *(shop.resources[resource].calendar for resource, _ in step.needs)]
        if step.fixed and step.fixed.actual and not step.resumable:
            calendars = []  # it ran, open or not
        needs = [(resource, amount, shop.resources[resource].capacity) for resource, amount in step.needs]
        if shop.processing_limit_kw is not None:
            needs.append((len(shop.resources), option.kw, shop.processing_limit_kw))
        first_need = len(self._needs)
        if not (step.fixed and step.fixed.end <= shop.now):  # the past competes with nothing
            by_pair: dict[int, list[int]] = {}
            for resource, amount, capacity in needs:
                if amount > 0 and resource in self._scarce:
                    pair, side = divmod(self._scarce[resource], 2)
                    share = min(amount / capacity, 1) if capacity else 1
                    by_pair.setdefault(pair, [0, 0])[side] = int(share * arrays.FULL_CAPACITY)
            self._needs += [arrays.Need(pair, *amounts) for pair, amounts in by_pair.items()]
        return arrays.Option(
            machine=option.machine,
            calendar=self._calendars.number(*calendars),
            first_need=first_need,
            need_count=len(self._needs) - first_need,
            duration=option.duration,
            default_setup=machine.setups.get((None, step.family), 0) if step.family else 0,
            kw=option.kw,
        )

    def _machines(self) -> Table[arrays.Machine]:
        rows = [
            arrays.Machine(
                calendar=self._calendars.number(machine.calendar),
                has_setups=bool(machine.setups),
                has_setup_pairs=any(origin is not None for origin, _ in machine.setups),
                can_switch_off=machine.restart_kwh is not None,
                initial_family=self._family(machine.initial_family),
                min_off=machine.min_off,
                restart_kwh=machine.restart_kwh or 0.0,
                idle_kw=machine.idle_kw,
                setup_kw=machine.setup_kw,
            )
            for machine in self.shop.machines
        ]
        return table_of(arrays.Machine, rows)

    def _jobs(self) -> tuple[Table[arrays.Job], list[int]]:
        shop = self.shop
        # Only a job that has yet to begin waits for its parts.
        parts = [
            () if shop.operations[job.operations[0]].fixed else sorted(set(job.after)) for job in shop.jobs
        ]
        users: list[list[int]] = [[] for _ in shop.jobs]
        for index, awaited in enumerate(parts):
            for part in awaited:
                users[part].append(index)
        rows, links, first_free = [], list[int](), 0
        for job, awaited, awaiting in zip(shop.jobs, parts, users, strict=True):
            free_count = sum(shop.operations[index].fixed is None for index in job.operations)
            bounds = accumulate([len(links), len(awaited), len(awaiting)])
            # The engine compares it with the end of the last step, so the wait after that comes off here.
            due = NEVER if job.due is None else job.due - shop.operations[job.operations[-1]].wait_after
            first_part, first_user, links_end = bounds
            last = self.numbers[job.operations[-1]]
            rows.append(
                arrays.Job(first_free, free_count, last, first_part, first_user, links_end, due, job.weight)
            )
            links += [*awaited, *awaiting]
            first_free += free_count
        return table_of(arrays.Job, rows), links

    def _pairs(self) -> Table[arrays.Pair]:
        pairs = [
            arrays.Pair(origin << KEY_BITS | target, *leg) for (origin, target), leg in self.shop.legs.items()
        ]
        for owner, machine in enumerate(self.shop.machines, start=1):
            pairs += [
                arrays.Pair(
                    (owner << KEY_BITS | self._family(origin)) << KEY_BITS | self._family(target), duration, 0
                )
                for (origin, target), duration in machine.setups.items()
                if origin is not None
            ]
        table = empty_table(arrays.Pair, 4 << len(pairs).bit_length())
        table["key"][:] = NONE
        store_pairs(table, table_of(arrays.Pair, pairs))
        return table
