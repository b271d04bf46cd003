"""What counts as a change to an old plan."""

LONGEST_SHIFT = 15 * 60_000  # in milliseconds; an operation that starts further from its old start is changed
SHIFTS_A_CHANGE = 8  # this many smaller shifts must pay as much as one change, or work would wander for free
