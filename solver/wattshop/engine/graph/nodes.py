"""The graph's tables.

Node k is operation k. Each machine's nodes form a list between a head and a tail marker, and one more
marker, `void`, stands in wherever a node has no neighbour. An operation that takes no time is in no list.
Waits, transport and changeovers are lags on the arcs. `order` holds the nodes that lie in the future, so
that every arc points forward; where operations compete for a resource, the earlier in it is served first.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import FREE, ShopArrays
from wattshop.engine.jit import as_index, inlined
from wattshop.engine.records import NEVER, NONE, Count, Index, Integers, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.rules.capacity import Usage, new_usage
from wattshop.engine.rules.power_curve import Curve, new_curve

# The copies of each resource's profile: fixed work alone, the accepted schedule, and the move on trial.
FIXED_USE, KEPT_USE, TRIAL_USE = range(3)
TRIAL, KEPT = range(2)  # the rows of `Graph.totals`
NO_MACHINE = 2**32 - 1


@dataclass
class Node:
    """The fields are in the order of how often they are read, and each group fills one cache line."""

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

    hold: int
    stamp: int  # equals `State.stamp` if this trial must time it again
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
class Detail:
    """What timing under all rules knows of a node."""

    node: Index
    put_off_by: Count  # the node whose hold it waits for, directly or down a chain
    start: int
    end: int
    ready: int  # when it could start if no resource were short
    busy_until: int  # of its machine, since reported operations may overlap
    idle_from: int
    open_from: int  # the open stretch that it was last in
    open_until: int
    kwh: float  # of its transfer, the gap before it, its setup and its work
    cost: float
    carbon: float
    moment: float  # its duration times its middle, if it needs a resource
    violation: int  # how far it pushes fixed work, or is put off past the horizon
    departure: int


@dataclass
class Extra:
    """What a node has besides in an extended shop. A load is a row of neighbours with one `load`."""

    load: int
    leader: Count  # the first of its load, or itself. Only a leader draws power and takes resources
    members: Count  # how many of its load follow it
    carrier: Count  # the option that a leader runs on; else NONE
    awaited: Count  # of a leader: the member that arrives last
    duration: int  # of its load
    filled: int  # likewise
    setup: int
    books_from: int  # its start or, if that takes setters, its setup's
    wanted: int  # the first start that arrivals, holds and maximum waits allow
    least_end: int  # or the next step would wait too long
    idle_before: int  # where the gap before it began when it was metered
    arrival: int  # on a batch machine; else 0
    missed: int  # how much too long it waits after reported work
    half_empty_kwh: float  # most for a load that is half full
    last_start: int  # that takes no job further past its `latest_end`
    logged_in: int  # the trial
    logged_at: Count
    rewinds: Count  # how often that trial went back to it


@dataclass
class BinDraw:
    """The plant's mean draw in a bin, and the changes that are yet to be added to it."""

    kw: float
    old_kw: float
    added_kw: float  # to this bin alone
    rise_kw: float  # from this bin on


@dataclass
class Totals:
    """Sums over the nodes."""

    assigned_kwh: float  # what options and sequences settle, with the machines' idling left out
    kwh: float
    cost: float
    carbon: float
    moment: float
    violation: int
    departures: int
    missed: int
    arrivals: int
    half_empty_kwh: float
    excess_kw: float  # stands in for the peak demand: see `site_draw`
    lit_until: int  # the makespan that the bins have the facility's draw for


@dataclass
class Place:
    """What is known of a position in the order."""

    best_node: Index
    best_option: Index
    ends_until: int  # the latest end up to here
    ready_from: int  # the earliest moment from which a node from here on waits for a resource


@dataclass
class Edge:
    """A machine's nodes next to the window."""

    entry: Index
    exit: Index
    cursor: Index
    exit_has_gap: bool


@dataclass
class Exit:
    """A job's end, or a route arc that leaves the window."""

    node: Index
    is_arc: bool
    start: int  # of the node that an arc leads to
    tail: int
    due: int
    latest_end: int
    weight: float
    urgency: float


@dataclass
class State:
    low: Count  # the window is `order[low:high]`
    high: Count
    floor: int  # in it, nothing takes a resource before this
    ceiling: int  # and fixed work after this is not seen
    exit_count: int
    is_simple: bool  # times are longest paths, and energy is a closed formula
    is_metered: bool
    past_makespan: int
    past_tardiness: float
    past_late_jobs: int
    past_overrun: float
    new_load: int  # no node has had this one yet
    # A bin's draw from the grid counts `per_cap` for each kW above `cap_kw`, and likewise above `wall_kw`.
    cap_kw: float
    per_cap: float
    wall_kw: float
    per_wall: float
    paid_kw: float  # the peak that costs nothing
    # The bins that have changes to come, and those that the move on trial has changed.
    first_pending: int
    pending_end: int
    first_changed: int
    changed_end: int
    # Of the move on trial:
    stamp: int
    first: Count  # the positions that it touches
    last: int
    stop: Count  # where timing ended
    logged: Count
    disturbed_until: int  # resource use is the same from here on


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
    details: Table[Detail]
    log: Table[Detail]
    has_changed: Integers  # for each entry of the log, whether its node must be metered again
    places: Table[Place]
    edges: Table[Edge]
    exits: Table[Exit]
    totals: Table[Totals]
    state: Table[State]
    usage: Usage
    extras: Table[Extra]
    extra_log: Table[Extra]
    curve: Curve
    bins: Table[BinDraw]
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
    size = int(np.count_nonzero(is_free | steps["lies_ahead"]))
    nodes["position"][void + 2 :: 2] = size
    details = empty_table(Detail, len(nodes))
    details["node"][:], details["put_off_by"][:] = np.arange(len(nodes)), NONE
    return Graph(
        nodes=nodes,
        ends=np.zeros(len(nodes), np.int64),
        late_starts=np.zeros(len(nodes), np.int64),
        order=np.zeros(size, np.uint32),
        kept_order=np.zeros(size, np.uint32),
        old_ends=np.zeros(size, np.int64),
        spare=np.zeros(size, np.uint32),
        links=np.array(links, np.uint32),
        details=details,
        log=empty_table(Detail, size + machines),
        has_changed=np.zeros(size + machines, np.uint32),
        places=empty_table(Place, size),
        edges=empty_table(Edge, machines),
        exits=empty_table(Exit, 2 * size + len(links)),
        totals=empty_table(Totals, 2),
        state=empty_table(State, 1),
        usage=new_usage(shop, 3),
        extras=empty_table(Extra, len(nodes) * shop.rules.is_extended),
        extra_log=empty_table(Extra, (size + machines) * shop.rules.is_extended),
        curve=new_curve(shop),
        bins=empty_table(BinDraw, len(shop.bins) + 1),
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
def waits_for_resource(shop: ShopArrays, graph: Graph, node: int) -> bool:
    taken_from = graph.extras[node].books_from if shop.rules.is_extended else graph.nodes[node].start
    return graph.details[node].ready < taken_from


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
