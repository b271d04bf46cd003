"""When pins end. That can depend on who supplies their skills, which `evaluator.pin_crews` settles."""

from collections.abc import Hashable
from dataclasses import replace

from wattshop.shop.calendar import end_of_work
from wattshop.shop.times import Times
from wattshop.shop.types import Crew, Fixed, Shop, ShopOperation
from wattshop.shop.usable_options import UsableOptions
from wattshop.shop.workplaces import Workplaces


def load_of(shop: Shop, index: int, place: Fixed) -> Hashable:
    """What the members of a fixed load have in common, and no other operation."""
    machine = shop.operations[index].options[place.option].machine
    if shop.machines[machine].batch_capacity is None or place.end == place.start:
        return index
    return machine, place.start, place.end if place.actual else None


def with_crew(
    shop: Shop, workplaces: Workplaces, step: ShopOperation, place: Fixed, crew: Crew
) -> Fixed | None:
    """A pin's place with that crew. None if it would never end."""
    option = step.options[place.option]
    if not shop.pauses(step, option.machine):
        return place._replace(crew=crew)
    calendar = workplaces.of(option.machine, option.needs_with(crew)).calendar
    end = end_of_work(calendar, place.start, option.duration, workplaces.reach)
    return None if end is None else place._replace(end=end, crew=crew)


def with_loads_ended(shop: Shop) -> Shop:
    """The members of a pinned load end with its longest."""
    pins = {n: step.fixed for n, step in enumerate(shop.operations) if step.fixed and not step.fixed.actual}
    ends: dict[Hashable, int] = {}
    for index, place in pins.items():
        load, duration = load_of(shop, index, place), shop.operations[index].options[place.option].duration
        ends[load] = place.end if load == index else max(place.start + duration, ends.get(load, place.start))
    return with_places(
        shop, {n: place._replace(end=ends[load_of(shop, n, place)]) for n, place in pins.items()}
    )


def with_places(shop: Shop, places: dict[int, Fixed]) -> Shop:
    if all(shop.operations[index].fixed == place for index, place in places.items()):
        return shop
    operations = list(shop.operations)
    for index, place in places.items():
        operations[index] = replace(operations[index], fixed=place)
    return replace(shop, operations=tuple(operations))


def with_pins_ended(shop: Shop, usable: UsableOptions, times: Times) -> Shop:
    """Each pin gets the first crew with which it ends at all, whether or not that crew is free."""
    places = {}
    for index, step in enumerate(shop.operations):
        if (place := step.fixed) is None or place.actual:
            continue
        option = step.options[place.option]
        crews = usable.every_crew(option, place.given_crew) if option.duration else [place.crew]
        ways = (with_crew(shop, usable.workplaces, step, place, crew) for crew in crews)
        if (ended := next(filter(None, ways), None)) is None:
            cause = f"is pinned where it has too little open time to end within {times.years} years"
            times.report(
                (*shop.path_of(index), "pinned"),
                cause,
                machine=shop.machines[option.machine].id,
                code="impossible",
            )
        places[index] = ended or place
    return with_loads_ended(with_places(shop, places))
