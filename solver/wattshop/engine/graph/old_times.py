"""Lets a window be judged against the old plan, and not against the delays that it is still to mend."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.editing import sort_by_start
from wattshop.engine.graph.nodes import Graph, route_arrival
from wattshop.engine.graph.slack import Prices, find_slack
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.records import NONE
from wattshop.engine.rules.calendars import advance


@inlined
def _old_start(shop: ShopArrays, graph: Graph, node: int) -> int:
    """No later than at present, and no sooner than a predecessor's, so that the order stays valid."""
    entry, start = graph.nodes[node], shop.operations[node].old_start
    if start == NONE:
        start = max(route_arrival(graph, entry), graph.ends[entry.before])
    for other in (entry.before, entry.route_before):
        start = max(start, graph.nodes[other].start * (other < graph.void))
    for link in range(entry.first_part, entry.first_user):
        start = max(start, graph.nodes[graph.links[link]].start)
    return min(start, entry.start)


@kernel
def take_old_times(shop: ShopArrays, graph: Graph, prices: Prices) -> None:
    """Gives the whole order the old plan's starts and slack. Each window is timed again as it opens."""
    makespan = graph.state[0].past_makespan
    for node in graph.order:
        entry = graph.nodes[node]
        start = _old_start(shop, graph, node) if entry.option_count > 0 else entry.start
        if start < entry.start:
            entry.start = start
            graph.ends[node] = advance(shop, shop.options[entry.option].calendar, start, entry.duration)
        makespan = max(makespan, graph.ends[node])
    sort_by_start(graph, 0, len(graph.order))
    find_slack(shop, graph, prices, makespan)
