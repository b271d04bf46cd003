"""Start times after a change, and keeping or undoing them.

Adding up the rest of the window is quicker than finding out which nodes have moved.
"""

from wattshop.engine.graph.nodes import Graph, route_arrival
from wattshop.engine.jit import as_index, inlined, routine


@routine
def time_trial(graph: Graph) -> None:
    """Sets `Graph.ends`."""
    state = graph.state[0]
    for position in range(as_index(state.first), as_index(state.high)):
        node = graph.order[position]
        entry = graph.nodes[node]
        graph.old_ends[position] = graph.ends[node]
        start = max(route_arrival(graph, entry), graph.ends[entry.before] + entry.setup)
        graph.ends[node] = start + entry.duration
    state.stop = state.high


@inlined
def undo_times(graph: Graph) -> None:
    """Comes before the order and the lists are put back."""
    for position in range(as_index(graph.state[0].first), as_index(graph.state[0].stop)):
        graph.ends[graph.order[position]] = graph.old_ends[position]


@inlined
def keep_trial(graph: Graph) -> None:
    for position in range(as_index(graph.state[0].first), as_index(graph.state[0].high)):
        node = graph.kept_order[position] = graph.order[position]
        graph.nodes[node].start = graph.ends[node] - graph.nodes[node].duration
