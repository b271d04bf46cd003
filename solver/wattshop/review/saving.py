"""Splits the difference between two plans' bills into its causes."""

from collections import defaultdict
from functools import cache, partial
from typing import NamedTuple

from wattshop.evaluator.bill import site_without_plan
from wattshop.evaluator.profiles import draws
from wattshop.model.result import CostBreakdown, Solution
from wattshop.model.saving import Saving, SavingParts, SiteBill
from wattshop.shop.clock import HOUR
from wattshop.shop.types import Plan, Shop


class _Spending(NamedTuple):
    """The first three are kWh, and add up to the plan's."""

    loads_and_setups: float
    idling: float
    machines: float
    if_all_bought: float  # what those would cost with no generation of the site's own
    costs: CostBreakdown

    @property
    def kwh(self) -> float:
        return self.loads_and_setups + self.idling + self.machines


class Savings:
    """Against one baseline."""

    def __init__(self, shop: Shop, plan: Plan, solution: Solution) -> None:
        self._shop, self._values, self._spending = shop, solution.values, _spending(shop, plan, solution)
        self._site = cache(partial(site_without_plan, shop))

    def of(self, plan: Plan, solution: Solution) -> Saving:
        old, new = self._spending, _spending(self._shop, plan, solution)
        price = old.if_all_bought / old.kwh if old.kwh else 0
        parts = {
            "loads_and_setups": price * (old.loads_and_setups - new.loads_and_setups),
            "idling": price * (old.idling - new.idling),
            "machines": price * (old.machines - new.machines),
            "hours": price * new.kwh - new.if_all_bought,
            "generation": (new.if_all_bought - new.costs.energy) - (old.if_all_bought - old.costs.energy),
            "peak": old.costs.demand - new.costs.demand,
            "wages": old.costs.operating - new.costs.operating,
        }
        split = SavingParts(**{name: _tidy(value) for name, value in parts.items()})
        before, after = self._values, solution.values
        if before.cost is None or after.cost is None:
            total = _tidy(before.energy_kwh - after.energy_kwh)
            return Saving(measure="energy_kwh", baseline=before.energy_kwh, total=total, parts=split)
        until = max(before.makespan, after.makespan)
        site = self._site(self._shop.clock.ms(until)).cost or 0
        bill = SiteBill(
            until=until,
            without_plan=_tidy(site),
            with_plan=_tidy(site + after.cost),
            with_baseline=_tidy(site + before.cost),
        )
        total = _tidy(before.cost - after.cost)
        return Saving(measure="cost", baseline=before.cost, total=total, parts=split, site_bill=bill)


def _spending(shop: Shop, plan: Plan, solution: Solution) -> _Spending:
    kwh, unused = solution.energy_breakdown_kwh, _kwh_for_empty_room(shop, plan)
    # With no cost, a kWh counts as 1.
    costs = solution.cost_breakdown or CostBreakdown(energy=solution.values.energy_kwh, demand=0, operating=0)
    return _Spending(
        loads_and_setups=kwh.setup + unused,
        idling=kwh.idle + kwh.restart + kwh.facility,
        machines=kwh.processing - unused + kwh.transfer,
        if_all_bought=costs.energy + (solution.generation_gain or 0),
        costs=costs,
    )


def _kwh_for_empty_room(shop: Shop, plan: Plan) -> float:
    """What the planned loads draw beyond their members' shares of full loads."""
    if not any(machine.batch_capacity for machine in shop.machines):
        return 0
    loads, used = defaultdict(list), 0.0
    for step, number, start, end in zip(shop.operations, plan.option, plan.start, plan.end, strict=True):
        option = step.options[number]
        if (
            (capacity := shop.machines[option.machine].batch_capacity)
            and option.duration
            and not step.is_actual
        ):
            loads[option.machine, start, end].append(option)
            used += min(1, step.batch_size / capacity) * option.mean_kw * option.duration
    stretches = (
        each for (_, start, end), members in loads.items() for each in draws(members, [(start, end)])
    )
    return (sum((end - start) * kw for start, end, kw in stretches) - used) / HOUR


def _tidy(value: float) -> float:
    return round(value, 6) + 0.0
