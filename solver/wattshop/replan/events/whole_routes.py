"""Each job's route as it was given, for remakes, added lots and the amounts of each unit.

Cuts, scrap and cancelling leave a route from which that cannot be worked back, so a replan keeps it among the
new problem's products.
"""

import hashlib
from collections.abc import Iterable, Sequence

from wattshop.model.fields import MAX_ID_LENGTH
from wattshop.model.orders import Job, Operation, Option, Product
from wattshop.model.parts import steps_of
from wattshop.model.problem import Problem, routes_of

_OF_ONE_JOB = (
    "actual", "record", "pinned", "setup_begun", "quantity_before_cut", "scrap_so_far", "remade_so_far",
)  # fmt: skip


def fitted(name: str, ending: str = "") -> str:
    """As an id. A name that has to be cut short still differs from others."""
    if len(name + ending) > MAX_ID_LENGTH:
        name = f"{name[: MAX_ID_LENGTH - len(ending) - 9]} {hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return name + ending


def route_id(job: str) -> str:
    return fitted(f"whole route of job {job}")


def with_sizes(route: Iterable[Operation], share: float) -> list[Operation]:
    """For a lot or a remake that has this share of the units."""
    return [
        step.model_copy(update={"batch_size": step.batch_size * share})
        if step.batch_size is not None and share != 1
        else step
        for step in route
    ]


def plain(step: Operation) -> Operation:
    given = {name: None for name in _OF_ONE_JOB if getattr(step, name) is not None}
    return step.model_copy(update=given) if given else step


class WholeRoutes:
    def __init__(self, problem: Problem) -> None:
        self._products = {product.id: product for product in problem.products}
        self._routes = {job.id: route for job, route in zip(problem.jobs, routes_of(problem), strict=True)}

    def is_kept(self, job: str) -> bool:
        return route_id(job) in self._products

    def of(self, job: str) -> list[Operation]:
        """A step that no replan has changed is taken from the job, where it may have been edited since."""
        route, whole, has_lost = self._routes[job], list[Operation](), False
        kept = {step.id: step for step in self._kept(job)}
        for *parts, last in steps_of(route):
            step = route[last]
            has_lost |= bool(step.scrap_so_far)
            if step.id in kept and (has_lost or step.actual or parts):
                whole.append(kept[step.id])
            else:
                whole.append(plain(_uncut(step, [route[position] for position in parts])))
        return whole + self.dropped(job)

    def dropped(self, job: str) -> list[Operation]:
        """Because the job was cancelled, or lost all its units."""
        route = self._routes[job]
        left = {step.id for step in route}
        return [step for step in self._kept(job) if step.id not in left] if route[-1].actual else []

    def _kept(self, job: str) -> list[Operation]:
        return self._products[route_id(job)].operations if self.is_kept(job) else []

    def products(self, jobs: Sequence[Job], wholes: dict[str, list[Operation]]) -> list[Product]:
        """For the new problem, which has these jobs. `wholes` are by the id of those that may need theirs."""
        products, routes = dict(self._products), {job.id: job.operations for job in jobs}
        for job in self._routes.keys() - routes.keys():
            products.pop(route_id(job), None)
        for job, whole in wholes.items():
            if routes.get(job) and list(map(plain, routes[job])) != whole:
                products[route_id(job)] = Product.model_construct(id=route_id(job), operations=whole)
            else:
                products.pop(route_id(job), None)
        return list(products.values())


def _uncut(rest: Operation, parts: Sequence[Operation]) -> Operation:
    """A problem that was stored without whole routes has only the parts' durations to go by."""
    if not parts:
        return rest
    done = sum(part.options[0].duration or 0 for part in parts)

    def whole(option: Option) -> Option:
        return option.model_copy(update={"duration": (option.duration or 0) + done})

    return rest.model_copy(update={"options": list(map(whole, rest.options))})
