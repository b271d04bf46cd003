"""The objective values of a timetable."""

from wattshop.engine.arrays import (
    ACTUAL,
    CARBON,
    CHANGES,
    COST,
    DEMAND,
    ENERGY,
    LATE_JOBS,
    MAKESPAN,
    OVERRUN,
    TARDINESS,
    ShopArrays,
)
from wattshop.engine.decoder.runs import excess_wait
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NONE, Floats
from wattshop.engine.rules.changes import shifts_of
from wattshop.engine.rules.metering import (
    NO_USE,
    Use,
    add,
    closing_use,
    draw,
    lump,
    on_until,
    operation_use,
    switched_on,
)
from wattshop.engine.rules.pairs import transport
from wattshop.engine.rules.power_curve import add_draw, add_idling, add_operation, site_bill


@inlined
def transfer_use(shop: ShopArrays, table: Timetable, operation: int) -> Use:
    """Moving the job on after this operation."""
    following, slot = shop.operations[operation].following, table.slots[operation]
    if following == NONE or slot.end < 0:
        return NO_USE
    return lump(shop, transport(shop, slot.machine, table.slots[following].machine)[1], slot.end)


@inlined
def _own_option(shop: ShopArrays, table: Timetable, operation: int) -> int:
    """A load's first member may have another member's in its slot."""
    return table.ties[operation].option if shop.rules.has_loads else table.slots[operation].option


@routine
def measure(shop: ShopArrays, table: Timetable, values: Floats) -> bool:
    """False if it ends beyond the calendars, or a step waits too long after a pinned one."""
    makespan, tardiness, late_jobs, overrun = 0, 0.0, 0, 0.0
    for job in shop.jobs:
        end = table.slots[job.last].end
        tardiness += job.weight * max(0, end - job.due)
        late_jobs, overrun = late_jobs + (end > job.due), overrun + max(0, end - job.latest_end)
    for operation in range(shop.rules.free_count * shop.rules.has_max_waits):
        excess = excess_wait(shop, table, operation, table.slots[operation].start)
        if excess > 0:
            if shop.operations[shop.operations[operation].previous].fixed != ACTUAL:
                return False
            overrun += excess
    use, curve, has_curve = NO_USE, table.curve, shop.bill.has_curve
    for operation in range(len(shop.operations)):
        makespan = max(makespan, table.slots[operation].end)
        use = add(use, transfer_use(shop, table, operation))
    if makespan > shop.rules.known_until:
        return False
    use = add(use, draw(shop, shop.rules.facility_kw, 0, makespan))
    curve.used[0], values[DEMAND] = 0, 0.0
    for machine in range(len(shop.machines)):
        operation, idle_from, busy_until = table.lanes[machine].first, switched_on(shop), 0
        while operation != NONE:
            slot = table.slots[operation]
            if has_curve:
                add_operation(shop, curve, slot.option, (slot.start, slot.end), slot.setup, idle_from)
            more, idle_from = operation_use(shop, slot.option, (slot.start, slot.end), slot.setup, idle_from)
            use, busy_until = add(use, more), slot.busy_until
            operation = slot.after
        use = add(use, closing_use(shop, machine, idle_from, busy_until, makespan))
        if has_curve:
            add_idling(shop, curve, machine, max(idle_from, 0), on_until(shop, machine, busy_until, makespan))
    if has_curve:
        add_draw(curve, shop.rules.facility_kw, 0, makespan)
        cost, carbon, values[DEMAND] = site_bill(shop, curve, makespan)
        use = add(use, (0.0, cost, carbon))
    values[MAKESPAN], values[TARDINESS] = makespan, tardiness
    values[LATE_JOBS], values[OVERRUN] = late_jobs, overrun
    values[ENERGY], values[COST], values[CARBON] = use
    shifts = 0
    for operation in range(shop.rules.free_count * shop.rules.has_old_plan):
        shifts += shifts_of(
            shop, operation, _own_option(shop, table, operation), table.slots[operation].start
        )
    values[CHANGES] = shifts / shop.rules.shifts_a_change
    return True
