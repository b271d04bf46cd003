"""What work, gaps and transfers draw. A `Use` is (kWh, cost, kg of carbon)."""

from wattshop.engine.arrays import (
    BETWEEN_OPERATIONS,
    WHOLE_SCHEDULE,
    ShopArrays,
)
from wattshop.engine.jit import as_index, inlined, routine
from wattshop.engine.records import HOUR, NONE
from wattshop.engine.rules.calendars import next_piece, open_until, retreat

Use = tuple[float, float, float]
NO_USE = (0.0, 0.0, 0.0)
HOURS_PER_MS = 1 / HOUR


@inlined
def add(first: Use, second: Use) -> Use:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


@inlined
def rate_at(shop: ShopArrays, moment: int) -> int:
    bucket = min(max(moment, 0) >> shop.rules.rate_shift, len(shop.rate_index) - 1)
    rate: int = shop.rate_index[as_index(bucket)]
    rate += shop.rates[as_index(rate)].end <= moment  # nearly always enough, and needs no branch
    while shop.rates[as_index(rate)].end <= moment:
        rate += 1
    return as_index(rate)


@inlined
def lump(shop: ShopArrays, kwh: float, moment: int) -> Use:
    if not shop.rules.has_tariff:
        return kwh, 0.0, 0.0
    rate = shop.rates[rate_at(shop, moment)]
    return kwh, kwh * rate.price, kwh * rate.carbon


@inlined
def draw(shop: ShopArrays, kw: float, start: int, end: int) -> Use:
    kwh = kw * (end - start) * HOURS_PER_MS
    if not shop.rules.has_tariff:
        return kwh, 0.0, 0.0
    first, last = shop.rates[rate_at(shop, start)], shop.rates[rate_at(shop, end)]
    into_first, into_last = (start - first.start) * HOURS_PER_MS, (end - last.start) * HOURS_PER_MS
    price = last.price_hours - first.price_hours + last.price * into_last - first.price * into_first
    carbon = last.carbon_hours - first.carbon_hours + last.carbon * into_last - first.carbon * into_first
    return kwh, kw * price, kw * carbon


@routine
def _draw_while_open(shop: ShopArrays, machine: int, kw: float, start: int, end: int) -> Use:
    use = NO_USE
    while start < end:
        start, piece_end = next_piece(shop, shop.machines[machine].calendar, start, end)
        if start < piece_end:
            use = add(use, draw(shop, kw, start, piece_end))
        start = piece_end
    return use


@inlined
def gap_use(shop: ShopArrays, machine: int, start: int, end: int) -> Use:
    """Idling until the next work, or a restart where that is allowed and takes less."""
    if not 0 <= start < end:
        return NO_USE
    unit = shop.machines[machine]
    if unit.can_switch_off:
        idle = open_until(shop, unit.calendar, end) - open_until(shop, unit.calendar, start)
        if idle >= unit.min_off and unit.idle_kw * idle / HOUR > unit.restart_kwh:
            return lump(shop, unit.restart_kwh, end)
    return _draw_while_open(shop, machine, unit.idle_kw, start, end)


@inlined
def closing_use(shop: ShopArrays, machine: int, idle_from: int, busy_until: int, makespan: int) -> Use:
    """What a machine draws after its last work."""
    unit = shop.machines[machine]
    if unit.can_switch_off:
        return NO_USE
    on_until = makespan if shop.rules.idle == WHOLE_SCHEDULE else busy_until
    return _draw_while_open(shop, machine, unit.idle_kw, max(idle_from, 0), on_until)


@inlined
def switched_on(shop: ShopArrays) -> int:
    """When machines are switched on: NONE for "with their first work"."""
    return NONE if shop.rules.idle == BETWEEN_OPERATIONS else 0


@routine
def operation_use(
    shop: ShopArrays, option: int, span: tuple[int, int], setup: int, idle_from: int
) -> tuple[Use, int]:
    """The gap from `idle_from`, the setup, the work and its pauses; and when the machine falls idle again."""
    choice = shop.options[option]
    machine, unit, use = choice.machine, shop.machines[choice.machine], NO_USE
    start, end = next_piece(shop, choice.calendar, max(span[0], 0), span[1])
    gap_end = retreat(shop, unit.calendar, start, setup)
    if setup > 0:
        use = _draw_while_open(shop, machine, unit.setup_kw, gap_end, start)
    while start < span[1]:
        use = add(use, add(gap_use(shop, machine, idle_from, gap_end), draw(shop, choice.kw, start, end)))
        idle_from = max(idle_from, end)
        start, end = next_piece(shop, choice.calendar, end, span[1])
        gap_end = start
    return use, idle_from
