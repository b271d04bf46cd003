"""Each move on the schedule: what it finds, that its sums are the evaluator's, and that undo restores all."""

import numpy as np
import pytest

from tests.support.builders import job, shop, step, steps
from tests.support.engine import COLD, HOT, Walk
from tests.support.fuzzing import SCALE
from tests.support.random_problems import random_problem
from wattshop import Problem
from wattshop.engine.moves import choices as c
from wattshop.engine.schedule.state import NEAR_PEAK
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.timeline import Timeline
from wattshop.shop.resolve import resolve

MOVES = {"rebuild": c.REBUILD, "shift": c.SHIFT, "retime": c.RETIME, "swap": c.SWAP}
NO_IDLING = {"a": {"idle_kw": 0}, "b": {"idle_kw": 0}}


def priced(*jobs, prices, **fields):
    return shop(*jobs, energy={"price": steps(*prices, (99, 9))}, horizon=30, **NO_IDLING | fields)


def test_a_rebuild_takes_tied_steps_into_the_cheap_hours_in_one_move():
    # Only one start has all five hours at a price of 1.
    problem = priced(job("J", step("A", 2, max_wait=0), step("B", 3)), prices=[(0, 9), (10, 1), (15, 9)])
    walk = Walk(
        problem, ["cost"], move=c.REBUILD, scope=c.JOB, starts=2, reach=64, lean=0.0001, noise=1
    ).move()
    assert (walk.places(), walk.cost) == ({"J": "A10 B12"}, 35)


def test_a_rebuild_delays_a_step_so_that_the_next_need_not_wait():
    pinned = job("P", step("B", 6, pinned={"machine": "B", "start": 0}))
    problem = priced(pinned, job("J", step("A", 2, max_wait=1), step("B", 1)), prices=[(0, 1), (4, 2)])
    # The first step must end by 6, and no sooner than 5. An hour of it is then still cheap.
    assert Walk(problem, ["cost"], move=c.REBUILD).move(times=20).places()["J"] == "A3 B6"


def test_a_rebuild_takes_the_cheaper_machine():
    either = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 3}]}
    walk = Walk(priced(job("J", either), prices=[(0, 1)]), ["cost"], move=c.REBUILD, machines=0)
    assert walk.places() == {"J": "A0"}
    assert walk.move(times=5).places() == {"J": "B0"}


def test_a_rebuild_lets_a_load_wait_for_one_more_member():
    problem = shop(job("J"), job("K", release=1), a={"batch_capacity": 2})
    walk = Walk(problem, ["energy_kwh"], move=c.REBUILD)
    assert walk.places() == {"J": "A0", "K": "A2"}
    assert walk.move(times=40).solution().values.energy_kwh == 20


def test_a_rebuild_lets_the_urgent_job_have_the_one_operator():
    needs, people = {"needs": {"operator": 1}}, [{"id": "operator", "capacity": 1}]
    problem = shop(
        job("J", step("A", 5, **needs)), job("K", step("B", 1, **needs), due=2, release=1), resources=people
    )
    walk = Walk(problem, ["tardiness"], move=c.REBUILD)
    assert walk.places() == {"J": "A0", "K": "B5"}
    assert walk.move(times=60).places() == {"J": "A2", "K": "B1"}


def test_a_rebuild_keeps_a_heat_up_out_of_the_peak():
    # P draws 30 kW in hours 0 to 2 and 3 to 6. J's first hour adds 50 kW, and the others add next to nothing.
    pinned = (
        job(n, step("B", hours, pinned={"machine": "B", "start": at}))
        for n, at, hours in [("P", 0, 2), ("Q", 3, 3)]
    )
    problem = shop(
        *pinned,
        job("J", step("A", 3), latest_end=6),
        a={"processing_kw": 1, "idle_kw": 0, "kw_profile": [{"duration": 1, "kw": 50}]},
        b={"processing_kw": 30, "idle_kw": 0},
        energy={"demand_charge": {"per_kw": 1, "interval_minutes": 60}},
    )
    walk = Walk(problem, ["cost"], move=c.REBUILD, starts=3, reach=64, lean=0.0001, restless=0, allowance=0)
    walk.weights[NEAR_PEAK], walk.schedule.state["cap_kw"][0] = 1, 50
    assert walk.move().places()["J"] == "A2"


def test_a_swap_gives_the_cheap_hours_of_a_full_machine_to_the_hungry_job():
    hungry = {"options": [{"machine": "A", "duration": 2, "kw": 50}]}
    problem = priced(job("J"), job("K", hungry), prices=[(0, 1), (2, 9)])
    walk = Walk(problem, ["cost"], move=c.SWAP)
    assert walk.places() == {"J": "A0", "K": "A2"}
    assert (walk.move(times=3).places(), walk.cost) == ({"J": "A2", "K": "A0"}, pytest.approx(280))


def test_a_shift_takes_along_what_is_in_its_way():
    problem = priced(job("J", step("A", 2), step("B", 2)), job("K", step("A", 2)), prices=[(0, 9), (3, 1)])
    assert Walk(problem, ["cost"], move=c.SHIFT).move(times=200).places() == {"J": "A3 B5", "K": "A5"}


@pytest.mark.parametrize(
    ("machine", "places", "cost"),
    [
        ({"idle_kw": 0}, {"J": "A4", "K": "A12"}, 40),
        # To idle through six hours at 9 would cost 540. So the two run back to back, for 20 + 180.
        ({"idle_kw": 10}, {"J": "A2", "K": "A4"}, 200),
        ({"idle_kw": 10, "switch_off": {"restart_kwh": 5, "min_off": 6}}, {"J": "A4", "K": "A12"}, 45),
        ({"idle_kw": 10, "switch_off": {"restart_kwh": 5, "min_off": 7}}, {"J": "A3", "K": "A12"}, 125),
    ],
)
def test_retiming_finds_the_cheapest_starts_of_a_lane(machine, places, cost):
    problem = priced(job("J"), job("K"), prices=[(0, 9), (4, 1), (6, 9), (12, 1), (14, 9)], a=machine)
    walk = Walk(problem, ["cost"], move=c.RETIME, reach=64, length=8).move(times=8)
    assert (walk.places(), walk.cost) == (places, pytest.approx(cost))


@pytest.mark.parametrize("seed", range(20))
def test_retiming_equals_a_search_of_all_whole_hours(seed):
    draws = np.random.default_rng(seed)
    prices, hours, idle_kw = draws.integers(1, 9, 14), draws.integers(1, 4, 3), int(draws.integers(4))
    jobs = (job(name, step("A", int(each))) for name, each in zip("JKL", hours, strict=True))
    problem = priced(*jobs, prices=enumerate(prices.tolist()), a={"idle_kw": idle_kw}) | {"horizon": 14}
    walk = Walk(problem, ["cost"], move=c.RETIME, reach=64, length=8)
    hours = walk.genes["duration"] // 3_600_000
    costs = [
        idle_kw * prices[starts[0] : starts[2] + hours[2]].sum()
        + (10 - idle_kw)
        * sum(prices[start : start + each].sum() for start, each in zip(starts, hours, strict=True))
        for starts in np.ndindex(14, 14, 14)
        if (starts + hours <= [*starts[1:], 14]).all()
    ]
    assert walk.move(times=8).cost == pytest.approx(min(costs))


def problems(first_seed, count, **energy):
    """Without the site's curve unless it is asked for, since the bins only estimate its part of the bill."""
    for seed in range(first_seed, first_seed + count):
        problem = random_problem(seed, physical=seed % 2 == 1)
        kept = {
            name: value
            for name, value in problem["energy"].items()
            if name not in ("generation_kw", "demand_charge")
        }
        if not all(step.fixed for step in resolve(Problem.model_validate(problem)).operations):
            yield seed, problem | {"energy": kept | energy}


@pytest.mark.parametrize("kind", MOVES)
def test_after_each_move_the_totals_are_the_evaluators(kind):
    kept = 0
    for seed, problem in problems(500 * MOVES[kind], 40 * SCALE):
        walk = Walk(problem, seed=seed, move=MOVES[kind])
        for number in range(12):
            before = walk.genes.copy()
            if (walk.move(HOT if number % 3 else COLD).genes != before).any():
                walk.check(walk.schedule.totals)
                kept += 1
    assert kept > 30 * SCALE


@pytest.mark.parametrize("kind", MOVES)
def test_a_move_that_is_refused_leaves_no_trace(kind):
    undone = 0
    for seed, problem in problems(2000 + 500 * MOVES[kind], 20 * SCALE, demand_charge={"per_kw": 1}):
        walk = Walk(problem, seed=seed, move=MOVES[kind]).move(HOT, 5)
        before, trial = walk.snapshot(), walk.schedule.state["trial"][0]
        walk.move(-HOT * 1e30, 10)  # no score is low enough
        assert walk.snapshot() == before, seed
        undone += walk.schedule.state["trial"][0] - trial
    assert undone > 120 * SCALE


def test_long_walks_keep_every_rule_and_the_bins_hold_the_plants_draw():
    checked = 0
    for seed, problem in problems(7000, 40 * SCALE, demand_charge={"per_kw": 1, "interval_minutes": 60}):
        walk = Walk(problem, seed=seed).move(30.0, 150)
        timeline, bill = Timeline(walk.flat.shop, walk.flat.plan(walk.genes)), walk.shop.bill
        walk.solution()
        if timeline.makespan < (len(walk.shop.bins) - 1) * bill.bin_length:
            meter = Meter(timeline)
            drawn = (meter.kw * (meter.ends - meter.starts)).sum() / bill.bin_length
            assert walk.schedule.bins["kw"].sum() == pytest.approx(drawn, abs=1e-6), seed
            checked += 1
    assert checked > 24 * SCALE


def test_an_alternative_that_gains_is_drawn_more_often_and_none_is_forgotten():
    table = c.new_choices({"move": (c.RETIME, c.SWAP)})
    tried = c.blank(table)
    tried["tries"][:2], tried["work"][:2], tried["gain"][:2] = 100, 1000, [50, 0]
    c.adapt(table, tried, 0.9, 0.05, 3)
    assert table["chance"][:3] == pytest.approx([1.05 / 1.1, 0.05 / 1.1, 0], abs=1e-4)
