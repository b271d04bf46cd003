"""Checks events against the shop, and turns their ids into indices and their times into milliseconds."""

from wattshop.model.faults import InputError
from wattshop.model.problem import Problem
from wattshop.replan.events.calendars import Calendars
from wattshop.replan.events.executions import Executions, NewQuantity
from wattshop.replan.events.job_events import JobEvents, Standing
from wattshop.replan.events.merged_reports import merged_reports
from wattshop.replan.events.merging import Merger
from wattshop.replan.events.model import Events
from wattshop.replan.events.notes import Notes
from wattshop.replan.events.progress import Reports
from wattshop.replan.events.scrap import Scrap
from wattshop.replan.events.stock_reports import read_stock_reports
from wattshop.replan.events.whole_routes import WholeRoutes
from wattshop.shop.names import Names
from wattshop.shop.times import Times, reach_years
from wattshop.shop.types import Plan, Shop


class ReadEvents:
    """Raises InputError with every fault found. Pointers lead into the events."""

    def __init__(self, problem: Problem, shop: Shop, plan: Plan, events: Events, wholes: WholeRoutes) -> None:
        self.problem, self.events, self.plan, self.names = problem, events, plan, Names(shop)
        self.times, self.notes = Times(events, shop.clock, reach_years(problem), []), Notes(events)
        now = self.times.moment(events.now, ("now",))
        if now is None:
            raise InputError(self.times.faults)
        if now < shop.now:
            cause = (
                f" must not be before {shop.clock.moment_text(shop.now, now)}, where the plan already stands"
            )
            self.times.report(("now",), cause, code="wrong_order")
        self.now, self.wholes = now, wholes
        self.calendars = Calendars(problem, shop, events, self.times, now, self.notes)
        self.shop = self.calendars.shop
        self.merger = Merger(min(shop.now, now), now, self.times, self.notes)
        reports = merged_reports(problem, events.progress, self.merger)
        self.scrap = Scrap(problem, shop, reports, self.times)
        standing = Standing(problem, shop, plan, reports, wholes, self.scrap)
        self.jobs = JobEvents(standing, events, self.times, self.notes, self.merger)
        quantities = {
            number: NewQuantity(change.values["quantity"], change.at("quantity"))
            for number, change in self.jobs.changes.items()
            if "quantity" in change.values
        }
        self.executions = Executions(problem, shop, plan, self.calendars, quantities, self.scrap, now)
        self.scrap.check(self.executions.quantities)
        self.reports = Reports(self.executions, reports, self.times, self.notes)
        self.stock = read_stock_reports(problem, events, self.times, self.merger)
        self.freeze_until = None
        if events.freeze_until is not None:
            self.freeze_until = self.times.moment(events.freeze_until, ("freeze_until",))
        if self.times.faults:
            raise InputError(self.times.faults)
