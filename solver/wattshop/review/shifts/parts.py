"""Which part each operation makes, and how many."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from wattshop.model.orders import Job, Operation
from wattshop.model.problem import Problem, routes_of
from wattshop.shop.types import Shop

# Under this name a replan keeps, among the products, a job's route from before it was cut or lost units.
_KEPT = "whole route of job "


class Part(NamedTuple):
    name: str | None
    quantity: float | None  # None in a problem that counts nothing


def parts_of(problem: Problem, shop: Shop) -> list[Part]:
    """For each of the shop's operations."""
    routes, products = routes_of(problem), _Products(problem)
    names = [_name(job, route, products) for job, route in zip(problem.jobs, routes, strict=True)]
    is_counted = any(job.quantity != 1 for job in problem.jobs)
    return [
        Part(names[job.source], quantity)
        for job in shop.jobs
        for quantity in _quantities(
            routes[job.source], job.lot_quantity or _quantity(problem.jobs[job.source], is_counted=is_counted)
        )
    ]


class _Products:
    """A replan writes out the route of a job that has begun. Its product is then the one with those steps."""

    def __init__(self, problem: Problem) -> None:
        self._routes = {product.id: product.operations for product in problem.products}
        self._with_step = defaultdict[str, list[str]](list)
        for name, route in self._routes.items():
            for step in () if name.startswith(_KEPT) else route:
                self._with_step[self._key(step)].append(name)

    def of(self, job: Job) -> str | None:
        if job.product or not self._with_step:
            return job.product
        route = self._routes.get(_KEPT + job.id, job.operations)
        shared = Counter(name for step in route for name in self._with_step.get(self._key(step), ()))
        alike = [name for name, count in shared.items() if count == len(route) == len(self._routes[name])]
        return alike[0] if len(alike) == 1 else None

    @staticmethod
    def _key(step: Operation) -> str:
        return step.model_dump_json(include={"id", "options", "family", "needs"})


def _name(job: Job, route: Sequence[Operation], products: _Products) -> str | None:
    noted = (job.metadata or {}).get("part")
    made = (item for step in reversed(route) for item in step.produces)
    return products.of(job) or (str(noted)[:200] if isinstance(noted, str | int) else next(made, None))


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
