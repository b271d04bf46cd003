"""From genes to the graph, and back."""

from wattshop.engine.arrays import BETWEEN_OPERATIONS, FREE, Genes, ShopArrays
from wattshop.engine.decoder.genes import write_gene
from wattshop.engine.graph.editing import link, set_option, work_kwh
from wattshop.engine.graph.nodes import (
    FIXED_USE,
    TRIAL,
    Graph,
    head_of,
    route_arrival,
)
from wattshop.engine.graph.site_draw import add_past
from wattshop.engine.graph.window import late_start_saving
from wattshop.engine.jit import as_index, inlined, kernel, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.capacity import book, clear
from wattshop.engine.rules.flow import joins_loads
from wattshop.engine.rules.metering import NO_USE, Use, add, lump, operation_use, switched_on
from wattshop.engine.rules.pairs import changeover, transport


@inlined
def _reset(shop: ShopArrays, graph: Graph) -> None:
    """Leaves every machine empty, and every operation on its first option."""
    totals, state = graph.totals[TRIAL], graph.state[0]
    totals.assigned_kwh, totals.violation, totals.departures = 0.0, 0, 0
    state.low, state.high, totals.moment = 0, 0, 0.0
    for copy in range(graph.usage.copies):
        clear(graph.usage, copy)
    for node in range(graph.void):
        entry, detail, step = graph.nodes[node], graph.details[node], shop.operations[node]
        choice = shop.options[step.first_option]
        entry.option, entry.machine, entry.duration = step.first_option, choice.machine, choice.duration
        entry.before = entry.after = graph.void
        entry.setup, entry.hold, entry.transfer_kwh, entry.family = 0, 0, 0.0, step.family
        detail.kwh, detail.cost, detail.carbon, detail.violation, detail.departure = 0.0, 0.0, 0.0, 0, 0
        detail.open_until, detail.put_off_by, detail.ready = NONE, NONE, NEVER
        detail.moment = 0.0
        totals.assigned_kwh += work_kwh(shop, step.first_option)
        if step.fixed != FREE:
            entry.duration = step.fixed_end - step.fixed_start
            entry.start = detail.start = step.fixed_start
            graph.ends[node] = detail.end = step.fixed_end
    for machine in range(len(shop.machines)):
        head = head_of(graph, machine)
        tail, detail = as_index(head + 1), graph.details[head]
        graph.nodes[head].after, graph.nodes[tail].before = tail, head
        graph.nodes[head].family, graph.ends[head] = shop.machines[machine].initial_family, shop.rules.now
        detail.busy_until, detail.idle_from = 0, switched_on(shop)
        graph.details[tail].idle_from = graph.details[tail].busy_until = 0


@inlined
def _reset_extras(shop: ShopArrays, graph: Graph) -> None:
    totals, state = graph.totals[TRIAL], graph.state[0]
    totals.missed, totals.half_empty_kwh, totals.excess_kw, totals.lit_until = 0, 0.0, 0.0, 0
    totals.arrivals = 0
    state.new_load, state.first_pending, state.pending_end = len(graph.nodes), len(shop.bins), 0
    for entry in graph.bins:
        entry.kw = entry.rise_kw = entry.added_kw = 0.0
    for node in range(len(graph.extras)):
        extra, load = graph.extras[node], shop.operations[node].load if node < graph.void else NONE
        extra.load, extra.leader, extra.members, extra.carrier = node if load == NONE else load, node, 0, NONE
        extra.arrival = 0
        extra.least_end, extra.missed, extra.half_empty_kwh, extra.last_start = 0, 0, 0.0, NEVER


@inlined
def _leads(shop: ShopArrays, node: int) -> bool:
    """Of fixed work: a load's first member stands for all of it."""
    return shop.operations[node].load == NONE or shop.operations[node].load == node


@inlined
def _add_to_past(shop: ShopArrays, graph: Graph, node: int) -> Use:
    """Work that nothing can come before is summed up in its machine's head."""
    entry, step = graph.nodes[node], shop.operations[node]
    head, use = head_of(graph, entry.machine), NO_USE
    if entry.duration > 0 and _leads(shop, node):
        marker, detail = graph.nodes[head], graph.details[head]
        setup = changeover(shop, marker.family, node, entry.option)
        span = (step.fixed_start, step.fixed_end)
        if shop.bill.has_curve:
            add_past(shop, graph, entry.option, span, setup, detail.idle_from)
        use, detail.idle_from = operation_use(shop, entry.option, span, setup, detail.idle_from)
        detail.busy_until = max(detail.busy_until, step.fixed_end)
        graph.ends[head] = max(graph.ends[head], step.fixed_end)
        marker.family = marker.family if step.family == NONE else step.family
    return use


@inlined
def _load_fixed(shop: ShopArrays, graph: Graph) -> None:
    state, totals, use = graph.state[0], graph.totals[TRIAL], NO_USE
    state.past_makespan, state.past_tardiness, state.past_late_jobs, state.past_overrun = 0, 0.0, 0, 0.0
    for node in range(shop.rules.free_count, graph.void):
        entry, step = graph.nodes[node], shop.operations[node]
        if _leads(shop, node):
            book(shop, graph.usage, FIXED_USE, entry.option, (step.fixed_start, step.fixed_end), 1)
        state.past_makespan = max(state.past_makespan, step.fixed_end)
        if step.previous != NONE and graph.ends[step.previous] >= 0:
            kwh = transport(shop, graph.nodes[step.previous].machine, entry.machine)[1]
            use = add(use, lump(shop, kwh, graph.ends[step.previous]))
        if not step.lies_ahead:
            use = add(use, _add_to_past(shop, graph, node))
            state.past_tardiness += shop.jobs[entry.job].weight * max(0, step.fixed_end - entry.due)
            state.past_late_jobs += step.fixed_end > entry.due
            state.past_overrun += max(0, step.fixed_end - shop.jobs[entry.job].latest_end) * (
                step.following == NONE
            )
    totals.kwh, totals.cost, totals.carbon = use


@kernel
def load(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """`genes` are decoded and sorted by start. Fixed work that lies ahead goes in between them."""
    _reset(shop, graph)
    _reset_extras(shop, graph)
    _load_fixed(shop, graph)
    for gene in genes:
        set_option(shop, graph, gene.operation, gene.option)
        graph.nodes[gene.operation].hold = 0 if graph.state[0].is_simple else gene.hold
        if gene.load != NONE:
            graph.extras[gene.operation].load = gene.load
    taken, fixed = 0, shop.rules.free_count
    for position in range(len(graph.order)):
        while fixed < graph.void and not shop.operations[fixed].lies_ahead:
            fixed += 1
        if fixed == graph.void or (
            taken < len(genes) and genes[taken].start < shop.operations[fixed].fixed_start
        ):
            node, taken = as_index(genes[taken].operation), taken + 1
        else:
            node, fixed = as_index(fixed), fixed + 1
        graph.order[position], graph.nodes[node].position = node, position
        link(shop, graph, node, graph.nodes[as_index(head_of(graph, graph.nodes[node].machine) + 1)].before)


@kernel
def lift_overdue_holds(graph: Graph) -> bool:
    """Lifts each hold that keeps work past its bounds. True if there was one, and times are out of date."""
    lifted = False
    for node in graph.order:
        detail = graph.details[node]
        if detail.violation > 0 and detail.put_off_by != NONE and graph.nodes[detail.put_off_by].hold > 0:
            graph.nodes[detail.put_off_by].hold, lifted = 0, True
    return lifted


@inlined
def _is_held(shop: ShopArrays, graph: Graph, node: int) -> bool:
    entry = graph.nodes[node]
    if not shop.rules.is_extended:
        return entry.hold > max(route_arrival(graph, entry), int(graph.ends[entry.before]))
    extra = graph.extras[node]
    return entry.hold >= extra.wanted and entry.hold > graph.ends[graph.nodes[extra.leader].before]


@routine
def write_genes(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """With simple timing and metering, `late_start_saving` must be up to date."""
    state, count = graph.state[0], 0
    starts_late = state.is_simple and state.is_metered and shop.rules.idle == BETWEEN_OPERATIONS
    for node in graph.order:
        entry = graph.nodes[node]
        if entry.option_count == 0:
            continue
        gene, earlier = genes[count], graph.nodes[entry.before]
        write_gene(shop, gene, node, entry.option)
        gene.start, count = entry.start, count + 1
        if joins_loads(shop, entry.option):
            gene.load, gene.duration = graph.extras[node].leader, graph.extras[node].duration
        if starts_late:
            if entry.before > graph.void and shop.machines[entry.machine].idle_kw > 0:
                gene.hold = graph.late_starts[node] if graph.late_starts[node] > entry.start else 0
        elif entry.hold == shop.operations[node].old_start or _is_held(shop, graph, node):
            gene.hold = entry.hold
        elif entry.before < graph.void and earlier.option_count == 0 and earlier.start < entry.start:
            gene.hold = earlier.start  # or the decoder would put it ahead of the fixed work


@kernel
def save(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """The window is the whole order. Decoding the genes in their order gives the graph's schedule."""
    if graph.state[0].is_simple and graph.state[0].is_metered:
        late_start_saving(shop, graph)
    write_genes(shop, graph, genes)
