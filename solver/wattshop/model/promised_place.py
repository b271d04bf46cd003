"""How the plan of a promise travels to the replan that accepts it."""

from wattshop.model.fields import Id, InputModel, Number


class PromisedPlace(InputModel):
    """Where a promise has put one operation."""

    job: Id
    """The id of the job or, if that is split, of the lot."""
    operation: Id
    """The operation's id."""
    machine: Id
    """The machine's id."""
    start: Number
    """As a number of the problem's `time_unit`."""
    end: Number
    """Likewise."""
    option: Id | None = None
    """The option's id, if it has one."""
    assigned: dict[Id, Id] | None = None
    """The resource that supplies each skill that it needs."""
