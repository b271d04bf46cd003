"""The objective values of a timetable."""

from wattshop.engine.arrays import (
    CARBON,
    COST,
    ENERGY,
    MAKESPAN,
    TARDINESS,
    ShopArrays,
)
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, NONE, Floats
from wattshop.engine.rules.metering import (
    NO_USE,
    Use,
    add,
    closing_use,
    draw,
    lump,
    operation_use,
    switched_on,
)
from wattshop.engine.rules.pairs import transport


@inlined
def transfer_use(shop: ShopArrays, table: Timetable, operation: int) -> Use:
    """Moving the job on after this operation."""
    following, slot = shop.operations[operation].following, table.slots[operation]
    if following == NONE or slot.end < 0:
        return NO_USE
    return lump(shop, transport(shop, slot.machine, table.slots[following].machine)[1], slot.end)


@routine
def measure(shop: ShopArrays, table: Timetable, values: Floats) -> None:
    makespan, tardiness = -NEVER, 0.0
    for job in shop.jobs:
        end = table.slots[job.last].end
        tardiness += job.weight * max(0, end - job.due)
    use = NO_USE
    for operation in range(len(shop.operations)):
        makespan = max(makespan, table.slots[operation].end)
        use = add(use, transfer_use(shop, table, operation))
    use = add(use, draw(shop, shop.rules.facility_kw, 0, max(makespan, 0)))
    for machine in range(len(shop.machines)):
        operation, idle_from, busy_until = table.lanes[machine].first, switched_on(shop), 0
        while operation != NONE:
            slot = table.slots[operation]
            more, idle_from = operation_use(shop, slot.option, (slot.start, slot.end), slot.setup, idle_from)
            use, busy_until = add(use, more), slot.busy_until
            operation = slot.after
        use = add(use, closing_use(shop, machine, idle_from, busy_until, makespan))
    values[MAKESPAN], values[TARDINESS] = makespan, tardiness
    values[ENERGY], values[COST], values[CARBON] = use
