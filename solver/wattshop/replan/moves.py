"""What differs between an old plan and a new one."""

from collections.abc import Sequence

from wattshop.model.result import Move, ScheduledOperation, Solution


def moves(previous: Sequence[ScheduledOperation], solution: Solution) -> list[Move]:
    """The operations still to come that have another machine, option or start. New ones are not moves."""
    before = {(row.job, row.operation): row for row in previous}
    return [
        Move(row.job, row.operation, old.machine, row.machine, old.start, row.start)
        for row in solution.operations
        if row.fixed != "actual"
        and (old := before.get((row.job, row.operation)))
        and (old.machine, old.option, old.start) != (row.machine, row.option, row.start)
    ]
