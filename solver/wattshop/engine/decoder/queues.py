"""The priority queues of dispatching: one for the whole shop, and one in front of each machine."""

from dataclasses import dataclass

from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NONE, Table


@dataclass
class Event:
    key: float
    subject: int  # an operation or, numbered on from them, a machine


@dataclass
class Queued:
    """An option in its machine's queue, which is a skew heap."""

    key: float
    left: int
    right: int
    operation: int
    arrival: int
    slower: int  # than the operation's quickest option
    least_kwh: float  # of its options
    is_taken: bool  # kept in its first option; the others stay queued until they come up


@inlined
def _precedes(key: float, subject: int, other: Event) -> bool:
    return key < other.key or (key == other.key and subject < other.subject)


@routine
def push(heap: Table[Event], size: int, key: float, subject: int) -> int:
    """Returns the new size."""
    at = size
    while at > 0 and _precedes(key, subject, heap[(at - 1) // 2]):
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at].key, heap[at].subject = key, subject
    return size + 1


@inlined
def pop(heap: Table[Event], size: int) -> tuple[float, int]:
    """Removes the top; `size` is the size afterwards."""
    top, key, subject = (heap[0].key, heap[0].subject), heap[size].key, heap[size].subject
    at, child = 0, 1
    while child < size:
        if child + 1 < size and _precedes(heap[child + 1].key, heap[child + 1].subject, heap[child]):
            child += 1
        if _precedes(key, subject, heap[child]):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at].key, heap[at].subject = key, subject
    return top


@routine
def merge(queued: Table[Queued], one: int, other: int) -> int:
    """Joins two queues, given and returned by their first options."""
    if one == NONE or other == NONE:
        return max(one, other)
    if queued[other].key < queued[one].key:
        one, other = other, one
    first = one
    while other != NONE:
        rest, queued[one].right = queued[one].right, queued[one].left
        if rest == NONE or queued[other].key < queued[rest].key:
            rest, other = other, rest
        queued[one].left = one = rest
    return first
