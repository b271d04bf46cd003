"""Tells the part of a queue that is not its machine's doing."""

from collections.abc import Iterator
from functools import cache
from math import ceil

import numpy as np

from wattshop.evaluator.machine_time import Period, Tally
from wattshop.evaluator.usage import Capacities
from wattshop.evaluator.waits import Reason, Waits
from wattshop.shop.calendar import Spans, intersect, merge
from wattshop.shop.series import CAPACITY_TOLERANCE


class Queues:
    def __init__(self, waits: Waits, capacities: Capacities) -> None:
        self._waits, self._timeline, self._capacities = waits, waits.timeline, capacities
        self._has_outages = any(machine.calendar.closed for machine in waits.shop.machines)
        self._idle_for_lack, self._lacking = cache(self._idle_for_lack_of), cache(self._times_without)

    def breakdowns(self, index: int, period: Period) -> Iterator[tuple[Reason, float]]:
        """Those that left a backlog on the operation's machine or sent it work, each with the delay."""
        if not self._has_outages:
            return
        (since, until), number = period, self._timeline.options[index].machine
        own = self._waits.machines[number]
        for window, time in own.outages.within(0, since):
            caught_up = own.idle.length(window[1], since)
            yield Reason("machine_closed", number, outage=window), time - caught_up
        others = sorted({option.machine for option in self._waits.shop.operations[index].options} - {number})
        for other in others:
            for window, time in self._waits.machines[other].outages.within(since, until):
                yield Reason("machine_closed", other, outage=window), time / len(others)

    def shortage(self, index: int, period: Period) -> tuple[Reason, int] | None:
        """What another machine that could have done it stood idle for lack of, and for how long."""
        step, own = self._waits.shop.operations[index], self._timeline.options[index]
        crew, found = self._timeline.crew.get(index, ()), []
        for option in (step.options[number] for number in step.usable) if self._capacities else ():
            if option.machine == own.machine or not option.duration:
                continue
            needs = option.needs_with(crew if crew in option.crews else option.crews[0])
            for key, amount in (*needs, (None, option.most_kw)):
                if key in self._capacities and amount:
                    # Whole kW, since each operation may draw its own amount.
                    amount = ceil(amount) if key is None else amount
                    found.append((self._idle_for_lack(option.machine, key, amount).length(*period), key))
        time, key = max(found, key=lambda each: each[0], default=(0, None))
        return (
            (Reason("power_limit") if key is None else Reason("resource", resource=key), time)
            if time
            else None
        )

    def _idle_for_lack_of(self, machine: int, key: int | None, amount: float) -> Tally:
        idle = self._waits.machines[machine].idle
        return Tally(intersect(self._lacking(key, amount), list(zip(idle.starts, idle.ends, strict=True))))

    def _times_without(self, key: int | None, amount: float) -> Spans:
        capacity = self._capacities[key]
        moments = capacity.usage.moments
        full = np.flatnonzero((amount > capacity.there - capacity.usage.levels + CAPACITY_TOLERANCE)[:-1])
        return merge(zip(moments[full].tolist(), moments[full + 1].tolist(), strict=True))
