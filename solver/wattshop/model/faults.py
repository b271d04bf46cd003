"""What is wrong with an input, and where."""

from collections.abc import Iterable
from typing import Literal

from wattshop.model.fields import OutputModel

RuleKind = Literal[
    "missing", "unknown", "duplicate", "option", "duration", "release", "now", "route", "after",
    "overlap", "setup", "closed", "capacity", "power_limit", "pinned", "actual", "load", "max_wait", "skill",
]  # fmt: skip


class Fault(OutputModel):
    message: str
    """The place in words, then the cause: "job WO-1041, operation 10: machine 'lath' is not defined"."""
    pointer: str | None = None
    """JSON Pointer to the place in the document that was given."""
    rule: RuleKind | None = None
    """For a fault in a schedule, the kind of rule that it breaks."""
    job: str | None = None
    operation: str | None = None
    machine: str | None = None
    resource: str | None = None
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    """The row or line of the file, counted from 1."""
    settled_by: str | None = None
    """The import option that settles what the file leaves open, such as `date_order`."""
    choices: list[str] | None = None
    """The values that option can take here, where they can be listed."""


class InputError(ValueError):
    """Input that cannot be used, with every fault found in it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(fault.message for fault in self.faults)
