"""Dispatching by machine: an operation waits at all its machines, and each takes work when it falls free.

A machine that would be slow or dear for an operation leaves it for a while to a better machine or hour.
That keeps efficient machines busy and hungry ones to cheap hours over the whole plan, which local search,
seeing one window at a time, is slow to arrange.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.decoder.queues import Queued, merge
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, NONE, Floats, Integers, Table
from wattshop.engine.rules.calendars import advance, first_fit
from wattshop.engine.rules.metering import HOURS_PER_MS, draw, rate_at
from wattshop.engine.rules.pairs import changeover

MOST_COMPARED = 8  # of the first in a queue


class Taking(NamedTuple):
    """How a machine chooses. An option's excess is a time: what it takes and costs beyond the best."""

    per_slower_ms: float
    per_setup_ms: float
    # The excess of a unit of each. Together they make `per_least_kwh` for a kWh at a fair price.
    per_kwh: float
    per_cost: float
    per_carbon: float
    per_least_kwh: float
    patience: float  # an operation waits this many times its excess,
    urgent_from: Floats  # but not past this


@dataclass
class Queue:
    first: int  # an option
    chooses_at: int  # NEVER while nothing waits
    busy_until: int
    family: int


@routine
def join_queues(
    shop: ShopArrays, queues: Table[Queue], queued: Table[Queued], operation: int, key: float, arrival: int
) -> None:
    step = shop.operations[operation]
    least_duration, least_kwh = NEVER, np.inf
    for choice in shop.options[step.first_option : step.first_option + step.option_count]:
        least_duration = min(least_duration, choice.duration)
        least_kwh = min(least_kwh, choice.kw * choice.duration * HOURS_PER_MS)
    for option in range(step.first_option, step.first_option + step.option_count):
        entry, choice = queued[option], shop.options[option]
        entry.key, entry.operation, entry.arrival = key, operation, arrival
        entry.slower, entry.least_kwh = choice.duration - least_duration, least_kwh
        entry.left = entry.right = NONE
        queues[choice.machine].first = merge(queued, queues[choice.machine].first, option)


@inlined
def _excess(shop: ShopArrays, taking: Taking, entry: Queued, option: int, start: int, is_on: bool) -> float:
    choice = shop.options[option]
    unit = shop.machines[choice.machine]
    kwh, cost, carbon = draw(shop, choice.kw, start, start + choice.duration)
    excess = taking.per_kwh * kwh + taking.per_cost * cost + taking.per_carbon * carbon
    # Half a restart either way keeps a machine from switching on and off for little.
    restart = unit.restart_kwh * unit.can_switch_off * (0.5 if is_on else -0.5)
    return excess - taking.per_least_kwh * (entry.least_kwh + restart) + taking.per_slower_ms * entry.slower


@routine
def choose(
    shop: ShopArrays,
    taking: Taking,
    tables: tuple[Table[Queue], Table[Queued], Integers],
    machine: int,
) -> tuple[int, int]:
    """The option that a machine takes, or NONE and when it is to choose again."""
    queues, queued, compared = tables
    queue, unit = queues[machine], shop.machines[machine]
    moment = queue.chooses_at
    opens = first_fit(shop, unit.calendar, moment, 1)
    if opens > moment:
        return NONE, opens
    best, least, again, count = NONE, np.inf, NEVER, 0
    while queue.first != NONE and count < MOST_COMPARED:
        option, entry = queue.first, queued[queue.first]
        queue.first = merge(queued, entry.left, entry.right)
        if queued[shop.operations[entry.operation].first_option].is_taken:
            continue
        compared[count], count = option, count + 1
        excess = _excess(shop, taking, entry, option, moment, moment == queue.busy_until)
        taken_from = min(entry.arrival + taking.patience * excess, taking.urgent_from[entry.operation])
        if taken_from > moment:
            again = min(again, (int(taken_from) // shop.rules.tick + 1) * shop.rules.tick)
            continue
        if unit.has_setups:
            setup = changeover(shop, queue.family, entry.operation, option)
            if unit.setup_calendar != unit.calendar:  # with the wait for its setters
                setup = advance(shop, unit.setup_calendar, moment, setup) - moment
            excess += taking.per_setup_ms * setup
        if entry.key + excess < least:
            best, least = option, entry.key + excess
    for option in compared[:count]:
        queued[option].left = queued[option].right = NONE
        queue.first = merge(queued, queue.first, option)
    if again < NEVER and shop.rules.has_tariff:
        again = min(again, shop.rates[rate_at(shop, moment)].end)
    return best, again
