"""Generated plants of any size, with shifts, changeovers, operators, assembly and a tariff."""

from math import ceil, sqrt
from random import Random
from typing import Any

from benchmarks.harness.instances import Instance
from wattshop import Problem

Fields = dict[str, Any]

_DAY = 24 * 60
_TWO_SHIFTS = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}]
_FAMILIES = ["steel", "stainless", "aluminium", "brass"]
# In the order of a route: kW, and the minutes of an average step. The furnace needs no operator.
_STAGES = {"saw": (6, 45), "lathe": (15, 70), "mill": (22, 70), "furnace": (90, 100), "grinder": (9, 55)}
_PRICES = {"00:00": 0.09, "06:00": 0.22, "10:00": 0.13, "16:00": 0.31, "21:00": 0.14}
_CARBON = {"00:00": 0.42, "09:00": 0.24, "17:00": 0.5}
_JOBS_A_LINE_A_DAY = 6.5  # over the whole week; with changeovers, this keeps the lathes and mills nearly full


def generated_plant(operations: int) -> Instance:
    """Jobs of five steps arrive over the weeks. A larger plant has both more lines and more weeks."""
    draw, lines = Random(operations), max(2, round(sqrt(operations) / 10))
    count = max(1, operations // len(_STAGES))
    days = count / lines / _JOBS_A_LINE_A_DAY
    machines = [_machine(draw, stage, line, days) for stage in _STAGES for line in range(lines)]
    jobs = [_job(draw, number, lines, days * number / count) for number in range(count)]
    for part, whole in zip(jobs[::10], jobs[1::10], strict=False):
        whole |= {"after": [part["id"]], "due": whole["due"] + _DAY}
    problem = {
        "start": "2027-03-01T00:00",
        "timezone": "Europe/Berlin",
        "machines": machines,
        "resources": [{"id": "operators", "capacity": ceil(3.2 * lines), "shifts": _TWO_SHIFTS}],
        "transport": [
            {"from_machine": f"mill {one}", "to_machine": f"furnace {other}", "duration": 15, "kwh": 0.4}
            for one in range(lines)
            for other in range(lines)
        ],
        "jobs": jobs,
        "energy": {
            "facility_kw": 2 * lines,
            "processing_limit_kw": 125 * lines,
            "price": {"daily": [{"start": at, "value": value} for at, value in _PRICES.items()]},
            "carbon": {"daily": [{"start": at, "value": value} for at, value in _CARBON.items()]},
        },
    }
    return Instance(f"plant-of-{operations}", Problem.model_validate(problem))


def _machine(draw: Random, stage: str, line: int, days: float) -> Fields:
    kw, service = round(_STAGES[stage][0] * draw.uniform(0.8, 1.2), 1), draw.randrange(ceil(days * _DAY))
    machine: Fields = {
        "id": f"{stage} {line}",
        "processing_kw": kw,
        "idle_kw": round(kw / 6, 1),
        "switch_off": {"restart_kwh": round(kw / 3, 1), "min_off": 60},
        "unavailable": [{"start": service, "end": service + 240}],
    }
    if stage in ("lathe", "mill"):
        machine["setups"] = [
            {"from_family": one, "to_family": other, "duration": draw.randint(10, 40)}
            for one in _FAMILIES
            for other in _FAMILIES
            if one != other
        ]
    return machine if stage == "furnace" else machine | {"shifts": _TWO_SHIFTS}


def _job(draw: Random, number: int, lines: int, day: float) -> Fields:
    family, release = draw.choice(_FAMILIES), int(day) * _DAY

    def step(stage: str) -> Fields:
        minutes = _STAGES[stage][1] * draw.uniform(0.4, 1.6)
        options = [
            {"machine": f"{stage} {line}", "duration": round(minutes * draw.uniform(0.85, 1.15))}
            for line in draw.sample(range(lines), min(lines, draw.randint(1, 3)))
        ]
        attended = {"needs": {"operators": 1}, "resumable": True, "family": family}
        return {"id": stage, "options": options} | ({"wait_after": 60} if stage == "furnace" else attended)

    return {
        "id": f"J{number + 1}",
        "release": release,
        "due": release + draw.randint(2, 5) * _DAY,
        "weight": draw.choice([1, 1, 1, 3]),
        "operations": [step(stage) for stage in _STAGES],
    }
