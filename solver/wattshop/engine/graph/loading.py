"""From genes to the graph, and back."""

from wattshop.engine.arrays import ACTUAL, BETWEEN_OPERATIONS, Genes, ShopArrays
from wattshop.engine.graph.editing import link, set_option, work_kwh
from wattshop.engine.graph.nodes import Graph, head_of
from wattshop.engine.graph.window import late_start_saving
from wattshop.engine.jit import as_index, kernel, routine
from wattshop.engine.records import NONE
from wattshop.engine.schedule.genes import write_gene


@kernel
def load(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """`genes` are in an order that routes allow. Of fixed work, only the actual keeps a machine busy."""
    state = graph.state[0]
    state.low, state.high, state.assigned_kwh, state.past_makespan, state.past_tardiness = 0, 0, 0.0, 0, 0.0
    for machine in range(len(shop.machines)):
        head = head_of(graph, machine)
        graph.nodes[head].after, graph.nodes[as_index(head + 1)].before = head + 1, head
        graph.nodes[head].family, graph.ends[head] = shop.machines[machine].initial_family, shop.rules.now
    for node in range(graph.void):
        entry, step = graph.nodes[node], shop.operations[node]
        choice = shop.options[step.first_option]
        entry.option, entry.machine, entry.duration = step.first_option, choice.machine, choice.duration
        entry.before = entry.after = graph.void
        entry.setup, entry.transfer_kwh, entry.family = 0, 0.0, step.family
        state.assigned_kwh += work_kwh(shop, step.first_option)
        if node >= len(genes):
            entry.start, graph.ends[node], head = (
                step.fixed_start,
                step.fixed_end,
                head_of(graph, choice.machine),
            )
            state.past_makespan = max(state.past_makespan, step.fixed_end)
            state.past_tardiness += shop.jobs[entry.job].weight * max(0, step.fixed_end - entry.due)
            if step.fixed == ACTUAL:
                graph.ends[head] = max(graph.ends[head], step.fixed_end)
                graph.nodes[head].family = graph.nodes[head].family if step.family == NONE else step.family
    for gene in genes:
        set_option(shop, graph, gene.operation, gene.option)
    for position in range(len(genes)):
        node = as_index(genes[position].operation)
        graph.order[position], graph.nodes[node].position = node, position
        link(shop, graph, node, graph.nodes[as_index(head_of(graph, graph.nodes[node].machine) + 1)].before)


@routine
def write_genes(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """With metering, `late_start_saving` must be up to date."""
    starts_late = graph.state[0].is_metered and shop.rules.idle == BETWEEN_OPERATIONS
    for position, node in enumerate(graph.order):
        entry, gene = graph.nodes[node], genes[position]
        write_gene(shop, gene, node, entry.option)
        gene.start = entry.start
        if starts_late and entry.before > graph.void and shop.machines[entry.machine].idle_kw > 0:
            gene.hold = graph.late_starts[node] if graph.late_starts[node] > entry.start else 0


@kernel
def save(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """The window is the whole order."""
    if graph.state[0].is_metered:
        late_start_saving(shop, graph)
    write_genes(shop, graph, genes)
