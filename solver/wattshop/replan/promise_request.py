"""The question when new jobs could be done, as users write it."""

from pydantic import Field

from wattshop.model.fields import InputModel, Moment
from wattshop.model.orders import Job
from wattshop.replan.events.model import Events


class PromiseRequest(InputModel):
    """New jobs, of which to ask when they could be done."""

    now: Moment | None = None
    """The present. Work that was planned before it counts as done. Default: that of `events`, with which it
    must agree, or else the plan's own `now`."""
    jobs: list[Job] = Field(min_length=1)
    """As in a problem. Their `release` defaults to `now`. The earliest `due` is served first."""
    events: Events | None = None
    """News that the plan does not have yet. The jobs are fitted into its preview, and `accept` holds both."""
