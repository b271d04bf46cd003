"""A plain shop's schedule as a disjunctive graph: the fast case, where a move costs a pass of additions.

Nodes are laid out job by job with a marker between jobs, so `node - 1` and `node + 1` are a node's
neighbours in its route. A marker ends at the next job's release and holds the last job's deadline.
Each machine's nodes form a ring through one more marker, which ends at time 0.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.decoding import write_gene
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, Count, Index, Integers, Table, empty_table

_NO_MACHINE = 2**32 - 1


@dataclass
class Node:
    duration: int
    tail: int  # the longest path from its start to the makespan
    latest: int  # the last start that makes no job later than it is, or than it is due
    before: Index
    after: Index
    position: Count  # in `Graph.order`
    operation: Index
    option: Index
    machine: Index
    first_option: Count
    option_count: Count
    job: Index
    dragged: bool


class Graph(NamedTuple):
    nodes: Table[Node]
    ends: Integers
    order: Integers  # the operations' nodes; every arc points forward in it
    spare: Integers
    first_ring: int  # the marker of machine 0


def new_graph(shop: ShopArrays) -> Graph:
    steps, count = shop.operations, len(shop.operations)
    first_ring = count + len(shop.jobs) + 1
    nodes = empty_table(Node, first_ring + len(shop.machines))
    numbers = np.arange(count) + steps["job"] + 1
    nodes["machine"][:], nodes["latest"][:] = _NO_MACHINE, NEVER
    nodes["operation"][numbers] = np.arange(count)
    for column in ("first_option", "option_count", "job"):
        nodes[column][numbers] = steps[column]
    ends = np.zeros(len(nodes), np.int64)
    ends[numbers - 1] = steps["release"]
    return Graph(nodes, ends, np.zeros(count, np.uint32), np.zeros(count, np.uint32), first_ring)


@inlined
def as_node(number: int) -> int:
    node: int = np.uint32(number)  # type: ignore[assignment]
    return node


@inlined
def route_before(node: int) -> int:
    return as_node(node - 1)


@inlined
def route_after(node: int) -> int:
    return as_node(node + 1)


@inlined
def ring(graph: Graph, machine: int) -> int:
    return as_node(graph.first_ring + machine)


@inlined
def last_node(shop: ShopArrays, job: int) -> int:
    return as_node(shop.jobs[job].last + 1 + job)


@inlined
def start_of(graph: Graph, node: int) -> int:
    return int(graph.ends[node] - graph.nodes[node].duration)


@inlined
def _link(shop: ShopArrays, graph: Graph, node: int, option: int, before: int) -> None:
    entry, after = graph.nodes[node], graph.nodes[before].after
    entry.option, entry.machine, entry.duration = (
        option,
        shop.options[option].machine,
        shop.options[option].duration,
    )
    entry.before, entry.after = before, after
    graph.nodes[before].after = graph.nodes[after].before = node


@routine
def load(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    """Each machine takes its operations in the order of the genes."""
    for machine in range(len(shop.machines)):
        marker = ring(graph, machine)
        graph.nodes[marker].before = graph.nodes[marker].after = marker
    for position in range(len(genes)):
        gene = genes[position]
        node = as_node(gene.operation + 1 + gene.job)
        graph.order[position], graph.nodes[node].position = node, position
        _link(shop, graph, node, gene.option, graph.nodes[ring(graph, gene.machine)].before)
    find_ends(graph, 0)


@inlined
def save(shop: ShopArrays, graph: Graph, genes: Genes) -> None:
    for position in range(len(genes)):
        node = graph.nodes[graph.order[position]]
        write_gene(shop, genes[position], node.operation, node.option)


@inlined
def find_ends(graph: Graph, first_position: int) -> None:
    """Every operation as early as it can be."""
    for node in graph.order[first_position:]:
        entry = graph.nodes[node]
        graph.ends[node] = max(graph.ends[route_before(node)], graph.ends[entry.before]) + entry.duration


@inlined
def sort_by_start(graph: Graph) -> None:
    """Keeps moves local in the order, and neighbours in it independent, which the processor rewards."""
    for position in range(1, len(graph.order)):
        node, at = graph.order[position], position
        start = start_of(graph, node)
        while at > 0 and start_of(graph, graph.order[at - 1]) > start:
            graph.order[at] = graph.order[at - 1]
            graph.nodes[graph.order[at]].position = at
            at -= 1
        graph.order[at], graph.nodes[node].position = node, at


@inlined
def _drag(graph: Graph, node: int, past: int, step: int) -> bool:
    """Takes `node`, and all that must stay on its far side, past another in the order. False on a cycle."""
    nodes, free, count = graph.nodes, int(graph.nodes[node].position), 0
    for position in range(free, nodes[past].position + step, step):
        current = graph.order[position]
        entry = nodes[current]
        neighbour = entry.before if step > 0 else entry.after
        dragged = (current == node) | nodes[as_node(current - step)].dragged | nodes[neighbour].dragged
        # Both places are written and one is kept, as a branch here could not be predicted.
        entry.dragged, entry.position = dragged, free
        graph.spare[count] = graph.order[free] = current
        count += dragged
        free += step * (not dragged)
    acyclic = not nodes[past].dragged
    for current in graph.spare[:count]:
        nodes[current].dragged, nodes[current].position = False, free
        graph.order[free] = current
        free += step
    return acyclic


@inlined
def move(shop: ShopArrays, graph: Graph, node: int, option: int, before: int) -> int:
    """Puts `node` behind `before`, and returns the first position whose end may change.

    A negative one means a cycle, which moving the node back undoes.
    """
    nodes, entry = graph.nodes, graph.nodes[node]
    nodes[entry.before].after, nodes[entry.after].before = entry.after, entry.before
    _link(shop, graph, node, option, before)
    first = int(entry.position)
    if before < graph.first_ring and nodes[before].position > first:
        return first if _drag(graph, node, before, 1) else -1
    if entry.after < graph.first_ring and nodes[entry.after].position < first:
        first = nodes[entry.after].position
        return first if _drag(graph, node, entry.after, -1) else -1
    return first
