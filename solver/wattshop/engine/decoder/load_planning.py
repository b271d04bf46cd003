"""Groups work into loads before it is dispatched, from when each operation could and should start.

A dispatch rule alone sees only the work that has arrived, and so starts loads that are half empty.
"""

from dataclasses import dataclass

import numpy as np

from wattshop.engine.arrays import FREE, FULL_CAPACITY, ShopArrays
from wattshop.engine.jit import as_signed, inlined, kernel
from wattshop.engine.records import NEVER, NONE, Integers, Table, empty_table
from wattshop.engine.rules.calendars import advance, retreat
from wattshop.engine.rules.flow import carrier_with, joins_loads

_MOST_STAGES = 3  # a job's earlier loads are left to the dispatch rule
_MOST_COMPARED = 100  # the next most urgent operations, which a load may take


@dataclass
class Member:
    """One free operation."""

    earliest: int
    latest: int  # of its starts that keep the job on time
    option: int  # on its largest batch machine; NONE if it is in no planned load
    stage: int  # how many loads follow it. A load has work of one stage, so no two loads wait for each other
    leader: int  # of its load, or NONE
    next_member: int
    members: int  # for a leader, like the next two
    filled: int
    start: int
    # Set by dispatching, for a leader: how many have arrived, and when the last did.
    arrived: int
    ready: int


def planned_loads(
    shop: ShopArrays, order: Integers, due: Integers, flow: tuple[float, float]
) -> tuple[Table[Member], Integers]:
    """The loads, and how much sooner than its `due` asks each operation must run for them.

    `order` has the free operations, each after all that must precede it. With its queue, a step is taken to
    need `flow` times its working time: the first figure on the way to a load, and the second behind it.
    """
    members = empty_table(Member, len(order))
    members["leader"][:] = members["next_member"][:] = NONE
    find_windows(shop, members, order, due, flow)
    unhurried, families = members["latest"].copy(), shop.operations["family"]
    for stage in range(_MOST_STAGES):
        work = np.flatnonzero((members["option"] != NONE) & (members["stage"] == stage))
        if len(work) > 0:
            fill_loads(shop, members, work[np.lexsort((members["latest"][work], families[work]))])
            find_windows(shop, members, order, due, flow)
    return members, unhurried - members["latest"]


@inlined
def _span(shop: ShopArrays, operation: int, flow: float) -> tuple[int, int]:
    """The calendar of its quickest option, and the open time that it takes there."""
    step, best = shop.operations[operation], shop.operations[operation].first_option
    for option in range(step.first_option, step.first_option + step.option_count):
        best = option if shop.options[option].duration < shop.options[best].duration else best
    choice = shop.options[best]
    is_queued = not joins_loads(shop, best)
    return as_signed(choice.calendar), int(
        (choice.duration + choice.default_setup) * (flow if is_queued else 1)
    )


@inlined
def _batch_option(shop: ShopArrays, operation: int) -> int:
    """NONE for a step that a maximum wait ties to the one before, since it cannot wait for others."""
    step, best = shop.operations[operation], NONE
    if step.previous != NONE and shop.operations[step.previous].max_wait != NONE:
        return NONE
    for option in range(step.first_option, step.first_option + step.option_count):
        if joins_loads(shop, option) and (best == NONE or shop.terms[option].share < shop.terms[best].share):
            best = option
    return best


@inlined
def _done_by(shop: ShopArrays, members: Table[Member], operation: int, flow: float) -> int:
    step = shop.operations[operation]
    if step.fixed != FREE:
        return step.fixed_end + step.wait_after
    calendar, length = _span(shop, operation, flow)
    return advance(shop, calendar, members[operation].earliest, length) + step.wait_after


@kernel
def find_windows(
    shop: ShopArrays, members: Table[Member], order: Integers, due: Integers, flow: tuple[float, float]
) -> None:
    for operation in order:
        step, member = shop.operations[operation], members[operation]
        job, member.earliest = shop.jobs[step.job], max(0, step.release)
        if step.previous != NONE:
            member.earliest = max(member.earliest, _done_by(shop, members, step.previous, flow[0]))
        for link in range(job.first_part, job.first_user * (step.previous == NONE)):
            last = as_signed(shop.jobs[shop.links[link]].last)
            member.earliest = max(member.earliest, _done_by(shop, members, last, flow[0]))
    for position in range(len(order) - 1, -1, -1):
        operation = order[position]
        step, member = shop.operations[operation], members[operation]
        job, needed, member.stage = shop.jobs[step.job], due[operation], 0
        for link in range(job.links_end - job.first_user if step.following == NONE else 1):
            later = step.following
            later = shop.jobs[shop.links[job.first_user + link]].first_free if later == NONE else later
            needed = min(needed, members[later].latest)
            member.stage = max(member.stage, members[later].stage + (members[later].option != NONE))
        calendar, length = _span(shop, operation, flow[1])
        member.latest = retreat(shop, calendar, max(0, needed - step.wait_after), length)
        member.latest = min(member.latest, NEVER if member.leader == NONE else members[member.leader].start)
        member.option = _batch_option(shop, operation)


@kernel
def fill_loads(shop: ShopArrays, members: Table[Member], work: Integers) -> None:
    """`work` is sorted by family and urgency. A load starts when its most urgent member must."""
    for position, leader in enumerate(work):
        load = members[leader]
        if load.leader != NONE:
            continue
        load.leader, load.members, load.start = leader, 1, max(load.earliest, load.latest)
        carrier, load.filled = load.option, shop.terms[load.option].share
        for other in work[position + 1 : position + _MOST_COMPARED]:
            member = members[other]
            if member.leader == NONE and member.earliest <= load.start and load.filled < FULL_CAPACITY:
                covering = carrier_with(shop, (leader, carrier, load.filled), other, member.option)
                if covering != NONE:
                    carrier, load.filled = covering, load.filled + shop.terms[member.option].share
                    member.leader, member.next_member = leader, load.next_member
                    load.next_member, load.members = other, load.members + 1
