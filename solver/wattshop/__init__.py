"""Energy-aware production scheduling. The names below are the public Python API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wattshop.model.faults import Fault, InputError
    from wattshop.model.problem import Problem
    from wattshop.model.promise import Promise
    from wattshop.model.result import Progress, Result, Solution
    from wattshop.model.settings import Settings
    from wattshop.replan.events.model import Events
    from wattshop.replan.promise_request import PromiseRequest
    from wattshop.solving.promise import promise
    from wattshop.solving.reschedule import reschedule
    from wattshop.solving.solve import solve

__all__ = [
    "Events", "Fault", "InputError", "Problem", "Progress", "Promise", "PromiseRequest", "Result", "Settings",
    "Solution", "promise", "reschedule", "solve",
]  # fmt: skip

_MODULES = (
    "model.faults", "model.problem", "model.settings", "model.result", "model.promise", "replan.events.model",
    "replan.promise_request", "solving.solve", "solving.reschedule", "solving.promise",
)  # fmt: skip


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the API server and the command's --help never import numba.
    if name in __all__:
        for path in _MODULES:
            if hasattr(module := import_module(f"wattshop.{path}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'wattshop' has no attribute {name!r}")
