"""What is known of work that has begun, beside its place: how much was reported, and what was planned."""

from typing import NamedTuple

from wattshop.model.orders import Assumed, WorkRecord
from wattshop.model.places import Path
from wattshop.shop.clock import Clock
from wattshop.shop.times import Times


class Record(NamedTuple):
    """A `WorkRecord` in milliseconds. Work that was simply given as actual has the empty one."""

    assumed: Assumed | None = None
    planned_machine: str | None = None
    planned_start: int | None = None
    standard_duration: int | None = None
    kwh: float | None = None
    kwh_at: int | None = None

    @property
    def has_start(self) -> bool:
        return self.assumed in (None, "end")

    @property
    def has_end(self) -> bool:
        return self.assumed in (None, "start")

    def as_of(self, now: int, end: int) -> "Record":
        """Work that runs past `now` has only an expected end, and only its energy so far."""
        if end <= now:
            return self
        assumed = assumed_times(self.has_start, False) if self.has_end else self.assumed
        is_undated = self.kwh is not None and self.kwh_at is None
        return self._replace(assumed=assumed, kwh_at=now if is_undated else self.kwh_at)

    def written(self, clock: Clock) -> WorkRecord | None:
        if self == Record():
            return None
        standard = self.standard_duration
        return WorkRecord.model_construct(
            assumed=self.assumed,
            planned_machine=self.planned_machine,
            planned_start=None if self.planned_start is None else clock.moment(self.planned_start),
            standard_duration=None if standard is None else standard / clock.unit_ms,
            kwh=self.kwh,
            kwh_at=None if self.kwh_at is None else clock.moment(self.kwh_at),
        )


def assumed_times(has_start: bool, has_end: bool) -> Assumed | None:
    """For work that some report names."""
    if has_start:
        return None if has_end else "end"
    return "start" if has_end else "times"


def read_record(given: WorkRecord | None, times: Times, path: Path) -> Record:
    if given is None:
        return Record()
    planned_start, kwh_at = (
        None if moment is None else times.moment(moment, (*path, name))
        for name, moment in (("planned_start", given.planned_start), ("kwh_at", given.kwh_at))
    )
    standard = given.standard_duration
    duration = None if standard is None else times.duration(standard, path, "standard_duration")
    return Record(given.assumed, given.planned_machine, planned_start, duration, given.kwh, kwh_at)
