"""Two operations take each other's places. That needs no gap, and is far quicker than a rebuild."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.insertion.costs import counts_energy, work_cost
from wattshop.engine.insertion.gaps import latest_end
from wattshop.engine.insertion.labels import Paths
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.moves import choices as c
from wattshop.engine.moves.mover import MOST_PUSHED, Goal, Mover, span_of
from wattshop.engine.randomness import below, uniform
from wattshop.engine.records import NONE
from wattshop.engine.rules.calendars import advance, first_fit, retreat
from wattshop.engine.schedule.editing import put, take_out
from wattshop.engine.schedule.queueing import pull
from wattshop.engine.schedule.state import Schedule, is_in_lane, last_started
from wattshop.engine.schedule.timing import arrival_of, propagate

_PARTNERS = 6  # that are looked at, until one is promising
_WORK = 6  # of a look


@inlined
def _is_alone(shop: ShopArrays, schedule: Schedule, operation: int) -> bool:
    slot = schedule.slots[operation]
    return operation < shop.rules.free_count and is_in_lane(slot) and slot.next_member == NONE


@routine
def _in_place_of(
    shop: ShopArrays, schedule: Schedule, paths: Paths, operation: int, other: int, allowance: int
) -> tuple[int, int, float]:
    """Its option or NONE, its start, and what its work would cost more. It starts or ends with the other."""
    step, slot, place = shop.operations[operation], schedule.slots[operation], schedule.slots[other]
    option, found = NONE, 0
    for each in range(step.first_option, step.first_option + step.option_count):
        if shop.options[each].machine == place.machine and shop.options[each].duration > 0:
            found += 1
            option = each if each == slot.option or below(paths.random, found) == 0 else option
    if option == NONE:
        return NONE, 0, 0.0
    choice = shop.options[option]
    start = (
        place.start
        if uniform(paths.random) < 0.5
        else retreat(shop, choice.calendar, place.end, choice.duration)
    )
    arrival = arrival_of(shop, schedule, operation, option)[0]
    start = first_fit(shop, choice.calendar, max(start, arrival, 0), 1)
    if arrival > place.start + allowance or start > shop.rules.known_until:
        return NONE, 0, 0.0
    end = advance(shop, choice.calendar, start, choice.duration)
    if end > latest_end(shop, schedule, operation, option)[0] + allowance:
        return NONE, 0, 0.0
    cost = 0.0
    if counts_energy(paths):
        cost = work_cost(shop, paths, option, start, end) - work_cost(
            shop, paths, slot.option, slot.start, slot.end
        )
    return option, start, cost


@inlined
def _partner(shop: ShopArrays, schedule: Schedule, paths: Paths, seed: int, reach: int) -> int:
    step, slot, random = shop.operations[seed], schedule.slots[seed], paths.random
    machine = shop.options[step.first_option + below(random, step.option_count)].machine
    other = last_started(
        schedule, machine, slot.start + slot.duration // 2 + int(reach * (2 * uniform(random) - 1))
    )
    if other == seed:
        return as_signed(slot.before if uniform(random) < 0.5 else slot.after)
    return other


@routine
def swap(
    shop: ShopArrays, schedule: Schedule, paths: Paths, mover: Mover, goal: Goal, seed: int, room: float
) -> bool:
    """`room` is by how much the score may rise. False if no partner was promising."""
    slots, state = schedule.slots, schedule.state[0]
    reach, allowance = (
        span_of(shop, goal, min(mover.drawn[c.REACH], 64)),
        span_of(shop, goal, mover.drawn[c.ALLOWANCE]),
    )
    for _ in range(_PARTNERS * _is_alone(shop, schedule, seed)):
        other, state.work = _partner(shop, schedule, paths, seed, reach), state.work + _WORK
        if not _is_alone(shop, schedule, other) or shop.operations[other].job == shop.operations[seed].job:
            continue
        one, two = (seed, other) if slots[seed].start <= slots[other].start else (other, seed)
        two_option, two_start, two_cost = _in_place_of(shop, schedule, paths, two, one, allowance)
        if two_option == NONE:
            continue
        one_option, one_start, one_cost = _in_place_of(shop, schedule, paths, one, two, allowance)
        if one_option == NONE or one_cost + two_cost > room + 0.1 * goal.step:
            continue
        early, late, pulls = slots[one], slots[two], state.pulls
        befores = (as_signed(early.before), two if late.before == one else as_signed(late.before))
        bounds = (early.end + slots[early.after].setup, late.end + slots[late.after].setup)
        state.pulls = 0
        take_out(shop, schedule, one)
        take_out(shop, schedule, two)
        put(shop, schedule, two, two_option, befores[0], two_start)
        put(shop, schedule, one, one_option, befores[1], one_start)
        state.pulls = pulls
        pull(shop, schedule, late.after, bounds[0], late.end)
        pull(shop, schedule, early.after, bounds[1], early.end)
        return propagate(shop, schedule, MOST_PUSHED + 4 * pulls)
    return False
