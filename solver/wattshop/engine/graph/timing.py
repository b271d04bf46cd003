"""Start times after a change, and keeping or undoing them.

Under all rules, only marked nodes are timed, and a node whose times change marks its successors. Timing
ends when no mark is left and the use of the resources is as it was. Without calendars, resources and priced
gaps, adding up the rest of the window is quicker than keeping marks.
"""

from typing import NamedTuple

from wattshop.engine.arrays import FREE, ShopArrays
from wattshop.engine.graph.editing import sort_by_start
from wattshop.engine.graph.extended_timing import (
    book_extended,
    keeps_its_place,
    log_once,
    meter_extended,
    rewind,
    time_extended,
    time_fixed,
)
from wattshop.engine.graph.nodes import (
    FIXED_USE,
    KEPT_USE,
    TRIAL,
    TRIAL_USE,
    Graph,
    last_to_arrive,
    route_arrival,
)
from wattshop.engine.graph.site_draw import undo_bins
from wattshop.engine.jit import as_index, as_signed, either, inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import advance, first_fit, span_at
from wattshop.engine.rules.capacity import (
    book_in_order,
    clear,
    earliest_run,
    first_unbroken_room,
    overwrite,
)
from wattshop.engine.rules.changes import departure
from wattshop.engine.rules.metering import NO_USE, add, draw, gap_use, lump, operation_use
from wattshop.engine.rules.pairs import setup_left


class Limit(NamedTuple):
    """Timing gives up on a move once the delay that it causes must cost more than `allowed`."""

    allowed: float
    makespan: int
    per_makespan: float
    per_tardiness: float
    relief: int  # the most slack that the move can make
    most_departures: int  # that it may add


@inlined
def no_limit() -> Limit:
    return Limit(1e300, 0, 0.0, 0.0, 0, NEVER)


@inlined
def _time_free(shop: ShopArrays, graph: Graph, node: int) -> None:
    entry, detail, step = graph.nodes[node], graph.details[node], shop.operations[node]
    choice, earlier = shop.options[entry.option], graph.details[entry.before]
    free_from, arrival = max(earlier.busy_until, shop.rules.now), route_arrival(graph, entry)
    setup = setup_left(shop, node, entry.machine, free_from, entry.setup)
    set_up = free_from + setup
    if either(setup > 0, min(free_from - detail.open_from, detail.open_until - set_up), 0) < 0:
        set_up = advance(shop, shop.machines[entry.machine].setup_calendar, free_from, setup)
    start = max(arrival, set_up, entry.hold)
    end = start + entry.duration
    detail.ready = NEVER
    if entry.duration > 0:
        if choice.need_count > 0:
            start = detail.ready = max(start, graph.state[0].floor)
            room = first_unbroken_room(shop, graph.usage, TRIAL_USE, entry.option, start)
            end = room + entry.duration
            start = room if detail.open_from <= start and end <= detail.open_until else start
        if not (detail.open_from <= start and end <= detail.open_until):
            if choice.need_count > 0:
                detail.ready = first_fit(shop, choice.calendar, start, 1)
            start, end = earliest_run(
                shop, graph.usage, TRIAL_USE, (entry.option, entry.duration, 0), start, NEVER
            )
            span = shop.spans[span_at(shop, choice.calendar, start)]
            detail.open_from, detail.open_until = span.start, span.end
    detail.start, detail.end, detail.busy_until = start, end, end

    by_route = either(arrival > entry.earliest, graph.details[last_to_arrive(graph, entry)].put_off_by, NONE)
    by_others = either(set_up >= arrival, earlier.put_off_by, by_route)
    by_itself = either(entry.hold > step.old_start, node, NONE)
    detail.put_off_by = either(entry.hold > max(arrival, set_up), by_itself, by_others)
    detail.violation = either(detail.put_off_by == NONE, 0, max(0, end - shop.rules.horizon))
    detail.departure = departure(shop, node, entry.option, start, entry.hold)


@inlined
def _meter(shop: ShopArrays, graph: Graph, node: int) -> None:
    entry, detail = graph.nodes[node], graph.details[node]
    use, idle_from, sent = NO_USE, graph.details[entry.before].idle_from, graph.ends[entry.route_before]
    if entry.duration > 0:
        setup_start = detail.start - entry.setup
        if detail.open_from <= setup_start and detail.end <= detail.open_until:
            use = draw(shop, shop.options[entry.option].kw, detail.start, detail.end)
            use = add(use, gap_use(shop, entry.machine, idle_from, setup_start))
            if entry.setup > 0:
                use = add(use, draw(shop, shop.machines[entry.machine].setup_kw, setup_start, detail.start))
            detail.idle_from = detail.end
        else:
            span = (detail.start, detail.end)
            use, detail.idle_from = operation_use(shop, entry.option, span, entry.setup, idle_from)
    if entry.transfer_kwh > 0 and sent >= 0:
        use = add(use, lump(shop, entry.transfer_kwh, sent))
    detail.kwh, detail.cost, detail.carbon = use


@inlined
def _book(shop: ShopArrays, graph: Graph, node: int, since: int) -> None:
    detail = graph.details[node]
    if shop.rules.is_extended:
        book_extended(shop, graph, node, since)
    else:
        span, pauses = (max(detail.start, since), detail.end), detail.end > detail.open_until
        book_in_order(shop, graph.usage, TRIAL_USE, graph.nodes[node].option, span, pauses)


@inlined
def _begin_bookings(shop: ShopArrays, graph: Graph) -> None:
    """Leaves in the trial's profiles only fixed work, and the nodes ahead of the first that is touched."""
    state, usage = graph.state[0], graph.usage
    since = state.floor
    if state.first > state.low:
        begins = graph.nodes[graph.kept_order[state.first]].start
        if shop.rules.has_setters:  # a later node's setup may begin sooner
            begins = min(begins, graph.places[state.first].ready_from)
        since = max(since, begins)
        overwrite(usage, TRIAL_USE, KEPT_USE, 0, since)
    else:
        clear(usage, TRIAL_USE)
    overwrite(usage, TRIAL_USE, FIXED_USE, since, state.ceiling)
    position = state.first - 1
    while position >= 0 and graph.places[position].ends_until > since:
        node = graph.order[as_index(position)]
        detail = graph.details[node]
        if detail.end > since and detail.ready < NEVER:
            _book(shop, graph, node, since)
        position -= 1


@inlined
def _mark(graph: Graph, node: int) -> int:
    entry, state = graph.nodes[node], graph.state[0]
    entry.stamp = state.stamp
    return entry.position * (entry.position < state.high)


@inlined
def _mark_successors(graph: Graph, node: int) -> int:
    """Returns the last position in the window that it marked."""
    entry = graph.nodes[node]
    last = max(_mark(graph, entry.after), _mark(graph, entry.route_after))
    if entry.has_links:
        for index in range(entry.first_user, entry.links_end):
            last = max(last, _mark(graph, graph.links[index]))
    return last


@inlined
def _sum_up(shop: ShopArrays, graph: Graph) -> None:
    """Brings the totals up to date. This comes last, since timing gives up on most moves."""
    state, totals = graph.state[0], graph.totals[TRIAL]
    for index in range(state.logged):
        if not graph.has_changed[index]:
            continue
        old = graph.log[index]
        detail, duration = graph.details[old.node], graph.nodes[old.node].duration
        if shop.rules.is_extended:
            meter_extended(shop, graph, index)
        elif state.is_metered:
            _meter(shop, graph, old.node)
        if state.is_metered:
            totals.kwh += detail.kwh - old.kwh
            totals.cost += detail.cost - old.cost
            totals.carbon += detail.carbon - old.carbon
        detail.moment = 0.5 * duration * (detail.start + detail.end) * (detail.ready < NEVER)
        totals.moment += detail.moment - old.moment
        totals.violation += detail.violation - old.violation
        totals.departures += detail.departure - old.departure


@inlined
def _time_node(shop: ShopArrays, graph: Graph, node: int) -> tuple[int, int, bool]:
    """Its place in the log, a node to go back to or NONE, and whether its load or setup may differ."""
    state = graph.state[0]
    if shop.rules.is_extended:
        index, extra = log_once(shop, graph, node), graph.extras[node]
        carrier, setup, members = extra.carrier, extra.setup, extra.members
        back = time_extended(shop, graph, node)
        return (
            index,
            back,
            carrier != extra.carrier or setup != extra.setup or max(members, extra.members) > 0,
        )
    index = as_signed(state.logged)
    graph.log[index], graph.has_changed[index] = graph.details[node], 0
    state.logged += 1
    if shop.operations[node].fixed == FREE:
        _time_free(shop, graph, node)
    else:
        time_fixed(shop, graph, node, graph.nodes[node].setup)
    return index, NONE, False


@routine
def _time_marked(shop: ShopArrays, graph: Graph, limit: Limit) -> bool:
    state, has_needs = graph.state[0], len(shop.needs) > 0
    if has_needs:
        _begin_bookings(shop, graph)
    last_marked, disturbed_until, hope, position = state.last, 0, 0.0, as_signed(state.first)
    departures = 0
    while position < state.high:
        if position > last_marked and not (has_needs and graph.places[position].ready_from < disturbed_until):
            break
        node = graph.order[as_index(position)]
        entry, detail = graph.nodes[node], graph.details[node]
        is_marked, is_touched = entry.stamp == state.stamp, position <= state.last
        is_due = is_marked | (detail.ready < either(is_touched, NEVER, disturbed_until))
        if shop.rules.is_extended and is_due and not is_marked:
            is_due = not keeps_its_place(shop, graph, node)
        if is_due:
            old_start, old_end, old_ready = detail.start, detail.end, detail.ready
            old_cause, old_busy_until = detail.put_off_by, detail.busy_until
            departures -= detail.departure
            index, back, is_reshaped = _time_node(shop, graph, node)
            departures += detail.departure
            if departures > limit.most_departures:
                return False
            is_shifted = (detail.start != old_start) | (detail.end != old_end) | is_reshaped
            graph.ends[node] = detail.end
            disturbs = (is_shifted | (is_marked & is_touched)) & (min(detail.ready, old_ready) < NEVER)
            disturbed_until = either(disturbs, max(disturbed_until, detail.end, old_end), disturbed_until)
            has_new_cause = detail.put_off_by != old_cause
            graph.has_changed[index] |= is_marked | is_shifted | has_new_cause
            if (
                is_shifted
                | has_new_cause
                | (detail.busy_until != old_busy_until)
                | (entry.option_count == 0)  # fixed work may pass on when its machine fell idle
            ):
                last_marked = max(last_marked, _mark_successors(graph, node))
                hope = max(hope, entry.urgency * (old_end - detail.end))
                # Among the nodes that the move touches, it may have added to the slack.
                start = detail.start - limit.relief * is_touched
                damage = limit.per_makespan * max(0, start + entry.tail - limit.makespan)
                damage += limit.per_tardiness * max(0, start - entry.latest)
                if either(start > old_start, int(damage > limit.allowed + hope), 0):
                    return False
            if back != NONE:
                last_marked, position = max(last_marked, position), rewind(shop, graph, position, back)
                continue
        if detail.ready < NEVER:
            _book(shop, graph, node, 0)
        position += 1
    state.stop, state.disturbed_until = position, disturbed_until
    _sum_up(shop, graph)
    return True


@routine
def time_trial(shop: ShopArrays, graph: Graph, limit: Limit) -> bool:
    """Sets `Graph.ends`. False if it gave up."""
    state = graph.state[0]
    if not state.is_simple:
        return _time_marked(shop, graph, limit)
    for position in range(as_index(state.first), as_index(state.high)):
        node = graph.order[position]
        entry = graph.nodes[node]
        graph.old_ends[position] = graph.ends[node]
        start = max(route_arrival(graph, entry), graph.ends[entry.before] + entry.setup)
        graph.ends[node] = start + entry.duration
    state.stop = state.high
    return True


@inlined
def undo_times(graph: Graph) -> None:
    """Comes before the order and the lists are put back."""
    state = graph.state[0]
    if state.is_simple:
        for position in range(as_index(state.first), as_index(state.stop)):
            graph.ends[graph.order[position]] = graph.old_ends[position]
    for index in range(state.logged):
        old = graph.log[index]
        graph.details[old.node], graph.ends[old.node] = old, old.end
    if len(graph.extras) > 0:
        for index in range(state.logged):
            graph.extras[graph.log[index].node] = graph.extra_log[index]
        undo_bins(graph)


@routine
def _keep_details(shop: ShopArrays, graph: Graph) -> None:
    state = graph.state[0]
    for index in range(state.logged):
        node = graph.log[index].node
        graph.nodes[node].start = graph.details[node].start
    # In the order of their starts, the nodes would get the same starts again.
    first = sort_by_start(graph, state.first, state.stop)
    if len(shop.needs) == 0:
        return
    if state.stop < state.high:
        overwrite(graph.usage, TRIAL_USE, KEPT_USE, state.disturbed_until, 2 * NEVER)
    overwrite(graph.usage, KEPT_USE, TRIAL_USE, 0, 2 * NEVER)
    moment = graph.places[first - 1].ends_until if first > 0 else 0
    for position in range(first, state.high):
        moment = graph.places[position].ends_until = max(moment, graph.ends[graph.order[position]])
    moment = NEVER
    for position in range(state.high - 1, state.low - 1, -1):
        moment = graph.places[position].ready_from = min(moment, graph.details[graph.order[position]].ready)


@inlined
def keep_trial(shop: ShopArrays, graph: Graph) -> None:
    state = graph.state[0]
    if not state.is_simple:
        _keep_details(shop, graph)
        return
    for position in range(as_index(state.first), as_index(state.high)):
        node = graph.kept_order[position] = graph.order[position]
        graph.nodes[node].start = graph.ends[node] - graph.nodes[node].duration
