"""Which operations keep their machine and order."""

from wattshop.replan.events.calendars import Owner
from wattshop.replan.events.history import History
from wattshop.replan.events.pins import Name

_MOST_NAMES = 5


def frozen_and_thawed(history: History) -> tuple[list[Name], list[Name]]:
    """The second are planned before `freeze_until` too, but the events keep them from running by then."""
    read, shop, until = history.events, history.shop, history.events.freeze_until
    if until is None:
        return [], []
    frozen, thawed, ms = list[Name](), list[Name](), shop.clock.ms
    put_off = {
        read.names.operations.get((pin.job, pin.operation), -2)
        for pin in read.events.pins
        if ms(pin.start) >= until
    }
    put_off |= {index for index, wait in read.reports.waits.items() if read.plan.end[index] + wait >= until}
    for index, step in enumerate(shop.operations):
        if read.plan.start[index] >= until or (index in history.executions and index not in history.cuts):
            continue
        planned, job = read.executions.planned(index), shop.jobs[step.job]
        owners = [
            Owner(False, planned.machine),
            *(Owner(True, n) for n, _ in read.executions.needs_of(index, planned)),
        ]
        outages = (span for owner in owners for span in read.calendars.outages.get(owner, ()))
        is_ruled_out = (
            any(start < planned.end and end >= until for start, end in outages)
            or read.releases.get(step.job, 0) >= until
            or (index - 1 in put_off and index - 1 in job.operations)
        )
        (thawed if is_ruled_out or index in read.reports.paused else frozen).append((job.id, step.id))
    if not frozen and not thawed:
        read.notes.no_effect(("freeze_until",), "no operation that is still to come is planned before it")
    if thawed:
        names = ", ".join(f"job {job} operation {step}" for job, step in thawed[:_MOST_NAMES])
        more = f" and {len(thawed) - _MOST_NAMES} more" if len(thawed) > _MOST_NAMES else ""
        read.notes.warn(f"the events rule out freezing these, and the steps that follow them: {names}{more}")
    return frozen, thawed
