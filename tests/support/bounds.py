"""Holds the lower bounds to the values of valid plans."""

import random

from tests.support.builders import steps
from tests.support.tiny_problems import HOURS
from wattshop import Problem
from wattshop.algorithms.bounds import lower_bounds
from wattshop.bounds.bill_bounds import Budget, bill_bounds
from wattshop.engine.arrays import LATE_JOBS, MAKESPAN, TARDINESS
from wattshop.network.flattening import FlatShop
from wattshop.shop.resolve import resolve


def bounds_of(problem, horizon=HOURS, seconds=1):
    """Every bound that the problem has, for plans that end by `horizon`."""
    shop = resolve(Problem.model_validate(problem))
    unit, until = shop.clock.unit_ms, shop.clock.ms(horizon)
    times = lower_bounds(FlatShop(shop, ["makespan"], until))
    has = {"cost": shop.has_cost, "carbon_kg": shop.carbon, "demand_kw": shop.demand, "energy_kwh": True}
    measures, budget = [name for name in has if has[name]], Budget(seconds, is_counted=True)
    return bill_bounds(shop, measures, (int(times[MAKESPAN]), until), budget) | {
        "makespan": times[MAKESPAN] / unit,
        "tardiness": times[TARDINESS] / unit,
        "late_jobs": times[LATE_JOBS],
    }


def least_values(plans, names):
    """None where there is no plan."""
    on_time = min((plan.cost for plan in plans if not plan.tardiness and plan.cost is not None), default=None)
    return {
        name: on_time if name == "cost_on_time" else min(getattr(p, name) for p in plans) for name in names
    }


def beaten(bounds, plans):
    """Each bound that a plan's values are below. One that is missing says that there is no plan."""
    return {
        name: (bounds[name], least)
        for name, least in least_values(plans, bounds).items()
        if least is not None and (bounds[name] is None or least < bounds[name] - 1e-8)
    }


def with_an_awkward_bill(problem, seed):
    """A tiny problem in which drawing more can pay, and own power can be dearer than the grid's."""
    rng = random.Random(seed)

    def series(*values):
        return steps(*((hour, rng.choice(values)) for hour in range(0, HOURS + 1, rng.randint(1, 3))))

    parts = {
        "generation_kw": series(0, 4, 12, 30),
        "base_load_kw": series(0, 3, 8),
        "feed_in": series(-0.2, 0, 0.3),
        "facility_kw": 3,
        "transfer_kwh": 2,
        "idle": rng.choice(["from_start", "whole_schedule"]),
        "demand_charge": {"per_kw": 0.3, "interval_minutes": rng.choice([15, 60, 100]), "already_kw": 4},
    }
    energy = {name: part for name, part in parts.items() if rng.random() < 0.5}
    problem["energy"] |= energy | {
        "price": series(-0.4, -0.1, 0.1, 0.2, 0.5),
        "carbon": series(-0.1, 0.2, 0.6),
    }
    for machine in problem["machines"]:
        if "warm_up" not in machine and rng.random() < 0.3:
            machine["switch_off"] = {"restart_kwh": rng.choice([0.5, 3])}
    for order in problem["jobs"]:
        order["due"] += rng.randint(0, 4)
    return problem
