"""The operator's limits on what may be submitted. Counted on raw JSON, before anything costly is built.

They apply after products, work centres and skills are expanded, so a small request cannot become huge.
"""

from collections import Counter
from collections.abc import Iterator
from math import prod
from typing import Any

from wattshop.model.faults import Fault, InputError
from wattshop.model.places import id_of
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
    for what, count, _, limit in _beyond_limits(_written_counts({"jobs": jobs}, config), config):
        message = f"the new jobs have {count:,} {what}; {_allowed(config, limit)}"
        raise InputError([Fault(message=message, pointer=pointer)])


def check_built(problem: Problem, config: Config) -> None:
    """For a problem that events have made. It is no part of the request, so the faults have no pointer."""
    faults = problem_faults(problem.model_dump(exclude_defaults=True), config, "")
    if found := [Fault(message=fault.message) for fault in faults]:
        raise InputError(found)


class _Expansion:
    """An option counts once for each machine of its work centre, and each crew that can supply its skills."""

    def __init__(self, problem: object) -> None:
        resources = _items(problem, "resources")
        self._centres = Counter(
            id_of(_field(machine, "work_centre")) for machine in _items(problem, "machines")
        )
        self._able = Counter(skill for each in resources for skill in set(map(id_of, _items(each, "skills"))))
        for resource in resources:
            self._able.pop(id_of(_field(resource, "id")), None)

    def size(self, owner: object) -> tuple[int, int]:
        """The operations and the options of a job or product."""
        steps = _items(owner, "operations")
        return len(steps), sum(
            self._count(step, option) for step in steps for option in _items(step, "options")
        )

    def _count(self, step: object, option: object) -> int:
        centre, own = _field(option, "work_centre"), _field(option, "needs")
        needs = _field(step, "needs") if own is None else own
        able = [self._able[name] for name in needs if name in self._able] if isinstance(needs, dict) else []
        crews = min(prod(able), max(MOST_CREWS, *able)) if able else 1
        return crews * (1 if centre is None else max(1, self._centres[id_of(centre)]))


def _steps(series: object) -> int:
    return len(_items(series, "steps")) + len(_items(series, "daily"))


def problem_faults(problem: object, config: Config, pointer: str) -> Iterator[Fault]:
    """Expanding looks at every option, so it waits until the lengths of the lists are known to be fine."""
    too_many = _beyond_limits(_written_counts(problem, config), config)
    for what, count, place, limit in too_many or _beyond_limits(_expanded_counts(problem), config):
        yield Fault(
            message=f"the problem has {count:,} {what}; {_allowed(config, limit)}", pointer=pointer + place
        )


def _beyond_limits(counts: Iterator[_Count], config: Config) -> list[_Count]:
    return [each for each in counts if each[1] > getattr(config, each[3])]


def _written_counts(problem: object, config: Config) -> Iterator[_Count]:
    for kind in ("machines", "resources"):
        owners = _items(problem, kind)
        yield kind, len(owners), f"/{kind}", "max_machines"
        steps = sum(_steps(_field(owner, "cost_per_hour")) for owner in owners[: config.max_machines])
        yield "cost_per_hour steps", steps, f"/{kind}", "max_series_steps"
    energy = _field(problem, "energy")
    for name in ("price", "carbon", "feed_in", "base_load_kw", "generation_kw", "processing_limit_kw"):
        yield f"{name} steps", _steps(_field(energy, name)), f"/energy/{name}", "max_series_steps"
    jobs, products = _items(problem, "jobs"), _items(problem, "products")
    operations = max(len(jobs), len(products))  # each has one at least
    if operations <= config.max_operations:
        routes = [_items(owner, "operations") for owner in (*jobs, *products)]
        operations = max(operations, sum(map(len, routes)))
    yield "operations", operations, "/jobs", "max_operations"
    if operations <= config.max_operations:
        options = sum(len(_items(step, "options")) for route in routes for step in route)
        yield "options", options, "/jobs", "max_options"


def _expanded_counts(problem: object) -> Iterator[_Count]:
    jobs, expansion = _items(problem, "jobs"), _Expansion(problem)
    written = [expansion.size(owner) for owner in (*jobs, *_items(problem, "products"))]
    products = {
        id_of(_field(each, "id")): size
        for each, size in zip(_items(problem, "products"), written[len(jobs) :], strict=True)
    }
    planned = written[: len(jobs)] + [
        products.get(name, (0, 0)) for job in jobs if (name := id_of(_field(job, "product")))
    ]
    operations, options = (
        max(sum(size[n] for size in sizes) for sizes in (written, planned)) for n in range(2)
    )
    yield "operations", operations, "/jobs", "max_operations"
    yield "options", options, "/jobs", "max_options"


def settings_faults(settings: object, config: Config) -> Iterator[Fault]:
    for name, limit in (
        ("time_limit_s", "max_time_limit_s"),
        ("threads", "max_threads"),
        ("population", "max_population"),
        ("max_solutions", "max_solutions"),
    ):
        value = _field(settings, name)
        if isinstance(value, int | float) and value > getattr(config, limit):
            yield Fault(
                message=f"settings.{name} is too large; {_allowed(config, limit)}",
                pointer=f"/settings/{name}",
            )


def _allowed(config: Config, limit: str) -> str:
    return f"this server allows {getattr(config, limit):,.10g} (WATTSHOP_{limit.upper()})"


def _field(holder: object, name: str) -> Any:
    return holder.get(name) if isinstance(holder, dict) else None


def _items(holder: object, name: str) -> list[Any]:
    value = _field(holder, name)
    return value if isinstance(value, list) else []
