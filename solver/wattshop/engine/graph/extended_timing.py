"""Times a node under the rarer rules: loads, overlap, maximum waits, setters and changing capacities.

A load waits for its last member, and a step for the next one that may not wait. Both are known only later in
the order, so timing then goes back to the earlier node. If that does not settle it, the rest is a violation.
"""

from typing import NamedTuple

from wattshop.engine.arrays import ACTUAL, FREE, FULL_CAPACITY, ShopArrays
from wattshop.engine.graph.nodes import (
    TRIAL,
    TRIAL_USE,
    Graph,
    in_window,
    last_to_arrive,
    route_arrival,
)
from wattshop.engine.graph.site_draw import add_node
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import advance, first_fit, start_for_end
from wattshop.engine.rules.capacity import (
    book,
    book_in_order,
    earliest_run,
    first_shortage,
    setup_start,
    takes_setters,
)
from wattshop.engine.rules.changes import departure
from wattshop.engine.rules.flow import carrier_with, joins_loads, overlapped_arrival, overlaps
from wattshop.engine.rules.metering import HOURS_PER_MS, NO_USE, add, lump, operation_use
from wattshop.engine.rules.pairs import changeover, setup_left, transport

_MOST_REWINDS = 10  # to one node, in one trial


class _Load(NamedTuple):
    """A node and those that can run with it."""

    members: int
    carrier: int
    duration: int
    filled: int
    arrival: int
    awaited: int
    hold: int
    holder: int
    wanted: int


@routine
def exact_arrival(shop: ShopArrays, graph: Graph, node: int) -> int:
    entry, previous = graph.nodes[node], shop.operations[node].previous
    if previous == NONE or not overlaps(shop, graph.nodes[previous].option, entry.option):
        return route_arrival(graph, entry)
    earlier = graph.nodes[previous]
    lag = shop.operations[previous].wait_after + transport(shop, earlier.machine, entry.machine)[0]
    span = (graph.details[previous].start, graph.ends[previous])
    return max(entry.earliest, overlapped_arrival(shop, (previous, earlier.option), span, entry.option, lag))


@routine
def log_once(shop: ShopArrays, graph: Graph, node: int) -> int:
    """Returns its place in the log. A step's delay for the next one is worked out anew in each trial."""
    state, extra = graph.state[0], graph.extras[node]
    if extra.logged_in != state.stamp:
        graph.log[state.logged], graph.extra_log[state.logged] = graph.details[node], extra
        graph.has_changed[state.logged] = 0
        extra.logged_in, extra.logged_at, extra.rewinds, extra.least_end = state.stamp, state.logged, 0, 0
        state.logged += 1
        most, later = shop.operations[node].max_wait, graph.nodes[graph.nodes[node].route_after]
        if most != NONE and later.position >= state.high:  # that one is not timed, so it stays
            extra.least_end = later.start - most
    return as_signed(extra.logged_at)


@inlined
def _alone(shop: ShopArrays, graph: Graph, node: int) -> _Load:
    entry = graph.nodes[node]
    arrival, option = exact_arrival(shop, graph, node), as_signed(entry.option)
    wanted = max(
        arrival, entry.hold, start_for_end(shop, option, entry.duration, graph.extras[node].least_end)
    )
    return _Load(0, option, entry.duration, NONE, arrival, node, entry.hold, node, wanted)


@routine
def _gather(shop: ShopArrays, graph: Graph, leader: int) -> _Load:
    nodes, node, members, carrier = graph.nodes, leader, 0, as_signed(graph.nodes[leader].option)
    filled, awaited, holder = shop.terms[carrier].share, leader, leader
    duration = arrival = hold = least_end = 0
    while True:
        entry = nodes[node]
        duration, least_end = max(duration, entry.duration), max(least_end, graph.extras[node].least_end)
        own = exact_arrival(shop, graph, node) if entry.option_count > 0 else 0
        if own > arrival:
            arrival, awaited = own, node
        if entry.hold > hold:
            hold, holder = entry.hold, node
        node = as_signed(entry.after)
        if node >= graph.void or graph.extras[node].load != graph.extras[leader].load:
            break
        if nodes[node].option_count > 0:
            covering = carrier_with(shop, (leader, carrier, filled), node, nodes[node].option)
        else:
            covering = carrier if shop.operations[node].load == leader else NONE
        if covering == NONE:
            break
        carrier, filled, members = covering, filled + shop.terms[nodes[node].option].share, members + 1
    wanted = max(arrival, hold, start_for_end(shop, carrier, duration, least_end))
    return _Load(members, carrier, duration, filled, arrival, awaited, hold, holder, wanted)


@inlined
def time_fixed(shop: ShopArrays, graph: Graph, node: int, setup: int) -> None:
    """Fixed work that has no room is pushed, and that counts as a violation."""
    entry, detail, step = graph.nodes[node], graph.details[node], shop.operations[node]
    earlier = graph.details[entry.before]
    setup = setup_left(shop, node, entry.machine, earlier.busy_until, setup)
    start = advance(shop, shop.machines[entry.machine].setup_calendar, earlier.busy_until, setup)
    if step.fixed == ACTUAL and graph.nodes[entry.before].option_count == 0:
        start = earlier.start
    detail.violation = max(0, start - step.fixed_start)
    detail.start, detail.end = step.fixed_start + detail.violation, step.fixed_end + detail.violation
    detail.ready, detail.busy_until = NEVER, max(detail.end, earlier.busy_until)


@inlined
def _time_free_leader(shop: ShopArrays, graph: Graph, node: int, load: _Load, setup: int) -> None:
    entry, detail, extra = graph.nodes[node], graph.details[node], graph.extras[node]
    choice = shop.options[load.carrier]
    earlier = graph.details[entry.before]
    unit = shop.machines[entry.machine]
    left = setup_left(shop, node, entry.machine, earlier.busy_until, setup)
    set_up = advance(shop, unit.setup_calendar, max(earlier.busy_until, shop.rules.now), left)
    start = end = max(load.wanted, set_up)
    has_setters, detail.ready = takes_setters(shop, entry.machine, setup), NEVER
    if load.duration > 0:
        if choice.need_count > 0 or has_setters:
            floor = graph.state[0].floor
            if floor > earlier.busy_until:
                start = max(start, advance(shop, unit.setup_calendar, floor, setup * has_setters))
            detail.ready = setup_start(
                shop, entry.machine, first_fit(shop, choice.calendar, start, 1), setup * has_setters
            )
        start, end = earliest_run(
            shop, graph.usage, TRIAL_USE, (load.carrier, load.duration, setup), start, NEVER
        )
    detail.start, detail.end, detail.busy_until, detail.violation = start, end, end, 0
    extra.books_from = setup_start(shop, entry.machine, start, setup * has_setters)
    awaited = graph.nodes[load.awaited]
    if load.hold > max(load.arrival, set_up):
        detail.put_off_by = load.holder if load.hold > shop.operations[load.holder].old_start else NONE
    elif set_up >= load.arrival:
        detail.put_off_by = earlier.put_off_by
    else:
        cause = graph.details[last_to_arrive(graph, awaited)].put_off_by
        detail.put_off_by = cause if load.arrival > awaited.earliest else NONE


@inlined
def _time_leader(shop: ShopArrays, graph: Graph, node: int) -> None:
    entry, detail, extra = graph.nodes[node], graph.details[node], graph.extras[node]
    is_load, setup, extra.half_empty_kwh = joins_loads(shop, entry.option), entry.setup, 0.0
    load = _gather(shop, graph, node) if is_load else _alone(shop, graph, node)
    if is_load:
        setup = changeover(shop, graph.nodes[entry.before].family, node, load.carrier)
        fill = min(1.0, load.filled / FULL_CAPACITY)
        extra.half_empty_kwh = (
            shop.options[load.carrier].kw * load.duration * HOURS_PER_MS * fill * (1 - fill)
        )
    extra.leader = node
    extra.members = load.members
    extra.carrier = load.carrier if load.duration > 0 else NONE
    extra.duration, extra.filled, extra.setup = load.duration, load.filled, setup
    extra.wanted, extra.awaited = load.wanted, load.awaited
    if entry.option_count > 0:
        _time_free_leader(shop, graph, node, load, setup)
        return
    time_fixed(shop, graph, node, setup)
    detail.end = max(detail.end, detail.start + load.duration)
    detail.busy_until, extra.books_from = max(detail.busy_until, detail.end), detail.start


@inlined
def _time_member(shop: ShopArrays, graph: Graph, node: int) -> int:
    """Returns its leader, if that was timed for other members or arrivals than there are now."""
    entry, detail, extra = graph.nodes[node], graph.details[node], graph.extras[node]
    earlier, ahead = graph.details[entry.before], graph.extras[entry.before]
    detail.start, detail.end, detail.busy_until = earlier.start, earlier.end, earlier.busy_until
    detail.ready, detail.put_off_by = NEVER, earlier.put_off_by
    detail.violation = max(0, exact_arrival(shop, graph, node) - detail.start) * (entry.option_count > 0)
    extra.leader, extra.members, extra.carrier, extra.awaited = ahead.leader, ahead.members - 1, NONE, node
    extra.duration, extra.filled, extra.setup, extra.wanted = ahead.duration, ahead.filled, 0, ahead.wanted
    extra.books_from, extra.half_empty_kwh = detail.start, 0.0
    leader = as_signed(extra.leader)
    if (extra.members > 0 and in_window(graph, entry.after)) or not in_window(graph, leader):
        return NONE
    load, timed = _gather(shop, graph, leader), graph.extras[leader]
    is_same = load.wanted == timed.wanted and load.members == timed.members and load.filled == timed.filled
    return NONE if is_same and load.duration == timed.duration and load.carrier == timed.carrier else leader


@inlined
def _may_rewind_to(shop: ShopArrays, graph: Graph, node: int) -> bool:
    log_once(shop, graph, node)
    graph.extras[node].rewinds += 1
    return graph.extras[node].rewinds <= _MOST_REWINDS


@routine
def time_extended(shop: ShopArrays, graph: Graph, node: int) -> int:
    """Returns an earlier node that must be timed again first, or NONE."""
    entry = graph.nodes[node]
    detail = graph.details[node]
    extra = graph.extras[node]
    step = shop.operations[node]
    previous, ahead = step.previous, graph.extras[entry.before]
    most = shop.operations[previous].max_wait if previous != NONE and step.fixed == FREE else NONE
    can_delay = most != NONE and graph.nodes[previous].option_count > 0 and in_window(graph, previous)
    if (
        can_delay
        and graph.extras[previous].least_end > 0
        and graph.extras[previous].logged_in != graph.state[0].stamp
    ):
        return previous  # it may no longer have to wait for this one
    back = NONE
    if ahead.members > 0 and ahead.load == extra.load:
        back = _time_member(shop, graph, node)
    else:
        _time_leader(shop, graph, node)
    if step.fixed != FREE:
        return NONE
    detail.idle_from, extra.missed = detail.end, 0
    extra.arrival = route_arrival(graph, entry) if joins_loads(shop, entry.option) else 0
    detail.departure = departure(shop, node, entry.option, detail.start, entry.hold)
    if detail.put_off_by != NONE:
        bound = shop.jobs[entry.job].due - shop.rules.due_buffer if shop.rules.due_buffer > 0 else NEVER
        detail.violation += max(0, detail.end - min(bound, shop.rules.horizon))
    if back != NONE and _may_rewind_to(shop, graph, back):
        return back
    excess = 0 if most == NONE else detail.start - graph.ends[previous] - most
    if excess > 0 and can_delay and _may_rewind_to(shop, graph, previous):
        graph.extras[previous].least_end = detail.start - most
        return previous
    if excess > 0 and shop.operations[previous].fixed == ACTUAL:
        extra.missed = excess
    elif excess > 0:
        detail.violation += excess
    return NONE


@routine
def keeps_its_place(shop: ShopArrays, graph: Graph, node: int) -> bool:
    """A leader that has not waited for its resources, and still gets them. That is quicker than timing it."""
    detail, extra = graph.details[node], graph.extras[node]
    if detail.ready < extra.books_from:
        return False
    if extra.books_from < detail.start:
        setters = shop.machines[graph.nodes[node].machine].setup_option
        if first_shortage(shop, graph.usage, TRIAL_USE, setters, (extra.books_from, detail.start)) != NONE:
            return False
    if shop.options[extra.carrier].need_count == 0:
        return True
    return first_shortage(shop, graph.usage, TRIAL_USE, extra.carrier, (detail.start, detail.end)) == NONE


@routine
def book_extended(shop: ShopArrays, graph: Graph, node: int, since: int) -> None:
    """What a leader takes from `since` on."""
    detail, extra = graph.details[node], graph.extras[node]
    if max(extra.books_from, since) < detail.start:
        setters = shop.machines[graph.nodes[node].machine].setup_option
        pauses = detail.start - extra.books_from > extra.setup
        book_in_order(
            shop, graph.usage, TRIAL_USE, setters, (max(extra.books_from, since), detail.start), pauses
        )
    if shop.options[extra.carrier].need_count > 0:
        pauses = detail.end - detail.start > extra.duration
        book_in_order(
            shop, graph.usage, TRIAL_USE, extra.carrier, (max(detail.start, since), detail.end), pauses
        )


@routine
def rewind(shop: ShopArrays, graph: Graph, position: int, node: int) -> int:
    """Gives back what was booked from a node up to `position`. Returns the node's position."""
    state, first = graph.state[0], as_signed(graph.nodes[node].position)
    for earlier in range(first, position):
        current = graph.order[earlier]
        detail, extra = graph.details[current], graph.extras[current]
        if detail.ready < NEVER:
            setters = shop.machines[graph.nodes[current].machine].setup_option
            book(shop, graph.usage, TRIAL_USE, setters, (extra.books_from, detail.start), -1)
            book(shop, graph.usage, TRIAL_USE, extra.carrier, (detail.start, detail.end), -1)
    graph.nodes[node].stamp = graph.nodes[graph.order[position]].stamp = state.stamp
    state.first = min(state.first, first)
    return first


@routine
def meter_extended(shop: ShopArrays, graph: Graph, index: int) -> None:
    """Of an entry of the log. It brings those totals up to date that only extended shops have."""
    node, old, totals = graph.log[index].node, graph.extra_log[index], graph.totals[TRIAL]
    entry, detail, extra = graph.nodes[node], graph.details[node], graph.extras[node]
    totals.missed += extra.missed - old.missed
    totals.arrivals += extra.arrival - old.arrival
    totals.half_empty_kwh += extra.half_empty_kwh - old.half_empty_kwh
    if not graph.state[0].is_metered:
        return
    use = NO_USE
    extra.idle_before = graph.details[entry.before].idle_from
    sent = graph.ends[entry.route_before]
    if extra.carrier != NONE:
        span = (detail.start, detail.end)
        use, detail.idle_from = operation_use(shop, extra.carrier, span, extra.setup, extra.idle_before)
    elif entry.option_count == 0:
        detail.idle_from = extra.idle_before
    if entry.transfer_kwh > 0 and sent >= 0:
        use = add(use, lump(shop, entry.transfer_kwh, sent))
    detail.kwh, detail.cost, detail.carbon = use
    if shop.bill.has_curve:
        add_node(shop, graph, graph.log[index], old, -1.0)
        add_node(shop, graph, detail, extra, 1.0)
