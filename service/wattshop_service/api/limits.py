"""The operator's limits on what may be submitted. Counted on raw JSON, before anything costly is built."""

from collections.abc import Iterator
from typing import Any

from wattshop.model.faults import Fault, InputError
from wattshop_worker.config import Config


def check_problem(problem: object, config: Config, pointer: str = "") -> None:
    if faults := list(problem_faults(problem, config, pointer)):
        raise InputError(faults)


def problem_faults(problem: object, config: Config, pointer: str) -> Iterator[Fault]:
    jobs, energy = _items(problem, "jobs"), _field(problem, "energy")
    operations = [operation for job in jobs for operation in _items(job, "operations")]
    counts = [
        ("machines", len(_items(problem, "machines")), "/machines", "max_machines"),
        ("resources", len(_items(problem, "resources")), "/resources", "max_machines"),
        ("operations", max(len(operations), len(jobs)), "/jobs", "max_operations"),
        ("options", sum(len(_items(step, "options")) for step in operations), "/jobs", "max_options"),
    ]
    for name in ("price", "carbon"):
        steps = sum(len(_items(_field(energy, name), form)) for form in ("steps", "daily"))
        counts.append((f"{name} steps", steps, f"/energy/{name}", "max_series_steps"))
    for what, count, place, limit in counts:
        if count > getattr(config, limit):
            yield Fault(
                message=f"the problem has {count:,} {what}; {_allowed(config, limit)}",
                pointer=pointer + place,
            )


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
