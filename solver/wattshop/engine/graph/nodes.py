"""The graph's tables.

Node k is operation k. Each machine's nodes form a list between a head and a tail marker, and one more
marker, `void`, stands in wherever a node has no neighbour. An operation that takes no time is in no list.
Waits, transport and changeovers are lags on the arcs. `order` holds the free operations, so
that every arc points forward.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import FREE, ShopArrays
from wattshop.engine.jit import as_index, inlined
from wattshop.engine.records import NEVER, NONE, Count, Index, Integers, Table, empty_table
from wattshop.engine.references import by_reference

NO_MACHINE = 2**32 - 1


@dataclass
class Node:
    """The fields are in the order of how often they are read."""

    duration: int
    setup: int
    lag_before: int  # from the end of `route_before`
    earliest: int  # its release
    before: Index  # on its machine
    after: Index
    route_before: Index
    route_after: Index
    position: Count  # in `Graph.order`; -1 ahead of it, and its length behind it
    option: Index
    machine: Index
    has_links: bool
    dragged: bool

    start: int
    lag_after: int  # to its route successors
    tail: int  # the longest path from its start to the makespan
    latest: int  # the last start that makes no job later than it is, or than it is due
    due: int  # NEVER but for a job's last step
    margin: int  # how long before the makespan it is to end
    urgency: float  # the score of starting a millisecond later
    option_count: Count  # 0 for a marker or fixed work, which no move takes
    job: Index

    route_urgency: float  # the part of `urgency` that its route successors pass back
    machine_urgency: float  # what it passes back on its machine
    transfer_kwh: float  # of bringing the job here
    first_option: Count
    family: Count  # what its machine is set up for afterwards
    # An assembly has more route arcs: `Graph.links[first_part:first_user]` lead in, the rest lead out.
    first_part: Count
    first_user: Count
    links_end: Count


@dataclass
class Place:
    """A position in the best order that tabu search has seen."""

    best_node: Index
    best_option: Index


@dataclass
class Edge:
    """A machine's nodes next to the window."""

    entry: Index
    exit: Index
    cursor: Index


@dataclass
class Exit:
    """A job's end, or a route arc that leaves the window."""

    node: Index
    is_arc: bool
    tail: int
    due: int
    weight: float
    urgency: float


@dataclass
class State:
    low: Count  # the window is `order[low:high]`
    high: Count
    exit_count: int
    is_metered: bool
    past_makespan: int
    past_tardiness: float
    assigned_kwh: float  # what options and sequences settle, with the machines' idling left out
    # Of the move on trial:
    kept_kwh: float
    stamp: int
    first: Count  # the positions that it touches
    last: int
    stop: Count  # where timing ended


@by_reference
class Graph(NamedTuple):
    nodes: Table[Node]
    ends: Integers
    late_starts: Integers
    order: Integers
    kept_order: Integers  # as it was before the move on trial
    old_ends: Integers  # likewise, by position
    spare: Integers
    links: Integers
    places: Table[Place]
    edges: Table[Edge]
    exits: Table[Exit]
    state: Table[State]
    void: int


def new_graph(shop: ShopArrays) -> Graph:
    steps, jobs = shop.operations, shop.jobs
    void, machines = len(steps), len(shop.machines)
    nodes = empty_table(Node, void + 1 + 2 * machines)
    for column in ("before", "after", "route_before", "route_after"):
        nodes[column][:] = void
    for column, value in (("due", NEVER), ("latest", NEVER), ("position", NONE), ("machine", NO_MACHINE)):
        nodes[column][:] = value
    nodes["machine"][void + 1 :] = np.repeat(np.arange(machines), 2)
    is_free = steps["fixed"] == FREE
    own = nodes[:void]
    own["earliest"][:], own["job"][:] = steps["release"], steps["job"]
    own["first_option"][:], own["option_count"][:] = steps["first_option"], steps["option_count"] * is_free
    own["due"][jobs["last"]] = jobs["due"]
    # Fixed work waits for nothing, so no arc leads into it.
    later = np.flatnonzero(is_free & (steps["previous"] != NONE))
    own["route_before"][later], own["route_after"][steps["previous"][later]] = steps["previous"][later], later
    links = _link_assemblies(shop, nodes)
    own["lag_after"][:] = steps["wait_after"] * (own["route_after"] != void)
    own["lag_before"][:] = nodes["lag_after"][own["route_before"]]
    size = shop.rules.free_count
    nodes["position"][void + 2 :: 2] = size
    return Graph(
        nodes=nodes,
        ends=np.zeros(len(nodes), np.int64),
        late_starts=np.zeros(len(nodes), np.int64),
        order=np.zeros(size, np.uint32),
        kept_order=np.zeros(size, np.uint32),
        old_ends=np.zeros(size, np.int64),
        spare=np.zeros(size, np.uint32),
        links=np.array(links, np.uint32),
        places=empty_table(Place, size),
        edges=empty_table(Edge, machines),
        exits=empty_table(Exit, 2 * size + len(links)),
        state=empty_table(State, 1),
        void=void,
    )


def _link_assemblies(shop: ShopArrays, nodes: Table[Node]) -> list[int]:
    """A node's first arc each way is a route arc like any other. Only further ones become links."""
    parts: dict[int, list[int]] = {}
    users: dict[int, list[int]] = {}
    jobs = shop.jobs
    for job in np.flatnonzero(jobs["first_part"] < jobs["first_user"]):
        first = int(jobs["first_free"][job])
        parts[first] = jobs["last"][shop.links[jobs["first_part"][job] : jobs["first_user"][job]]].tolist()
        for last in parts[first]:
            users.setdefault(last, []).append(first)
    links: list[int] = []
    for node in sorted({*parts, *users}):
        for arcs, column, bound in (
            (parts, "route_before", "first_part"),
            (users, "route_after", "first_user"),
        ):
            nodes[bound][node] = len(links)
            if node in arcs:
                nodes[column][node] = arcs[node][0]
                links += arcs[node][1:]
        nodes["links_end"][node] = len(links)
        nodes["has_links"][node] = len(links) > nodes["first_part"][node]
    return links


@inlined
def head_of(graph: Graph, machine: int) -> int:
    return as_index(graph.void + 1 + 2 * machine)


@inlined
def in_window(graph: Graph, node: int) -> bool:
    return graph.state[0].low <= graph.nodes[node].position < graph.state[0].high


@inlined
def route_arrival(graph: Graph, entry: Node) -> int:
    """When the job can be at the node's machine. For steps that overlap, it is an estimate."""
    arrival = max(entry.earliest, graph.ends[entry.route_before] + entry.lag_before)
    if entry.has_links:
        for link in range(entry.first_part, entry.first_user):
            part = graph.links[link]
            arrival = max(arrival, graph.ends[part] + graph.nodes[part].lag_after)
    return int(arrival)


@inlined
def last_to_arrive(graph: Graph, entry: Node) -> int:
    """Of the node's route predecessors."""
    node, arrival = entry.route_before, graph.ends[entry.route_before] + entry.lag_before
    if entry.has_links:
        for link in range(entry.first_part, entry.first_user):
            part = graph.links[link]
            if graph.ends[part] + graph.nodes[part].lag_after > arrival:
                node, arrival = part, graph.ends[part] + graph.nodes[part].lag_after
    return node


@inlined
def route_tail(graph: Graph, entry: Node) -> int:
    """The longest path from the node's end through its route successors."""
    tail = graph.nodes[entry.route_after].tail
    if entry.has_links:
        for link in range(entry.first_user, entry.links_end):
            tail = max(tail, graph.nodes[graph.links[link]].tail)
    return max(tail + entry.lag_after, entry.margin)


@inlined
def route_deadline(graph: Graph, node: int) -> int:
    """The last end at which its own job, and those that wait for it, are no later than now or than due."""
    entry = graph.nodes[node]
    latest = graph.nodes[entry.route_after].latest
    if entry.has_links:
        for link in range(entry.first_user, entry.links_end):
            latest = min(latest, graph.nodes[graph.links[link]].latest)
    return int(min(latest - entry.lag_after, max(entry.due, graph.ends[node])))
