"""The fault of a problem for which no first schedule was found."""

from wattshop.model.faults import InputError, fault_of
from wattshop.model.places import pointer_to
from wattshop.shop.clock import YEAR
from wattshop.shop.types import Shop, ShopJob

_MOST_ITEMS = 5


def waits_after_pin(shop: Shop, index: int) -> bool:
    earlier = shop.operations[index - 1]
    return index > 0 and earlier.is_pinned and earlier.max_wait is not None


def _linked_job(shop: Shop, number: int) -> ShopJob | None:
    """One whose `max_wait` ties this job."""
    own = shop.jobs[number]
    return next(
        (job for job in shop.jobs if job.max_wait is not None and (job is own or number in job.after)), None
    )


def _items_from(shop: Shop, index: int) -> list[str]:
    """That this step moves, or one that is tied to it."""
    steps = [shop.operations[index]]
    while steps[-1].max_wait is not None and index + len(steps) in shop.jobs[steps[0].job].operations:
        steps.append(shop.operations[index + len(steps)])
    moved = (item for step in steps for item, _ in (*step.consumes, *step.produces))
    return [repr(shop.items[item].id) for item in dict.fromkeys(moved)]


def no_place(shop: Shop, index: int, until: int) -> InputError:
    """`index` is the first of the steps that are tied together. Any items are known to be to blame."""
    step, place = shop.operations[index], shop.path_of(index)
    remedy = "so raise `max_wait`, or release a pin that is in the way"
    if items := _items_from(shop, index):
        cause = (
            f"no order of the work was found that leaves it enough stock and room of "
            f"{', '.join(items[:_MOST_ITEMS])}; "
            "check `on_hand` and `capacity`, add a receipt or a `lead_time`, or make the lots smaller"
        )
        cause += ", or raise `max_wait`" * (step.max_wait is not None)
    elif waits_after_pin(shop, index) or (step.max_wait is not None and step.first_fits_at is None):
        index += not waits_after_pin(shop, index)
        step, place = shop.operations[index], (*shop.path_of(index - 1), "max_wait")
        earlier = shop.operations[index - 1].id
        cause = f"no plan was found that keeps the `max_wait` after operation {earlier}, {remedy}"
    elif linked := _linked_job(shop, step.job):
        place = ("jobs", linked.source, "max_wait")
        cause = f"no plan was found that keeps the `max_wait` of job {linked.id}, {remedy}"
    elif step.first_fits_at is None:
        cause = (
            f"finds no place within {until // YEAR} years; "
            "check the durations, the shifts, the capacities and `time_unit`"
        )
    else:
        cause = (
            "finds no place: it fits only the stretches that overtime, a clock change or a higher limit "
            "lengthens, and no plan was found that leaves one free; add one, split it, or make it `resumable`"
        )
    job = shop.jobs[step.job].id
    name = f"job {job}, operation {step.id}"
    return InputError(
        [fault_of("impossible", cause, place=name, pointer=pointer_to(place), job=job, operation=step.id)]
    )
