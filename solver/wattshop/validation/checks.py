"""Everything that can be refused, or warned about, before a run is queued."""

from collections.abc import Iterator

from wattshop.evaluator.pins import pin_faults
from wattshop.model.faults import Fault, InputError
from wattshop.model.parse import under
from wattshop.model.problem import Problem
from wattshop.model.settings import Algorithm, Objective, Settings
from wattshop.model.suggestions import Suggestions
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop

_MOST_NAMES = 5
_BREEDERS: tuple[Algorithm, ...] = ("ct-nsga2", "nsga2", "moead")
_USED_BY: dict[str, tuple[Algorithm, ...]] = {
    "population": ("ct-nsga2-plus", *_BREEDERS),
    "crossover_rate": _BREEDERS,
    "mutation_rate": _BREEDERS,
    "sparsity_radius": ("ct-nsga2-plus", "ct-nsga2"),
    "neighbourhood_search": ("ct-nsga2",),
}


def objectives_for(problem: Problem, settings: Settings | None = None) -> list[Objective]:
    if settings and settings.objectives:
        return list(dict.fromkeys(settings.objectives))
    return ["makespan", "tardiness", "cost" if problem.energy.price else "energy_kwh"]


def validate(
    problem: Problem, settings: Settings | None = None, *, problem_at: str = "", settings_at: str = ""
) -> list[str]:
    """The warnings, or InputError with every fault. Pointers begin with `problem_at` or `settings_at`."""
    return checked_shop(problem, settings, problem_at=problem_at, settings_at=settings_at)[1]


def checked_shop(
    problem: Problem, settings: Settings | None = None, *, problem_at: str = "", settings_at: str = ""
) -> tuple[Shop, list[str]]:
    """Like `validate`, and gives the resolved problem too."""
    misfits = under(settings_at, _misfits(problem, settings)) if settings else []
    try:
        shop = resolve(problem)
    except InputError as error:
        raise InputError(under(problem_at, error.faults) + misfits) from None
    if faults := under(problem_at, pin_faults(shop)) + misfits:
        raise InputError(faults)
    idle_settings = _idle_settings(settings) if settings else ()
    return shop, [*_doubts(shop, objectives_for(problem, settings)), *_family_doubts(shop), *idle_settings]


def _misfits(problem: Problem, settings: Settings) -> Iterator[Fault]:
    """Settings that are well formed, but make no sense for this problem."""
    lacking = {
        name: f"{name!r} needs the problem to have `energy.{series}`"
        for name, series in (("cost", "price"), ("carbon_kg", "carbon"))
        if getattr(problem.energy, series) is None
    }
    for index, name in enumerate(settings.objectives or ()):
        if name in lacking:
            yield Fault(message=f"objectives: {lacking[name]}", pointer=f"/objectives/{index}")
    if settings.weights is None:
        return
    objectives = objectives_for(problem, settings)
    for name, weight in settings.weights.items():
        if name not in objectives and (weight or name in lacking):
            cause = lacking.get(
                name, f"{name!r} is not among the objectives, which are {', '.join(objectives)}"
            )
            yield Fault(message=f"weights: {cause}", pointer=f"/weights/{name}")
    if not any(settings.weights.values()):
        yield Fault(message="weights: at least one must be above 0", pointer="/weights")


def _idle_settings(settings: Settings) -> Iterator[str]:
    # Compared with the defaults, since generated clients send those too.
    for name, users in _USED_BY.items():
        if settings.algorithm not in users and getattr(settings, name) != Settings.model_fields[name].default:
            yield f"`{name}` has no effect on {settings.algorithm}; it is a setting of {', '.join(users)}"


def _doubts(shop: Shop, objectives: list[Objective]) -> Iterator[str]:
    """What is allowed, but probably not meant."""
    has_power = shop.facility_kw or shop.transfer_kwh or any(leg.kwh for leg in shop.legs.values())
    has_power = has_power or any(machine.idle_kw or machine.setup_kw for machine in shop.machines)
    has_power = has_power or any(option.kw for step in shop.operations for option in step.options)
    if not has_power and not {"makespan", "tardiness"}.issuperset(objectives):
        yield "nothing draws power, so every plan uses 0 kWh; give the machines `processing_kw` and `idle_kw`"
    unusable = [
        f"job {shop.jobs[step.job].id} operation {step.id} on {shop.machines[option.machine].id}"
        for step in shop.operations
        if len(step.usable) < len(step.options) and not step.fixed
        for number, option in enumerate(step.options)
        if number not in step.usable
    ]
    if unusable:
        cause = "fit no open stretch, or exceed a capacity or the processing limit"
        yield f"options that {cause}, are never used: {_listed(unusable)}"
    if shop.horizon is not None and shop.horizon <= shop.now and {"cost", "carbon_kg"} & {*objectives}:
        yield "the horizon has passed, so no work is put off for a better price or carbon value"


def _family_doubts(shop: Shop) -> Iterator[str]:
    """A changeover that no row covers takes no time, so a misspelt family would go unnoticed."""
    in_setups = {family for m in shop.machines for pair in m.setups for family in pair if family is not None}
    if not in_setups:
        return
    in_use = dict.fromkeys(step.family for step in shop.operations if step.family is not None)
    suggestions, unused = Suggestions(), sorted(in_setups.difference(in_use))
    for family in in_use:
        if family not in in_setups and (hint := suggestions.suggest(family, unused, "families")):
            yield f"family {family!r} is in no machine's `setups`, so changing to it takes no time{hint}"


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
