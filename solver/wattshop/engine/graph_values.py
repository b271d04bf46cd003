"""Objective values and slack in the graph of a plain shop."""

from wattshop.engine.arrays import (
    BETWEEN_OPERATIONS,
    ENERGY,
    MAKESPAN,
    TARDINESS,
    WHOLE_SCHEDULE,
    Genes,
    ShopArrays,
)
from wattshop.engine.graph import Graph, last_node, ring, route_after, route_before, save
from wattshop.engine.jit import inlined
from wattshop.engine.metering import HOURS_PER_MS
from wattshop.engine.records import Floats, Integers


@inlined
def work_kwh(shop: ShopArrays, option: int) -> float:
    """What an option draws on top of its machine's idling, which counts whenever it is on."""
    choice = shop.options[option]
    return (choice.kw - shop.machines[choice.machine].idle_kw) * choice.duration * HOURS_PER_MS


@inlined
def change_in_kwh(shop: ShopArrays, graph: Graph, node: int, option: int) -> float:
    """Of work and transfers, were the node to take another option."""
    old, new = graph.nodes[node].machine, shop.options[option].machine
    earlier, later = graph.nodes[route_before(node)].machine, graph.nodes[route_after(node)].machine
    transfers = int(earlier == old) + int(later == old) - int(earlier == new) - int(later == new)
    return (
        work_kwh(shop, option)
        - work_kwh(shop, graph.nodes[node].option)
        + transfers * shop.rules.transfer_kwh
    )


@inlined
def assigned_kwh(shop: ShopArrays, graph: Graph) -> float:
    """Work and transfers: the part of the energy that the choice of options settles."""
    kwh = 0.0
    for node in graph.order:
        entry, later = graph.nodes[node], graph.nodes[route_after(node)]
        kwh += work_kwh(shop, entry.option)
        if later.option_count > 0 and later.machine != entry.machine:
            kwh += shop.rules.transfer_kwh
    return kwh


@inlined
def measure_graph(shop: ShopArrays, graph: Graph, assigned: float, values: Floats) -> None:
    """With every machine that has work on from time 0: see `late_start_saving`."""
    makespan, tardiness = 0, 0.0
    for job in range(len(shop.jobs)):
        end = graph.ends[last_node(shop, job)]
        makespan = max(makespan, end)
        tardiness += shop.jobs[job].weight * max(0, end - shop.jobs[job].due)
    draw = shop.rules.facility_kw * makespan
    for machine in range(len(shop.machines)):
        last_end = graph.ends[graph.nodes[ring(graph, machine)].before]
        draw += shop.machines[machine].idle_kw * (makespan if shop.rules.idle == WHOLE_SCHEDULE else last_end)
    values[MAKESPAN], values[TARDINESS], values[ENERGY] = makespan, tardiness, assigned + draw * HOURS_PER_MS


@inlined
def late_start_saving(shop: ShopArrays, graph: Graph, late: Integers) -> float:
    """The kWh saved by switching each machine on as late as its last end, due dates and the horizon allow."""
    if shop.rules.idle != BETWEEN_OPERATIONS:
        return 0.0
    nodes, horizon = graph.nodes, shop.rules.horizon
    for job in range(len(shop.jobs)):
        node = last_node(shop, job)
        late[route_after(node)] = max(graph.ends[node], shop.jobs[job].due)
    for machine in range(len(shop.machines)):
        marker = ring(graph, machine)
        late[marker] = graph.ends[nodes[marker].before]
    for node in graph.order[::-1]:
        latest_end = min(late[route_after(node)], late[nodes[node].after], max(graph.ends[node], horizon))
        late[node] = latest_end - nodes[node].duration
    saving = 0.0
    for machine in range(len(shop.machines)):
        saving += shop.machines[machine].idle_kw * late[nodes[ring(graph, machine)].after]
    return saving * HOURS_PER_MS


@inlined
def save_with_late_starts(shop: ShopArrays, graph: Graph, late: Integers, genes: Genes) -> None:
    """Only the switching on is put off: from then on, work is as early as it can be."""
    save(shop, graph, genes)
    for gene in genes:
        if shop.machines[gene.machine].idle_kw > 0:
            gene.hold = late[graph.nodes[ring(graph, gene.machine)].after]


@inlined
def find_slack(shop: ShopArrays, graph: Graph) -> None:
    """Sets each node's `tail` and `latest`."""
    nodes = graph.nodes
    for job in range(len(shop.jobs)):
        node = last_node(shop, job)
        nodes[route_after(node)].latest = max(graph.ends[node], shop.jobs[job].due)
    for node in graph.order[::-1]:
        entry = nodes[node]
        in_route, on_machine = nodes[route_after(node)], nodes[entry.after]
        entry.tail = max(in_route.tail, on_machine.tail) + entry.duration
        entry.latest = min(in_route.latest, on_machine.latest) - entry.duration
