"""Which part each operation makes, and how many."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from wattshop.model.orders import Job, Operation
from wattshop.model.problem import Problem, routes_of
from wattshop.shop.types import Shop


class Part(NamedTuple):
    name: str | None
    quantity: float | None  # None in a problem that counts nothing


def parts_of(problem: Problem, shop: Shop) -> list[Part]:
    """For each of the shop's operations."""
    routes = routes_of(problem)
    names = [_name(job, route) for job, route in zip(problem.jobs, routes, strict=True)]
    is_counted = any(job.quantity != 1 for job in problem.jobs)
    return [
        Part(names[job.source], quantity)
        for job in shop.jobs
        for quantity in _quantities(
            routes[job.source], job.lot_quantity or _quantity(problem.jobs[job.source], is_counted=is_counted)
        )
    ]


def _name(job: Job, route: Sequence[Operation]) -> str | None:
    noted = (job.metadata or {}).get("part")
    made = (item for step in reversed(route) for item in step.produces)
    product = job.product or (job.record.product if job.record else None)
    return product or (str(noted)[:200] if isinstance(noted, str | int) else next(made, None))


def _quantity(job: Job, *, is_counted: bool) -> float | None:
    """Where times are given for the whole job, its quantity is often kept in the metadata."""
    noted = (job.metadata or {}).get("quantity")
    if job.quantity == 1 and isinstance(noted, int | float) and 0 < noted < 1e15:
        return float(noted)
    return job.quantity if is_counted else None


def _quantities(route: Sequence[Operation], left: float | None) -> Iterator[float | None]:
    """Scrap leaves fewer for the later steps, and the parts of a step that was cut off share its units."""
    for step, following in zip_longest(route, route[1:]):
        if left is None:
            yield None
            continue
        cut_at = following.quantity_before_cut if following else None
        yield max(0, (left if cut_at is None else cut_at) - (step.quantity_before_cut or 0))
        left -= step.scrap_so_far or 0
