"""Problems so small that every whole-hour schedule can be tried, each built around one rule."""

import random
from itertools import product

from tests.support.builders import MONDAY, job, shop, steps
from wattshop.evaluator.report import solution_of
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.shop.calendar import end_of_work
from wattshop.shop.clock import HOUR, YEAR
from wattshop.shop.types import Plan, ways_of
from wattshop.shop.workplaces import Workplaces

HOURS = 9


def _hourly(rng, values):
    return steps(*((hour, rng.choice(values)) for hour in range(0, HOURS, 2)), (HOURS, max(values)))


def _steps_of(problem):
    return [step for order in problem["jobs"] for step in order["operations"]]


def _crew(problem, **fields):
    problem["resources"] = [{"id": "crew", "capacity": 2, **fields}]
    for step in _steps_of(problem):
        step["needs"] = {"crew": 1}


def _material(rng, problem):
    problem["jobs"][0]["operations"][1]["release"] = rng.randint(2, 5)


def _own_setups(rng, problem):
    for step in _steps_of(problem):
        step |= rng.choice([{}, {"family": "red"}, {"family": "red"}])
        for option in step["options"]:
            option["setup"] = rng.randint(0, 1)


def _loads(rng, problem):
    problem["machines"][0] |= {"batch_capacity": 3, "processing_kw": 40}
    for order in problem["jobs"]:
        order |= {"quantity": rng.choice([1, 1, 2]), "release": rng.randint(0, 2)}
        order["operations"][-1]["options"] = [{"machine": "A", "duration": rng.randint(1, 3)}]


def _pinned_load(rng, problem):
    _loads(rng, problem)
    problem["jobs"][1]["operations"][0]["pinned"] = {
        "machine": "A",
        "start": problem["jobs"][1]["release"] * 2,
    }


def _overlap(rng, problem):
    first = problem["jobs"][0] | {"quantity": 3}
    for step, machine in zip(first["operations"], "AB", strict=True):
        step |= {"transfer_quantity": 1, "options": [{"machine": machine, "duration_per_unit": 1}]}
    problem["jobs"][0] = first


def _max_wait(rng, problem):
    problem["jobs"][0]["operations"][0]["max_wait"] = rng.randint(0, 1)
    problem["machines"][rng.randint(0, 1)]["unavailable"] = [{"start": 2, "end": rng.randint(3, 4)}]


def _deadline(rng, problem):
    for order in rng.sample(problem["jobs"], 2):
        order["latest_end"] = rng.randint(2, 6)


def _skills(rng, problem):
    problem["resources"] = [
        {"id": "both", "capacity": 1, "skills": ["weld", "paint"], "cost_per_hour": 3},
        {
            "id": "welder",
            "capacity": 1,
            "skills": ["weld"],
            "unavailable": [{"start": 0, "end": rng.randint(1, 3)}],
        },
    ]
    for step in _steps_of(problem):
        step["needs"] = {rng.choice(["weld", "paint"]): 1}


def _setters(rng, problem):
    _own_setups(rng, problem)
    problem["resources"] = [{"id": "setter", "capacity": 1, "unavailable": [{"start": 2, "end": 3}]}]
    for machine in problem["machines"]:
        machine["setup_needs"] = {"setter": 1}


def _headcount(rng, problem):
    change = f"0{rng.randint(2, 4)}:00"
    _crew(
        problem, shifts=[{"start": "00:00", "end": change, "capacity": 1}, {"start": change, "end": "00:00"}]
    )


def _absence(rng, problem):
    _crew(problem, unavailable=[{"start": rng.randint(0, 2), "end": 5, "amount": 1}])


def _overtime(rng, problem):
    problem["machines"][0] |= {
        "shifts": [{"start": "05:00", "end": "20:00"}],
        "available": [{"start": 1, "end": 3}],
    }
    for step in _steps_of(problem):
        step["resumable"] = rng.random() < 0.5


def _limit_by_time(rng, problem):
    problem["energy"]["processing_limit_kw"] = _hourly(rng, [5, 10, 15, 15])


def _generation(rng, problem):
    problem["energy"] |= {
        "generation_kw": _hourly(rng, [0, 0, 12, 20]),
        "base_load_kw": 2,
        "feed_in": steps((0, 0.02)),
    }


def _demand_charge(rng, problem):
    problem["energy"] |= {
        "base_load_kw": _hourly(rng, [0, 3, 8]),
        "demand_charge": {"per_kw": rng.choice([0.2, 2]), "interval_minutes": 60},
    }


def _hourly_costs(rng, problem):
    _crew(problem, cost_per_hour=_hourly(rng, [0, 1, 4]))
    problem["machines"][1]["cost_per_hour"] = 1


RULES = {
    rule.__name__[1:]: rule
    for rule in (
        _material, _own_setups, _loads, _pinned_load, _overlap, _max_wait, _deadline, _skills, _setters,
        _headcount, _absence, _overtime, _limit_by_time, _generation, _demand_charge, _hourly_costs,
    )
}  # fmt: skip


def tiny_problem(rule, seed, jobs=2):
    """The first job has two steps, and the others one."""
    rng = random.Random(seed)

    def step():
        machines = rng.choice(["A", "B", "B", "AB"])
        return {"options": [{"machine": machine, "duration": rng.randint(1, 2)} for machine in machines]}

    orders = [
        job(f"J{n}", *[step() for _ in range(1 + (n == 0))], due=rng.randint(2, 5)) for n in range(jobs)
    ]
    problem = shop(*orders, start=MONDAY, horizon=HOURS, energy={"price": _hourly(rng, [0.1, 0.2, 0.5])})
    RULES[rule](rng, problem)
    return problem


def _places(shop, step, workplaces):
    """Each (option, crew, start, end)."""
    for number, crew in ways_of(step):
        option = step.options[number]
        calendar = workplaces.of(option.machine, option.needs_with(crew)).calendar
        for start in [step.fixed.start] if step.fixed else range(0, HOURS * HOUR, HOUR):
            end = (
                end_of_work(calendar, start, option.duration, YEAR)
                if step.resumable
                else start + option.duration
            )
            if end <= HOURS * HOUR:
                yield number, crew, start, end


def every_plan(shop):
    """The values of each valid schedule that starts its work on whole hours, and ends by the horizon."""
    workplaces = Workplaces(shop.machines, shop.resources)
    for places in product(*(list(_places(shop, step, workplaces)) for step in shop.operations)):
        options, crews, starts, ends = map(list, zip(*places, strict=True))
        if starts[1] < starts[0]:
            continue
        machines = [
            step.options[number].machine for step, number in zip(shop.operations, options, strict=True)
        ]
        for index, machine in enumerate(machines):
            if shop.machines[machine].batch_capacity:
                together = zip(machines, starts, ends, strict=True)
                ends[index] = max(end for *place, end in together if place == [machine, starts[index]])
        timeline = Timeline(shop, Plan(options, starts, ends, dict(enumerate(crews))))
        in_use = capacities(timeline)
        if not violations(timeline, in_use):
            yield solution_of(timeline, in_use).values
