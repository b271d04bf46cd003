from dataclasses import astuple

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, judge, scored, shop, step, steps
from wattshop.evaluator.power import power_profile
from wattshop.model.parse import parse_problem

TWO = job("J"), job("K")


def test_the_four_terms_of_the_core_model():
    problem = shop(job("J", step(), step("B")), job("K"), energy={"facility_kw": 3, "transfer_kwh": 1.5})
    solution = scored(problem, "J 1 A 0", "J 2 B 2", "K 1 A 3")
    assert solution.energy_breakdown_kwh.model_dump() == {
        "processing": 20 + 10 + 20, "setup": 0, "idle": 2, "restart": 0, "facility": 15, "transfer": 1.5,
    }  # fmt: skip
    assert (solution.values.energy_kwh, solution.peak_kw, solution.bottleneck) == (68.5, 18, "A")
    assert [(m.processing_time, m.utilisation, m.energy_kwh) for m in solution.machines] == [
        (4, 0.8, 42),
        (2, 0.4, 10),
    ]


@pytest.mark.parametrize(
    ("rule", "kwh"), [("between_operations", 2), ("from_start", 4), ("whole_schedule", 4 + 6)]
)
def test_when_a_machine_is_on(rule, kwh):
    assert scored(shop(*TWO, energy={"idle": rule}), "J 1 A 1", "K 1 A 4").energy_breakdown_kwh.idle == kwh


def test_a_closed_machine_draws_nothing():
    problem = shop(job("J", step(duration=4, resumable=True)), a={"shifts": DAY_SHIFT}, start=MONDAY)
    solution = scored(problem, "J 1 A 13")
    assert (solution.values.energy_kwh, solution.operations[0].end_at) == (40, "2027-03-02T09:00:00+01:00")


def test_a_setup_takes_the_last_open_time_and_an_operation_without_a_family_keeps_the_old_one():
    machine = {
        "setups": [
            {"to_family": "red", "duration": 9},
            {"from_family": "blue", "to_family": "red", "duration": 2},
        ],
        "initial_family": "blue",
        "setup_kw": 4,
        "unavailable": [{"start": 4, "end": 6}],
    }
    problem = shop(job("J", step(), step(family="red"), step(family="red")), a=machine)
    solution = scored(problem, "J 1 A 0", "J 2 A 7", "J 3 A 9")
    assert [row.setup_start for row in solution.operations] == [None, 3, None]
    assert (solution.energy_breakdown_kwh.setup, solution.energy_breakdown_kwh.idle) == (8, 2)


@pytest.mark.parametrize(
    ("switch_off", "idle", "restart", "off"),
    [
        ({"restart_kwh": 5, "min_off": 3}, 0, 5, [(2, 5)]),
        ({"restart_kwh": 5, "min_off": 3.5}, 6, 0, []),
        ({"restart_kwh": 6}, 6, 0, []),
    ],
)
def test_a_gap_is_switched_off_if_it_is_long_enough_and_that_saves_energy(switch_off, idle, restart, off):
    solution = scored(shop(*TWO, a={"switch_off": switch_off}), "J 1 A 0", "K 1 A 5")
    assert (solution.energy_breakdown_kwh.idle, solution.energy_breakdown_kwh.restart) == (idle, restart)
    assert [astuple(span) for span in solution.machines[0].switched_off] == off


def test_draws_are_priced_as_they_happen_a_transfer_on_leaving_and_a_restart_on_resuming():
    energy = {
        "transfer_kwh": 1,
        "price": steps((0, 1), (1, -2), (2, 100), (3, 0), (5, 7)),
        "carbon": steps((0, 0.5)),
    }
    problem = shop(
        job("J", step(), step("B", 1)), job("K"), a={"switch_off": {"restart_kwh": 3}}, energy=energy
    )
    values = scored(problem, "J 1 A 0", "J 2 B 3", "K 1 A 5").values
    assert values.cost == (10 - 20) + 100 + 0 + 3 * 7 + 20 * 7
    assert values.carbon_kg == values.energy_kwh / 2


def test_nothing_before_time_0_counts():
    past = step(actual={"machine": "B", "start": -5, "end": -3})
    energy = {"transfer_kwh": 9, "facility_kw": 1}
    running = step(actual={"machine": "A", "start": -2, "end": 1})
    assert scored(shop(job("J", past, running), energy=energy)).values.energy_kwh == 11
    assert scored(shop(job("J", past), energy=energy)).values.energy_kwh == 0


def test_tardiness_is_weighted():
    solution = scored(
        shop(job("J", due=-1, weight=2), job("K", due=4), job("L")), "J 1 A 0", "K 1 A 2", "L 1 A 4"
    )
    assert (solution.values.tardiness, solution.late_jobs) == (6, 1)


def test_a_plan_that_outlasts_its_prices_gets_a_warning():
    problem = shop(energy={"price": steps((0, 1), (1, 2), (2, 3)), "carbon": steps((0, 1))})
    assert judge(problem, "J 1 A 1").warnings == []
    (warning,) = judge(problem, "J 1 A 2").warnings
    assert "past the last step of `price` at 2 h" in warning


def test_the_power_profile():
    energy = {"facility_kw": 1, "price": steps((0, 1), (2, 3), (50, 9))}
    problem = shop(*TWO, a={"unavailable": [{"start": 3, "end": 4}]}, energy=energy)
    profile = power_profile(parse_problem(problem), scored(problem, "J 1 A 0", "K 1 A 4"))
    assert [astuple(s) for s in profile.power] == [(0, 11, 10), (2, 3, 0), (3, 1, 0), (4, 11, 10), (6, 0, 0)]
    assert [astuple(s) for s in profile.price] == [(0, 1), (2, 3)]
    assert [astuple(hours) for hours in profile.closed] == [("A", [(3, 4)])]
