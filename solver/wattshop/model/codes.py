"""The kinds of fault. A code keeps its meaning, and docs/api.md lists them all."""

from typing import Literal

Code = Literal[
    # Of one value.
    "missing",  # required, but absent or empty
    "unknown_field",
    "wrong_type",  # such as text for a number, or for a time
    "not_a_choice",  # none of the fixed values that the field takes
    "out_of_range",
    "undefined",  # names something that does not exist
    # Of values together.
    "duplicate",
    "wrong_order",  # a time lies before one that it must follow, or the reverse
    "conflict",  # contradicts, or cannot be given with, something else
    "not_covered",  # a series or a file leaves out a time that is needed
    "impossible",  # well formed, but no plan can meet it
    "broken_rule",  # of a given schedule; `rule` says which
    # Of files and bodies.
    "unreadable",
    "ambiguous",
    "unwritable",
    "too_large",  # past a limit of the server or of a format
    "more",  # stands for faults that are not listed
    # Of a request as a whole.
    "invalid",  # has the faults that are listed
    "unauthorized",
    "forbidden",
    "not_found",
    "wrong_method",
    "wrong_state",
    "queue_full",
    "unavailable",
    "internal",
]


class CodedError(ValueError):
    """What a model's validator raises, so that its fault gets a code. See `fault_of` for `advice`."""

    def __init__(self, code: Code, cause: str, advice: str = "") -> None:
        super().__init__(code, cause, advice)
        self.code, self.cause, self.advice = code, cause, advice

    def __str__(self) -> str:
        return self.cause + self.advice
