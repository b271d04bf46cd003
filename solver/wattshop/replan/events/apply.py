"""Builds the next problem from the last one, its plan, and what has happened since."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import NamedTuple

from wattshop.evaluator.pins import with_checked_pins
from wattshop.evaluator.rows import crews_of, plan_of
from wattshop.model.faults import Fault, InputError, fault_of
from wattshop.model.problem import Problem
from wattshop.model.result import ScheduledOperation, Solution
from wattshop.replan.events.blame import faults_in_events
from wattshop.replan.events.freeze import frozen_and_thawed
from wattshop.replan.events.furnaces import with_heat
from wattshop.replan.events.history import History
from wattshop.replan.events.lots import in_lots, written_out
from wattshop.replan.events.model import Events
from wattshop.replan.events.new_pins import NewPins, unpinned, with_pins
from wattshop.replan.events.orders import Orders
from wattshop.replan.events.pins import release_overtaken_pins
from wattshop.replan.events.posted_records import PostedRecords
from wattshop.replan.events.previous import Previous, Terms, tolerated_tardiness
from wattshop.replan.events.reading import ReadEvents
from wattshop.replan.events.records import with_products_named
from wattshop.replan.events.rejoining import rejoined
from wattshop.replan.events.routes import Routes
from wattshop.replan.events.series import changed_series
from wattshop.replan.events.stock import Stock
from wattshop.replan.events.supporting_pins import needless_pins
from wattshop.replan.events.whole_routes import WholeRoutes
from wattshop.shop.calendar import FOREVER
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop

StuckPins = Callable[[Shop], list[Fault]]


class Replan(NamedTuple):
    """A valid problem in which the past is actual, and warnings about what the events overrode."""

    problem: Problem
    shop: Shop
    previous: Previous
    warnings: list[str]
    # Some faults show only when a first plan is built. Within this, they too point into the events.
    faults_in_events: Callable[[], AbstractContextManager[None]]


def apply_events(
    problem: Problem,
    solution: Solution,
    events: Events,
    *,
    shop: Shop | None = None,
    check_size: Callable[[Problem], None] = lambda _: None,
    stuck_pins: StuckPins = lambda _: [],
) -> Replan:
    """Raises InputError, whose pointers lead into `events`.

    `shop` is the resolved problem, if that is at hand. `check_size` sees the new one before it is resolved.
    `stuck_pins` finds the pins that leave no plan for the free work.
    """
    old_shop = shop or resolve(problem)
    problem = problem.model_copy(update={"jobs": with_products_named(problem.jobs)})
    old, events, old_rows, has_new_ids = in_lots(problem, events, solution.operations)
    shop = resolve(old) if has_new_ids else old_shop
    problem, events, stops = rejoined(old, shop, events)
    shop = resolve(problem) if stops else shop
    rows = [row for row in old_rows if (row.job, row.operation) not in stops]
    read = ReadEvents(problem, shop, plan_of(shop, rows), events, WholeRoutes(old))
    stock, notes = Stock(read, old, solution.purchases or ()), read.notes
    routes = _with_history(read, {read.names.operations[name]: at for name, at in stops.items()}, stock)
    for warning in (*routes.history.warnings, *_cut_warnings(routes.history)):
        notes.warn(warning)
    orders = Orders(routes)
    rush_jobs = [
        job if "release" in job.model_fields_set else job.model_copy(update={"release": events.now})
        for job in with_products_named(events.rush_jobs)
    ]
    changes = {
        "now": events.now,
        "jobs": orders.jobs + rush_jobs,
        "products": orders.products,
        "items": stock.items(routes.routes),
        "machines": with_heat(routes.history, routes.setups.starts, old_rows),
        "resources": read.calendars.resources,
        "energy": problem.energy.model_copy(update=changed_series(read)),
    }
    new = unpinned(problem.model_copy(update=changes), read)
    for number, place in enumerate(events.promised):
        read.times.period(place.start, place.end, ("promised", number))
    if not new.jobs and not read.times.faults:
        pointer = "/cancelled_jobs" if events.cancelled_jobs else "/job_changes"
        raise InputError([fault_of("impossible", "cancelling leaves nothing to plan", pointer=pointer)])
    if read.times.faults:
        raise InputError(read.times.faults)
    check_size(new)
    check = partial(_checked, old_plan=old_rows, stuck_pins=stuck_pins)
    with faults_in_events(new, read, orders.new_jobs, orders.new_steps):
        new, new_shop, faults, released = release_overtaken_pins(
            new, {job.id for job in orders.jobs}, orders.new_steps, check
        )
    for name, warning in released:
        if name not in {(pin.job, pin.operation) for pin in events.pins}:
            notes.warn(warning)
    if not faults and (needless := needless_pins(new, new_shop)):
        freed = with_pins(new, dict.fromkeys(needless))
        freed_shop, broken = check(freed)
        if not broken:  # else a pin that stays relies on the setup that one of them leaves
            new, new_shop = freed, freed_shop
    steps, as_given, new = dict(orders.new_steps), new, written_out(new)
    if events.pins:
        pins = NewPins(new_shop, events.pins, old_rows, read.times, notes)
        steps |= dict(zip(pins.pins, pins.paths.values(), strict=True))
        new = with_pins(new, pins.pins)
    is_split = len(new.jobs) > len(as_given.jobs)
    with faults_in_events(new if events.pins else as_given, read, orders.new_jobs, steps):
        new_shop, faults = check(new) if events.pins or (is_split and not faults) else (new_shop, faults)
        if faults:
            raise InputError(faults)
    frozen, thawed = frozen_and_thawed(routes.history, new_shop)
    freed_ms = FOREVER if events.improve or _frees_pins(shop, events) else notes.freed_ms
    terms = Terms(
        keeps_plan=not (notes.has_news or events.improve),
        improves=bool(events.improve),
        tardiness=tolerated_tardiness(old_shop, solution, read.now, freed_ms),
        frozen=frozen,
        thawed=thawed,
        promised=events.promised,
        records=PostedRecords(),
    )
    in_events = partial(faults_in_events, new, read, orders.new_jobs, steps)
    return Replan(new, new_shop, Previous(old_rows, terms), notes.warnings, in_events)


def _with_history(read: ReadEvents, stops: Mapping[int, int], stock: Stock) -> Routes:
    """Work that had no material has made none either, which may leave further work without."""
    starved: dict[int, str] = {}
    while True:
        routes = Routes(History(read, stops, starved))
        if not (more := stock.starved(routes.history, routes.routes)):
            return routes
        starved |= more


def _checked(
    problem: Problem, old_plan: Sequence[ScheduledOperation], stuck_pins: StuckPins
) -> tuple[Shop, list[Fault]]:
    """As the run will do, so that it cannot fail on pins that were accepted here."""
    shop = resolve(problem)
    shop, faults = with_checked_pins(shop, crews_of(shop, old_plan))
    return shop, faults or stuck_pins(shop)


def _frees_pins(shop: Shop, events: Events) -> bool:
    names = {(each.job, each.operation) for each in events.unpins}
    return bool(names) and any(
        step.fixed and (shop.jobs[step.job].id, step.id) in names for step in shop.operations
    )


def _cut_warnings(history: History) -> Iterator[str]:
    shop = history.shop
    for index, (done, left) in history.cuts.items():
        yield (
            f"{history.name(index)}: {history.cause_of_stop(index)} cut it off after "
            f"{shop.clock.duration_text(done)}; "
            f"the remaining {shop.clock.duration_text(left)} are planned again"
            + ("; its pin is released" if shop.operations[index].is_pinned else "")
        )
