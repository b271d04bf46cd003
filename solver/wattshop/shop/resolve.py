"""Turns a Problem into a Shop, refusing what cannot be planned."""

from wattshop.model.faults import InputError
from wattshop.model.gc_pause import collector_paused
from wattshop.model.problem import Machine, Problem
from wattshop.model.references import reference_faults
from wattshop.shop.feasibility import check_order, check_workload
from wattshop.shop.operations import OperationResolver
from wattshop.shop.times import Times
from wattshop.shop.types import Leg, Shop, ShopJob, ShopMachine, ShopOperation, ShopResource


@collector_paused()
def resolve(problem: Problem) -> Shop:
    """Raises InputError with every fault found. Whether pins obey the rules is checked by `validation`."""
    faults = reference_faults(problem)
    times, energy = Times.of(problem, faults), problem.energy
    machines = tuple(_machine(machine, index, times) for index, machine in enumerate(problem.machines))
    resources = tuple(
        ShopResource(resource.id, resource.capacity, times.calendar(resource, ("resources", index)))
        for index, resource in enumerate(problem.resources)
    )
    resolver = OperationResolver(times, machines, resources, energy.processing_limit_kw)
    now = max(0, times.moment(problem.now or 0, ("now",)) or 0)
    jobs, operations = _jobs(problem, resolver, times, now)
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
        price=times.tariff(energy.price, ("energy", "price")),
        carbon=times.tariff(energy.carbon, ("energy", "carbon")),
        processing_limit_kw=energy.processing_limit_kw,
        now=now,
        horizon=None if problem.horizon is None else times.moment(problem.horizon, ("horizon",)),
    )
    check_order(problem, shop, times)
    if not faults:
        check_workload(shop, resolver.workplaces, times)
    if faults:
        raise InputError(faults)
    return shop


def _machine(machine: Machine, index: int, times: Times) -> ShopMachine:
    path, off = ("machines", index), machine.switch_off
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
    )


def _jobs(
    problem: Problem, resolver: OperationResolver, times: Times, now: int
) -> tuple[tuple[ShopJob, ...], tuple[ShopOperation, ...]]:
    job_index = {job.id: index for index, job in enumerate(problem.jobs)}
    jobs: list[ShopJob] = []
    operations: list[ShopOperation] = []
    for index, job in enumerate(problem.jobs):
        first = len(operations)
        release = times.moment(job.release, ("jobs", index, "release")) or 0
        due = None if job.due is None else times.moment(job.due, ("jobs", index, "due"), is_due=True)
        for position, operation in enumerate(job.operations):
            path = ("jobs", index, "operations", position)
            operations.append(resolver.resolve(operation, index, max(now, release), path))
        after = tuple(job_index[other] for other in dict.fromkeys(job.after) if other in job_index)
        jobs.append(ShopJob(job.id, range(first, len(operations)), max(0, release), due, job.weight, after))
    return tuple(jobs), tuple(operations)


def _legs(problem: Problem, machine_index: dict[str, int], times: Times) -> dict[tuple[int, int], Leg]:
    legs = {}
    for row, leg in enumerate(problem.transport):
        duration = times.duration(leg.duration, ("transport", row, "duration"))
        source, target = machine_index.get(leg.from_machine), machine_index.get(leg.to_machine)
        # A job that stays on its machine does not move, whatever the diagonal of a distance table says.
        if source is not None and target is not None and source != target:
            legs[source, target] = Leg(duration, problem.energy.transfer_kwh if leg.kwh is None else leg.kwh)
    return legs
