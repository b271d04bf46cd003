"""Checks a problem together with its settings."""

from collections.abc import Iterator, Sequence

from wattshop.evaluator.pins import with_checked_pins
from wattshop.evaluator.rows import crews_of
from wattshop.model.faults import Fault, InputError, fault_of
from wattshop.model.objectives import OBJECTIVES, Objective, default_objectives
from wattshop.model.parse import under
from wattshop.model.problem import Problem
from wattshop.model.result import ScheduledOperation
from wattshop.model.settings import Settings
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop
from wattshop.validation.warnings import warnings_for


def objectives_for(problem: Problem, settings: Settings | None = None) -> list[Objective]:
    if settings and settings.objectives:
        return list(dict.fromkeys(settings.objectives))
    return default_objectives(problem)


def validate(
    problem: Problem, settings: Settings | None = None, *, problem_at: str = "", settings_at: str = ""
) -> list[str]:
    """The warnings, or InputError with every fault. Pointers begin with `problem_at` or `settings_at`."""
    return checked_shop(problem, settings, problem_at=problem_at, settings_at=settings_at)[1]


def checked_shop(
    problem: Problem,
    settings: Settings | None = None,
    *,
    problem_at: str = "",
    settings_at: str = "",
    old_plan: Sequence[ScheduledOperation] = (),
) -> tuple[Shop, list[str]]:
    """Like `validate`, and gives the resolved problem too. Pins keep their people of `old_plan` if free."""
    in_settings = under(settings_at, settings_faults(problem, settings)) if settings else []
    try:
        shop = resolve(problem)
    except InputError as error:
        raise InputError(under(problem_at, error.faults) + in_settings) from None
    shop, faults = with_checked_pins(shop, crews_of(shop, old_plan))
    if faults := under(problem_at, faults) + in_settings:
        raise InputError(faults)
    return shop, warnings_for(problem, shop, settings, objectives_for(problem, settings))


def settings_faults(problem: Problem, settings: Settings) -> Iterator[Fault]:
    """Settings that are well formed, but make no sense for this problem."""
    lacking = {
        name: f"`{name}` needs the problem to have {spec.requirement}"
        for name, spec in OBJECTIVES.items()
        if not spec.exists_in(problem)
    }
    for index, name in enumerate(settings.objectives or ()):
        if name in lacking:
            yield fault_of("missing", lacking[name], place="`objectives`", pointer=f"/objectives/{index}")
    for name, cause in lacking.items():
        if name in (settings.bounds or ()):
            yield fault_of("missing", cause, place="`bounds`", pointer=f"/bounds/{name}")
    if settings.weights is None:
        return
    objectives = objectives_for(problem, settings)
    for name, weight in settings.weights.items():
        if name not in objectives and (weight or name in lacking):
            listed = ", ".join(f"`{each}`" for each in objectives)
            cause = lacking.get(name, f"`{name}` is not among the objectives, which are {listed}")
            yield fault_of(
                "missing" if name in lacking else "conflict",
                cause,
                place="`weights`",
                pointer=f"/weights/{name}",
            )
    if not any(settings.weights.values()):
        yield fault_of("out_of_range", "at least one must be above 0", place="`weights`", pointer="/weights")
