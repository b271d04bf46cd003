"""The whole bill, worked out on paper. Machine A draws 10 kW for two hours."""

import pytest

from tests.support.builders import MONDAY, job, scored, shop, step, steps

FLAT = {"price": steps((0, 0.5)), "carbon": steps((0, 0.4))}


@pytest.mark.parametrize(
    ("energy", "cost", "carbon"),
    [
        ({"base_load_kw": 50}, 10, 8),
        ({"generation_kw": 50}, 0, 0),
        ({"generation_kw": 50, "feed_in": steps((0, 0.1))}, 2, 0),
        # 4 kW are spare in the first hour: 16 kWh are bought, and 4 are no longer sold.
        ({"generation_kw": steps((0, 7), (1, 2)), "base_load_kw": 3, "feed_in": steps((0, 0.1))}, 8.4, 6.4),
    ],
)
def test_a_plan_costs_what_it_adds_to_the_site(energy, cost, carbon):
    values = scored(shop(energy=FLAT | energy), "J 1 A 0").values
    assert (values.cost, values.carbon_kg) == pytest.approx((cost, carbon))


@pytest.mark.parametrize(
    ("start", "energy", "demand_kw", "charge"),
    [
        (0, {}, 10, 30),
        (0, {"demand_charge": {"per_kw": 3, "already_kw": 8}}, 10, 6),
        (3, {"demand_charge": {"per_kw": 3, "interval_minutes": 240}}, 2.5, 7.5),
        # The site reaches 12 kW later in the week without the plan.
        (0, {"base_load_kw": steps((0, 5), (100, 12), (101, 0))}, 15, 9),
        # An export in one half of the hour does not offset the draw in the other.
        (
            0,
            {
                "generation_kw": steps((0, 0), (0.5, 40)),
                "demand_charge": {"per_kw": 3, "interval_minutes": 60},
            },
            5,
            15,
        ),
    ],
)
def test_the_demand_charge_is_for_the_rise_in_the_metered_peak(start, energy, demand_kw, charge):
    solution = scored(shop(energy={"demand_charge": {"per_kw": 3}} | energy), f"J 1 A {start}")
    assert (solution.values.demand_kw, solution.values.cost) == pytest.approx((demand_kw, charge))
    assert solution.cost_breakdown.model_dump() == {"energy": 0, "demand": charge, "operating": 0}


def test_intervals_run_from_local_midnight():
    energy = {"demand_charge": {"per_kw": 1, "interval_minutes": 120}}
    assert scored(shop(start="2027-03-01T01:00:00+01:00", energy=energy), "J 1 A 0").values.demand_kw == 5


def test_a_step_holds_through_the_days_on_which_the_next_does_not_apply():
    daily = [
        {"days": ["sun"], "start": "22:00", "value": 0.1},
        {"days": ["tue"], "start": "01:00", "value": 9},
    ]
    daily.append({"days": ["tue", "wed"], "start": "01:00", "value": 0.3})
    problem = shop(start=MONDAY, energy={"price": {"daily": daily}})
    assert [scored(problem, f"J 1 A {start}").values.cost for start in (0, 24)] == [2, 4]


def test_machines_cost_for_setups_too_and_resources_by_the_unit():
    order = job("J", {"options": [{"machine": "A", "duration": 2, "setup": 1}], "needs": {"crew": 2}})
    crew = {"id": "crew", "capacity": 2, "cost_per_hour": steps((0, 1), (2, 5))}
    solution = scored(shop(order, a={"cost_per_hour": 10}, resources=[crew]), "J 1 A 1")
    assert solution.values.cost == solution.cost_breakdown.operating == solution.jobs[0].cost == 42


def test_a_job_has_its_own_work_and_transfers_and_a_share_of_the_rest():
    problem = shop(
        job("J", step(), step("B", 1)),
        job("K", step(duration=1)),
        energy=FLAT | {"facility_kw": 4, "transfer_kwh": 2},
    )
    jobs = scored(problem, "J 1 A 0", "J 2 B 2", "K 1 A 2").jobs
    assert [(each.energy_kwh, each.cost) for each in jobs] == [(36, 18), (13, 6.5)]
