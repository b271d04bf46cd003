"""Turns a Problem into a Shop, refusing what cannot be planned."""

from collections.abc import Iterator, Mapping
from datetime import datetime, time

from wattshop.model.faults import MOST_FAULTS, Fault, InputError
from wattshop.model.gc_pause import collector_paused
from wattshop.model.lots import Split, is_split, split_into_lots
from wattshop.model.places import Path
from wattshop.model.plant import Machine, Resource, WarmUp
from wattshop.model.problem import DemandCharge, Problem, routes_of
from wattshop.model.references import reference_faults
from wattshop.model.stock import Item
from wattshop.shop.clock import MINUTE
from wattshop.shop.feasibility import check_order, check_setters, check_workload
from wattshop.shop.job_waits import check_job_waits
from wattshop.shop.max_waits import with_safe_ways
from wattshop.shop.operations import OperationResolver
from wattshop.shop.pins import with_pins_ended
from wattshop.shop.stock import check_stock
from wattshop.shop.times import Times
from wattshop.shop.tools import check_tools
from wattshop.shop.types import (
    Demand,
    Leg,
    Shop,
    ShopItem,
    ShopJob,
    ShopMachine,
    ShopOperation,
    ShopResource,
    ShopWarmUp,
)


@collector_paused()
def resolve(problem: Problem) -> Shop:
    """Raises InputError with every fault found. Whether pins obey the rules is checked by `validation`."""
    faults = reference_faults(problem)
    if len(faults) > MOST_FAULTS:
        raise InputError(faults)
    times, energy = Times.of(problem, faults), problem.energy
    check_tools(problem, times)
    resource_index = {resource.id: index for index, resource in enumerate(problem.resources)}
    machines = tuple(
        _machine(each, index, resource_index, times) for index, each in enumerate(problem.machines)
    )
    resources = tuple(_resource(each, index, times) for index, each in enumerate(problem.resources))
    limit_kw = times.amounts(energy.processing_limit_kw, ("energy", "processing_limit_kw"))
    resolver = OperationResolver(times, problem, machines, resources, limit_kw)
    now = max(0, times.moment(problem.now or 0, ("now",)) or 0)
    split = split_into_lots(problem, faults)
    times.split_jobs = {("jobs", index) for index, job in enumerate(problem.jobs) if is_split(job)}
    jobs, operations = _jobs(problem, split, resolver, times, now)
    shop = Shop(
        clock=times.clock,
        machines=machines,
        resources=resources,
        jobs=jobs,
        operations=operations,
        legs=_legs(problem, resolver.machine_index, times),
        facility_kw=energy.facility_kw,
        transfer_kwh=energy.transfer_kwh,
        idle=energy.idle,
        price=times.series(energy.price, ("energy", "price")),
        carbon=times.series(energy.carbon, ("energy", "carbon")),
        processing_limit_kw=limit_kw,
        base_load_kw=times.amounts(energy.base_load_kw, ("energy", "base_load_kw")),
        generation_kw=times.amounts(energy.generation_kw, ("energy", "generation_kw")),
        feed_in=times.series(energy.feed_in, ("energy", "feed_in")),
        demand=_demand(energy.demand_charge, times) if energy.demand_charge else None,
        now=now,
        horizon=None if problem.horizon is None else times.moment(problem.horizon, ("horizon",)),
        due_buffer=times.duration(problem.due_buffer, ("due_buffer",)),
        leaves_out_options=resolver.usable.leaves_out_options,
        items=tuple(_item(each, index, now, times) for index, each in enumerate(problem.items)),
    )
    workplaces = resolver.usable.workplaces
    shop = with_pins_ended(shop, resolver.usable, times)
    check_order(split.problem, shop, times)
    check_setters(shop, workplaces, times)
    if not faults:
        check_workload(shop, workplaces, times)
        shop = with_safe_ways(shop, resolver.usable, times)
        check_job_waits(shop, resolver.usable, times)
        check_stock(shop, split.problem.jobs, times)
    if faults:
        raise InputError(_with_given_jobs(faults, {job.id: problem.jobs[job.source].id for job in jobs}))
    return shop


def _with_given_jobs(faults: list[Fault], given: Mapping[str, str]) -> Iterator[Fault]:
    """A lot's fault is its job's. One in a product names the first job that has it."""
    for fault in faults:
        if fault.job is not None:
            job = given.get(fault.job, fault.job)
            prefix = f"job {job}, " if (fault.pointer or "").startswith("/products/") else ""
            fault = fault.model_copy(update={"job": job, "message": prefix + fault.message})
        yield fault


def _machine(machine: Machine, index: int, resource_index: Mapping[str, int], times: Times) -> ShopMachine:
    path, off, setters = ("machines", index), machine.switch_off, machine.setup_needs.items()
    return ShopMachine(
        id=machine.id,
        processing_kw=machine.processing_kw,
        idle_kw=machine.idle_kw,
        setup_kw=machine.idle_kw if machine.setup_kw is None else machine.setup_kw,
        calendar=times.calendar(machine, path),
        setups={
            (setup.from_family, setup.to_family): times.duration(
                setup.duration, path, "setups", row, "duration"
            )
            for row, setup in enumerate(machine.setups)
        },
        initial_family=machine.initial_family,
        restart_kwh=off.restart_kwh if off else None,
        min_off=times.duration(off.min_off, path, "switch_off", "min_off") if off else 0,
        batch_capacity=machine.batch_capacity,
        setup_needs=tuple(sorted((resource_index[name], n) for name, n in setters if name in resource_index)),
        cost_per_hour=times.amounts(machine.cost_per_hour, (*path, "cost_per_hour")),
        warm_up=_warm_up(machine.warm_up, (*path, "warm_up"), times) if machine.warm_up else None,
    )


def _warm_up(warm_up: WarmUp, path: Path, times: Times) -> ShopWarmUp:
    duration = times.duration(warm_up.duration, path, "duration")
    ready = duration if warm_up.ready is None else times.moment(warm_up.ready, (*path, "ready"))
    return ShopWarmUp(duration, warm_up.kw, max(0, ready or 0))


def _item(item: Item, index: int, now: int, times: Times) -> ShopItem:
    path = ("items", index)
    receipts = sorted(
        (max(now, times.moment(receipt.at, (*path, "receipts", row, "at")) or 0), receipt.quantity)
        for row, receipt in enumerate(item.receipts)
    )
    lead_time = None if item.lead_time is None else times.duration(item.lead_time, path, "lead_time")
    return ShopItem(item.id, item.on_hand, tuple(receipts), lead_time, item.capacity)


def _resource(resource: Resource, index: int, times: Times) -> ShopResource:
    path = ("resources", index)
    headcount, calendar = times.attendance(resource, path)
    cost_per_hour = times.amounts(resource.cost_per_hour, (*path, "cost_per_hour"))
    return ShopResource(
        resource.id, headcount, calendar, frozenset(resource.skills), cost_per_hour, resource.tool
    )


def _jobs(
    problem: Problem, split: Split, resolver: OperationResolver, times: Times, now: int
) -> tuple[tuple[ShopJob, ...], tuple[ShopOperation, ...]]:
    job_index = {job.id: index for index, job in enumerate(split.problem.jobs)}
    product_index = {product.id: index for index, product in enumerate(problem.products)}
    jobs: list[ShopJob] = []
    operations: list[ShopOperation] = []
    lots = zip(split.problem.jobs, routes_of(split.problem), split.sources, strict=True)
    for index, (job, route, source) in enumerate(lots):
        first, path, given = len(operations), ("jobs", source), problem.jobs[source]
        release = times.moment(job.release, (*path, "release")) or 0
        due, latest_end = (
            None if moment is None else times.moment(moment, (*path, field), is_due=True)
            for field, moment in (("due", job.due), ("latest_end", job.latest_end))
        )
        route_at = ("products", product_index[given.product]) if given.product in product_index else path
        known = len(times.faults)
        operations += resolver.route(job, route, index, max(now, release), route_at)
        for fault in times.faults[known:]:
            fault.job = fault.job or (given.id if fault.pointer else None)
        after = tuple(job_index[other] for other in dict.fromkeys(job.after) if other in job_index)
        own = range(first, len(operations))
        max_wait = None if job.max_wait is None else times.duration(job.max_wait, path, "max_wait")
        planned = job.record.first_completion if job.record else None
        at = (*path, "record", "first_completion")
        jobs.append(
            ShopJob(
                *(job.id, own, max(0, release), due, job.weight, after, latest_end, route_at, source),
                order=job.order,
                lot_of=job.lot_of,
                lot_quantity=job.quantity if job.lot_of else None,
                max_wait=max_wait if after else None,
                first_completion=None if planned is None else times.moment(planned, at),
                product=given.product or (job.record.product if job.record else None),
            )
        )
    return tuple(jobs), tuple(operations)


def _demand(charge: DemandCharge, times: Times) -> Demand:
    clock, interval, since_midnight = times.clock, round(charge.interval_minutes * MINUTE), 0
    if clock.zero is not None:
        local = clock.local(0).replace(tzinfo=None)
        since_midnight = round((local - datetime.combine(local, time())).total_seconds() * 1000)
    windows = times.peak_windows(charge.windows, ("energy", "demand_charge", "windows"))
    return Demand(charge.per_kw, interval, -(since_midnight % interval), charge.already_kw, windows)


def _legs(problem: Problem, machine_index: dict[str, int], times: Times) -> dict[tuple[int, int], Leg]:
    legs = {}
    for row, leg in enumerate(problem.transport):
        duration = times.duration(leg.duration, ("transport", row, "duration"))
        source, target = machine_index.get(leg.from_machine), machine_index.get(leg.to_machine)
        # A job that stays on its machine does not move, whatever the diagonal of a distance table says.
        if source is not None and target is not None and source != target:
            legs[source, target] = Leg(duration, problem.energy.transfer_kwh if leg.kwh is None else leg.kwh)
    return legs
