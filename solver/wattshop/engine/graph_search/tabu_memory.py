"""What tabu search may not undo for a while, and its scratch space."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import OBJECTIVE_COUNT, ShopArrays
from wattshop.engine.graph.nodes import Graph
from wattshop.engine.graph_search.proposal import Placing, Proposal
from wattshop.engine.jit import inlined
from wattshop.engine.records import Floats, Index, Integers, Table, empty_table
from wattshop.engine.references import by_reference

_ARC_BITS = 14
LONGEST_JUMP = 24  # within a block; estimating a jump costs its length


@dataclass
class Pick:
    """The best move seen in this iteration. A forbidden one ranks behind all others."""

    node: Index
    option: Index
    before: Index
    rank: float
    ties: int


@by_reference
class Memory(NamedTuple):
    option_until: Integers  # the iteration until which an option may not be taken again
    arc_until: Integers  # likewise for one node preceding another, by a hash of the two
    path: Integers
    starts: Integers
    setups: Integers
    picks: Table[Pick]
    proposal: Proposal
    values: Floats


def new_memory(shop: ShopArrays) -> Memory:
    starts, setups = np.zeros((2, LONGEST_JUMP + 1), np.int64)
    return Memory(
        np.zeros(len(shop.options), np.int64),
        np.zeros(1 << _ARC_BITS, np.int64),
        np.zeros(len(shop.operations), np.uint32),
        starts,
        setups,
        empty_table(Pick, 1),
        empty_table(Placing, 1),
        np.zeros(OBJECTIVE_COUNT),
    )


@inlined
def arc_slot(first: int, second: int) -> int:
    return (int(first) * 40503 + int(second)) & ((1 << _ARC_BITS) - 1)


@inlined
def forbid_return(graph: Graph, memory: Memory, pick: Pick, until: int, option_until: int) -> None:
    nodes, entry = graph.nodes, graph.nodes[pick.node]
    if pick.option != entry.option:
        memory.option_until[entry.option] = option_until
        return
    later, passed = nodes[pick.before].position > entry.position, pick.node
    while (passed if later else nodes[passed].before) != pick.before:
        passed = nodes[passed].after if later else nodes[passed].before
        memory.arc_until[arc_slot(pick.node, passed) if later else arc_slot(passed, pick.node)] = until


@inlined
def forbid_cycle(memory: Memory, pick: Pick, graph: Graph, until: int) -> None:
    """Only an assembly can close a cycle that the quick tests miss."""
    memory.option_until[pick.option] = until
    after = graph.nodes[pick.before].after
    memory.arc_until[arc_slot(pick.before, pick.node)] = memory.arc_until[arc_slot(pick.node, after)] = until
