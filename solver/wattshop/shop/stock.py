"""Refuses problems whose stock must run out or overflow, whatever the plan."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import fsum

from wattshop.model.fields import amount_text
from wattshop.model.lots import advice_on_lots
from wattshop.model.orders import Job
from wattshop.model.places import Path
from wattshop.shop.series import stock_tolerance
from wattshop.shop.stock_cycles import Scarce, stock_cycles
from wattshop.shop.times import Times
from wattshop.shop.types import Shop, ShopItem

_MOST_NAMES = 3

_Amounts = list[tuple[int, float]]


@dataclass(slots=True)
class _Flows:
    item: ShopItem
    coming: _Amounts  # (moment, amount) of what no plan can move: receipts, and the yield of actual work
    takes: _Amounts = field(default_factory=list)  # (operation, amount) of planned work
    adds: _Amounts = field(default_factory=list)

    @property
    def tolerance(self) -> float:
        return stock_tolerance(self.item.on_hand + _total(self.coming + self.takes + self.adds))


def check_stock(shop: Shop, jobs: Sequence[Job], times: Times) -> None:
    """`jobs` are the problem's, split into lots."""
    check, scarce = _Check(shop, jobs, times), {}
    for number, flows in enumerate(_flows_of(shop)):
        item, given = flows.item, flows.item.on_hand + _total(flows.coming)
        if item.lead_time is None and check.is_short(number, flows):
            continue
        if item.capacity is not None and not check.overflows(number, flows, item.capacity):
            check.single_steps(flows, item.capacity)
        if item.lead_time is None and _total(flows.takes) > given + flows.tolerance:
            scarce[number] = Scarce(given, flows.tolerance)
    for index, name, cause in stock_cycles(shop, jobs, scarce) if scarce else ():
        check.at_step(index, "consumes", name, cause)


def _flows_of(shop: Shop) -> list[_Flows]:
    flows = [_Flows(item, list(item.receipts)) for item in shop.items]
    for index, step in enumerate(shop.operations if flows else ()):
        if not (step.fixed and step.fixed.actual):
            for item, amount in step.consumes:
                flows[item].takes.append((index, amount))
            for item, amount in step.produces:
                flows[item].adds.append((index, amount))
        elif (ready := step.fixed.end + step.wait_after) > shop.now:
            for item, amount in step.produces:
                flows[item].coming.append((ready, amount))
    return flows


def _total(amounts: _Amounts) -> float:
    return fsum(amount for _, amount in amounts)


class _Check:
    def __init__(self, shop: Shop, jobs: Sequence[Job], times: Times) -> None:
        self._shop, self._jobs, self._times = shop, jobs, times

    def is_short(self, number: int, flows: _Flows) -> bool:
        item, taken, received = flows.item, _total(flows.takes), _total(list(flows.item.receipts))
        supply = item.on_hand + _total(flows.coming + flows.adds)
        if taken <= supply + flows.tolerance:
            return False
        sources = {
            "on hand": item.on_hand,
            "in receipts": received,
            "produced": supply - item.on_hand - received,
        }
        cause = (
            f"is short by {amount_text(taken - supply)}: {self._names(flows.takes)} {amount_text(taken)}, "
            f"but there can only be {amount_text(supply)} "
            f"({', '.join(f'{amount_text(max(0, n))} {source}' for source, n in sources.items())}); "
            "add a receipt or a job that produces it, or a `lead_time` so that it can be bought"
        )
        self._at_item(("items", number), flows.takes, cause)
        return True

    def overflows(self, number: int, flows: _Flows, capacity: float) -> bool:
        """When the last planned work is ready, even if all that is ever taken has gone by then."""
        if not flows.adds:
            return False
        last = max(self._first_ready(index) for index, _ in flows.adds)
        there = flows.item.on_hand + _total([each for each in flows.coming if each[0] <= last])
        made, taken = _total(flows.adds), _total(flows.takes)
        if there + made - taken <= capacity + flows.tolerance:
            return False
        cause = (
            f" is {amount_text(capacity)}, but the stock must reach {amount_text(there + made - taken)}: "
            f"{self._names(flows.adds, 'produce')} {amount_text(made)} on top of {amount_text(there)}, "
            f"and only {amount_text(taken)} is ever taken; "
            "raise it, produce less, or add the jobs that consume the item"
        )
        self._at_item(("items", number, "capacity"), flows.adds, cause)
        return True

    def single_steps(self, flows: _Flows, capacity: float) -> None:
        """What passes the silo at one instant needs no room in it, so a step may move that much more."""
        item, tolerance = flows.item, flows.tolerance
        limits = [("produces", flows.adds, capacity + self._most_at_once(flows.takes, are_yields=False))]
        if item.lead_time is None:
            there = max(item.on_hand, capacity) + _total(flows.coming)
            limits.append(("consumes", flows.takes, there + self._most_at_once(flows.adds, are_yields=True)))
        for verb, amounts, most in limits:
            for index, amount in (each for each in amounts if each[1] > most + tolerance):
                job, fits = self._job_of(index), capacity or most
                cause = (
                    f"{verb} {amount_text(amount)} of item {item.id!r} at once, "
                    f"but its capacity is {amount_text(capacity)}"
                )
                cause += f", so that a step can move at most {amount_text(most)}" * (most > capacity)
                cause += "; raise the `capacity`" + (
                    f", or {advice_on_lots(job, fits / amount)}" if fits else ""
                )
                self.at_step(index, verb, item.id, cause)

    def _most_at_once(self, amounts: _Amounts, *, are_yields: bool) -> float:
        """A machine begins, or ends, one operation at an instant, unless it is a load or takes no time."""
        largest: dict[tuple[int, int], float] = {}
        unlimited = 0.0
        for index, amount in amounts:
            step = self._shop.operations[index]
            options = [step.options[number] for number in step.usable]
            if any(not o.duration or self._shop.machines[o.machine].batch_capacity for o in options):
                unlimited += amount
                continue
            for option in options:
                key = (option.machine, step.wait_after * are_yields)
                largest[key] = max(amount, largest.get(key, 0))
        return min(_total(amounts), unlimited + fsum(largest.values()))

    def _first_ready(self, index: int) -> int:
        step = self._shop.operations[index]
        if step.fixed:
            return step.fixed.end + step.wait_after
        start = max(self._shop.now, self._shop.jobs[step.job].release, step.release)
        return start + min(step.options[number].duration for number in step.usable) + step.wait_after

    def _job_of(self, index: int) -> Job:
        return self._jobs[self._shop.operations[index].job]

    def _names(self, amounts: _Amounts, verb: str = "take") -> str:
        jobs = (self._job_of(index) for index, _ in amounts)
        names = list(dict.fromkeys(job.lot_of or job.id for job in jobs))
        if len(names) == 1:
            return f"job {names[0]} {verb}s"
        more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
        return f"jobs {', '.join(names[:_MOST_NAMES])}{more} {verb}"

    def _at_item(self, path: Path, amounts: _Amounts, cause: str) -> None:
        """With the last of the jobs, which in a replan or a promise is the new one."""
        self._times.report(path, cause, job=self._job_of(amounts[-1][0]).id, code="impossible")

    def at_step(self, index: int, field: str, item: str, cause: str) -> None:
        self._times.report(
            (*self._shop.path_of(index), field, item),
            cause,
            code="impossible",
            job=self._job_of(index).id,
            item=item,
        )
