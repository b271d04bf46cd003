"""Values that change over time, as users write them."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from wattshop.model.codes import Code, CodedError
from wattshop.model.field_errors import stopping_validator
from wattshop.model.fields import (
    WHOLE,
    Amount,
    ClockTime,
    InputModel,
    Integer,
    Moment,
    Rate,
    Text,
)

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Month = Annotated[Integer, Field(ge=1, le=12), WHOLE]


class Step(InputModel):
    """A value that holds until the next step."""

    start: Moment
    """When the value takes effect."""
    value: Rate
    """In the unit of its series. A price or carbon value may be negative."""


class DailyStep(InputModel):
    """A value that holds until the next step, and repeats by the clock."""

    days: list[Day] | None = Field(default=None, min_length=1)
    """The days on which the step applies. On others the value before it holds. Default: every day."""
    months: list[Month] | None = Field(default=None, min_length=1)
    """The months in which the step applies, from 1 to 12. Every month needs some step. Default: all."""
    start: ClockTime
    """Clock time at which the value takes effect."""
    value: Rate
    """In the unit of its series. A price or carbon value may be negative."""


class Series(InputModel):
    """A value that changes over time. Give either `steps` or `daily`."""

    steps: list[Step] | None = Field(default=None, min_length=1)
    """Must cover time 0. The last value stays in force."""
    daily: list[DailyStep] | None = Field(default=None, min_length=1)
    """A pattern that repeats each day. Of steps with one start on one day, the last listed wins."""
    timezone: Text | None = None
    """IANA zone of the `daily` clock times, days and months, such as UTC for a tariff that ignores summer
    time. Default: the problem's."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.steps is None) == (self.daily is None):
            code: Code = "missing" if self.steps is None else "conflict"
            raise CodedError(code, "must have exactly one of `steps` and `daily`")
        return self


_AMOUNT = TypeAdapter(Amount, config=InputModel.model_config)


def amount_or(kind: type[Series]) -> Callable[[object], float | Series]:
    """Chooses the form first, or a fault would be reported once for each."""
    return lambda value: (
        stopping_validator(kind) if isinstance(value, dict | Series) else _AMOUNT
    ).validate_python(value)


AmountOrSeries = Annotated[Amount | Series, BeforeValidator(amount_or(Series))]
