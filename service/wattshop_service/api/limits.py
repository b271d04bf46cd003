"""The operator's limits on what may be submitted. Counted on raw JSON, before anything costly is built.

They apply after products, lots, work centres and skills are expanded, so a small request cannot become huge.
"""

from collections import Counter
from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

from wattshop.model.faults import Fault, InputError, fault_of
from wattshop.model.fields import shown
from wattshop.model.lots import lot_count
from wattshop.model.parse import under
from wattshop.model.places import fault_at, id_of
from wattshop.model.problem import Problem
from wattshop.shop.usable_options import MOST_CREWS
from wattshop_worker.config import Config

# What is counted, how many there are, where, and the setting that limits them.
_Count = tuple[str, int, str, str]


def check_problem(problem: object, config: Config, pointer: str = "") -> None:
    if faults := list(problem_faults(problem, config, pointer)):
        raise InputError(faults)


def check_new_jobs(jobs: object, config: Config, pointer: str) -> None:
    """Refuses early those that are past a limit by themselves."""
    for fault in problem_faults({"jobs": jobs}, config, "", subject="the new jobs have"):
        place = pointer + (fault.pointer or "").removeprefix("/jobs")
        raise InputError([fault.model_copy(update={"pointer": place})])


def check_changes(changes: object, config: Config) -> None:
    """Refuses early those of a what-if that are past a limit by themselves."""
    if faults := list(problem_faults(changes, config, "/changes", subject="the changes have")):
        raise InputError(faults)


def check_built(problem: Problem, config: Config) -> None:
    """For a problem that events have made. It is no part of the request, so the faults have no pointer."""
    faults = problem_faults(problem.model_dump(exclude_defaults=True), config, "")
    if found := [fault.model_copy(update={"pointer": None}) for fault in faults]:
        raise InputError(found)


class _Size(NamedTuple):
    """Of a route."""

    operations: int = 0
    options: int = 0
    amounts: int = 0
    stretches: int = 0


_SIZE_LIMITS = (
    ("operations", "max_operations"),
    ("options", "max_options"),
    ("amounts in `consumes` and `produces`", "max_options"),
    ("`kw_profile` stretches in all options", "max_options"),
)


class _Expansion:
    """An option counts once for each machine of its work centre, and each crew that can supply its skills."""

    def __init__(self, problem: object) -> None:
        resources, machines = _items(problem, "resources"), _items(problem, "machines")
        self._centres = Counter(id_of(_field(machine, "work_centre")) for machine in machines)
        self._able = Counter(skill for each in resources for skill in set(map(id_of, _items(each, "skills"))))
        for resource in resources:
            self._able.pop(id_of(_field(resource, "id")), None)
        self._profiles: dict[tuple[str, str | None], int] = {}  # the longest of a machine or a work centre
        for machine in machines:
            for kind, key in (("machine", "id"), ("work_centre", "work_centre")):
                if (length := len(_items(machine, "kw_profile"))) and (name := id_of(_field(machine, key))):
                    self._profiles[kind, name] = max(length, self._profiles.get((kind, name), 0))

    def size(self, owner: object) -> _Size:
        """Of a job or product."""
        steps, options, amounts, stretches = _items(owner, "operations"), 0, 0, 0
        for step in steps:
            given = (_field(step, "consumes"), _field(step, "produces"))
            amounts += sum(len(each) for each in given if isinstance(each, dict))
            for option in _items(step, "options"):
                count = self._count(step, option)
                options, stretches = options + count, stretches + count * self._stretches(option)
        return _Size(len(steps), options, amounts, stretches)

    def _stretches(self, option: object) -> int:
        own = _field(option, "kw_profile")
        if isinstance(own, list) or not self._profiles:
            return len(_items(option, "kw_profile"))
        return max(
            self._profiles.get((kind, id_of(_field(option, kind))), 0) for kind in ("machine", "work_centre")
        )

    def _count(self, step: object, option: object) -> int:
        centre, own = _field(option, "work_centre"), _field(option, "needs")
        needs = _field(step, "needs") if own is None else own
        able = [self._able[name] for name in needs if name in self._able] if isinstance(needs, dict) else []
        crews = min(prod(able), max(MOST_CREWS, *able)) if able else 1
        return crews * (1 if centre is None else max(1, self._centres[id_of(centre)]))


def _steps(series: object) -> int:
    return len(_items(series, "steps")) + len(_items(series, "daily"))


def problem_faults(
    problem: object, config: Config, pointer: str, subject: str = "the problem has"
) -> Iterator[Fault]:
    """Expanding looks at every option, so it waits until the lengths of the lists are known to be fine."""
    too_many = _beyond_limits(_written_counts(problem, config), config)
    sizes, products = ([], []) if too_many else _route_sizes(problem)
    written = [
        *(
            size
            for size, job in zip(sizes, _items(problem, "jobs"), strict=False)
            if not _field(job, "product")
        ),
        *products,
    ]
    too_many = too_many or _beyond_limits(_totals(sizes), config) or _beyond_limits(_totals(written), config)
    for what, count, place, limit in too_many:
        cause = f"{subject} {count:,} {what}; {_allowed(config, limit)}"
        yield fault_of("too_large", cause, advice=_setting(limit), pointer=pointer + place)
    if not too_many:
        yield from under(pointer, _lot_faults(problem, sizes, config, subject))


def _lot_faults(problem: object, sizes: list[_Size], config: Config, subject: str) -> Iterator[Fault]:
    """It names the job whose lots add the most."""
    jobs = _items(problem, "jobs")
    lots = [_lots(job) for job in jobs]
    if max(lots, default=1) == 1:
        return
    # A job whose product is not at hand has one operation at least.
    columns = zip(*(size._replace(operations=size.operations or 1) for size in sizes), strict=True)
    # A replan writes each lot out as a job, with all its text.
    texts = {id_of(_field(each, "id")): len(str(each)) for each in _items(problem, "products")}
    text = [
        len(str(job)) + texts.get(id_of(_field(job, "product")), 0) if count > 1 else 0
        for job, count in zip(jobs, lots, strict=True)
    ]
    limits = (*_SIZE_LIMITS, ("bytes in all lots", "max_unpacked_bytes"))
    for column, (what, limit) in zip((*columns, text), limits, strict=True):
        counts = [size * count for size, count in zip(column, lots, strict=True)]
        if sum(counts) > getattr(config, limit):
            worst = max(range(len(jobs)), key=lambda n: counts[n] - column[n])
            cause = (
                f" {shown(jobs[worst]['lot_size'])} makes {lots[worst]:,} lots, so that {subject} "
                f"{sum(counts):,} {what}; {_allowed(config, limit)}, so make the lots larger"
            )
            yield fault_at(
                problem, ("jobs", worst, "lot_size"), cause, code="too_large", advice=_setting(limit)
            )
            return


def _lots(job: object) -> int:
    quantity, size = _field(job, "quantity"), _field(job, "lot_size")
    given = (1 if quantity is None else quantity, size)
    are_valid = all(type(each) in (int, float) and 0 < each <= 1e9 for each in given)
    return lot_count(*given) if are_valid else 1


def _beyond_limits(counts: Iterator[_Count], config: Config) -> list[_Count]:
    return [each for each in counts if each[1] > getattr(config, each[3])]


def _written_counts(problem: object, config: Config) -> Iterator[_Count]:
    for kind in ("machines", "resources"):
        owners = _items(problem, kind)
        yield kind, len(owners), f"/{kind}", "max_machines"
        steps = sum(_steps(_field(owner, "cost_per_hour")) for owner in owners[: config.max_machines])
        yield "`cost_per_hour` steps", steps, f"/{kind}", "max_series_steps"
        stretches = sum(len(_items(owner, "kw_profile")) for owner in owners[: config.max_machines])
        yield "`kw_profile` stretches", stretches, f"/{kind}", "max_series_steps"
    items = _items(problem, "items")
    yield "items", len(items), "/items", "max_operations"
    receipts = sum(len(_items(item, "receipts")) for item in items[: config.max_operations])
    yield "receipts", receipts, "/items", "max_series_steps"
    energy = _field(problem, "energy")
    windows = _items(_field(energy, "demand_charge"), "windows")
    yield "peak windows", len(windows), "/energy/demand_charge/windows", "max_series_steps"
    for name in ("price", "carbon", "feed_in", "base_load_kw", "generation_kw", "processing_limit_kw"):
        yield f"`{name}` steps", _steps(_field(energy, name)), f"/energy/{name}", "max_series_steps"
    jobs, products = _items(problem, "jobs"), _items(problem, "products")
    operations = max(len(jobs), len(products))  # each has one at least
    if operations <= config.max_operations:
        routes = [_items(owner, "operations") for owner in (*jobs, *products)]
        operations = max(operations, sum(map(len, routes)))
    yield "operations", operations, "/jobs", "max_operations"
    if operations <= config.max_operations:
        options = sum(len(_items(step, "options")) for route in routes for step in route)
        yield "options", options, "/jobs", "max_options"


def _route_sizes(problem: object) -> tuple[list[_Size], list[_Size]]:
    """Of each job's route, and of each product's."""
    expansion, products = _Expansion(problem), _items(problem, "products")
    sizes = [expansion.size(each) for each in products]
    by_id = {id_of(_field(each, "id")): size for each, size in zip(products, sizes, strict=True)}
    jobs = (
        by_id.get(name, _Size()) if (name := id_of(_field(job, "product"))) else expansion.size(job)
        for job in _items(problem, "jobs")
    )
    return list(jobs), sizes


def _totals(sizes: list[_Size]) -> Iterator[_Count]:
    for column, (what, limit) in enumerate(_SIZE_LIMITS):
        yield what, sum(size[column] for size in sizes), "/jobs", limit


def settings_faults(settings: object, config: Config) -> Iterator[Fault]:
    for name, limit in (
        ("time_limit_s", "max_time_limit_s"),
        ("threads", "max_threads"),
        ("population", "max_population"),
        ("max_solutions", "max_solutions"),
    ):
        value = _field(settings, name)
        if isinstance(value, int | float) and value > getattr(config, limit):
            cause = f" is too large; {_allowed(config, limit)}"
            yield fault_at(None, ("settings", name), cause, code="too_large", advice=_setting(limit))


def _allowed(config: Config, limit: str) -> str:
    return f"this server allows {getattr(config, limit):,.10g}"


def _setting(limit: str) -> str:
    return f" (WATTSHOP_{limit.upper()})"


def _field(holder: object, name: str) -> Any:
    return holder.get(name) if isinstance(holder, dict) else None


def _items(holder: object, name: str) -> list[Any]:
    value = _field(holder, name)
    return value if isinstance(value, list) else []
