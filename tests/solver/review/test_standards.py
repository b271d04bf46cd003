"""Standards that are off are found, and noise is not."""

import math
import random

import pytest

from tests.support.actuals import compared, with_meter
from tests.support.builders import job, shop, step
from tests.support.replans import by_unit
from tests.support.true_floor import POWERS, TrueFloor
from wattshop.review.actuals.significance import consistently_off, student_tails

PLANTED = {"times": {("P0", "lathe"): 1.4}, "powers": {("P1", "mill"): 0.7}, "noise": 0.05}


def found(answer):
    return [(each.measure, each.product, each.operation, each.machine) for each in answer.findings]


def test_planted_errors_are_found_over_a_chain_of_replans_with_better_values():
    floor = TrueFloor(1, **PLANTED).run(replans=4)
    answer = with_meter(floor.problem, floor.plan)
    assert found(answer) == [("time", "P0", "20", "lathe"), ("power", "P1", "30", "mill")]
    (time,), (power,) = (each.suggestions for each in answer.findings)
    assert (time.field, time.standard, power.field, power.standard) == ("duration_per_unit", 6, "kw", 40)
    assert (time.suggested, power.suggested) == pytest.approx((6 * 1.4, 40 * 0.7), rel=0.05)


@pytest.mark.parametrize(
    ("fields", "minutes", "measures"),
    [
        ((), None, []),
        (("end",), 15, []),
        (("kwh",), None, ["energy", "energy"]),
        (("start", "end"), 15, ["time", "power"]),
        (("start", "end"), 240, ["time"]),
    ],
)
def test_each_kind_of_report_shows_only_what_it_can(fields, minutes, measures):
    floor = TrueFloor(2, **PLANTED).run(fields, replans=1)
    answer = with_meter(floor.problem, floor.plan, minutes and floor.meter_file(minutes))
    assert [each.measure for each in answer.findings] == measures


def test_assumed_work_does_not_dilute_the_evidence():
    floor = TrueFloor(3, days=16, reported=0.5, **PLANTED).run(replans=1)
    time = with_meter(floor.problem, floor.plan).findings[0]
    assert (time.other_runs, time.ratio) == (16 - time.runs, pytest.approx(1.4, rel=0.05))
    assert time.other_runs > 3


def test_a_machine_that_is_off_for_all_its_work_is_found_though_no_step_repeats_enough():
    powers = {(f"P{kind}", "saw"): 1.25 for kind in range(6)}
    floor = TrueFloor(4, products=6, days=2, powers=powers, noise=0.05).run()
    answer = with_meter(floor.problem, floor.plan)
    assert found(answer) == [("power", None, None, "saw")]
    (value,) = answer.findings[0].suggestions
    assert (value.field, value.suggested) == ("processing_kw", pytest.approx(1.25 * POWERS["saw"], rel=0.05))


def ran(machine, start, end):
    return {"actual": {"machine": machine, "start": start, "end": end}}


@pytest.mark.parametrize(("loads", "runs"), [(2, []), (5, [5])])
def test_a_load_is_one_piece_of_evidence(loads, runs):
    members = [step(family="zinc", **ran("A", 3 * (n // 4), 3 * (n // 4) + 3)) for n in range(4 * loads)]
    problem = shop(*(job(f"J{n}", each) for n, each in enumerate(members)), a={"batch_capacity": 4}, now=20)
    assert [each.runs for each in compared(problem).findings if each.family == "zinc"] == runs


def test_a_step_that_waits_for_a_slow_one_is_not_blamed():
    def route(at):
        return by_unit(transfer_quantity=1, **ran("A", at, at + 6)), by_unit("B", **ran("B", at + 1, at + 7))

    problem = shop(*(job(f"J{n}", *route(8 * n), quantity=4) for n in range(5)), now=50)
    assert found(compared(problem)) == [("time", None, "1", "A")]


@pytest.mark.parametrize(("t", "freedom"), [(12.706, 1), (2.776, 4), (2.571, 5), (2.042, 30), (1.962, 999)])
def test_students_distribution_agrees_with_the_tables(t, freedom):
    assert student_tails(t, freedom) == pytest.approx(0.05, abs=1e-4)


def test_noise_is_rarely_flagged_however_many_steps_there_are():
    rng = random.Random(0)

    def plant():
        return {n: [math.exp(rng.gauss(0, 0.15)) for _ in range(rng.randint(5, 9))] for n in range(30)}

    assert sum(bool(consistently_off(plant())) for _ in range(100)) <= 5


def test_a_booking_error_neither_makes_nor_hides_a_finding():
    groups = {"right": [1.01, 0.98, 1.02, 0.99, 1, 9, 9], "slow": [1.2, 1.22, 1.18, 1.21, 1.19, 9]}
    assert consistently_off(groups | {"nearly": [1.03] * 50, "few": [1.5] * 4}) == ["slow"]
