"""Plants that are hard to plan within a short time limit: many people with skills, and long tied routes."""

from random import Random

from benchmarks.harness.instances import Instance
from wattshop import Problem

_SKILLS = [f"skill-{number}" for number in range(10)]
_MACHINES_A_CENTRE = 5
_SHIFTS = [{"start": "06:00", "end": "14:00"}, {"start": "14:00", "end": "22:00"}]


def staffed_plant(people: int | None, operations: int = 1000, machines: int = 20, seed: int = 0) -> Instance:
    """Each step needs two of ten skills, and each person has two and works one of two shifts.

    The work is the same whatever the people. With None, each shift has one resource that never runs short.
    """
    draw = Random(seed)

    def step(number: int) -> dict[str, object]:
        centre = draw.randrange(machines) // _MACHINES_A_CENTRE
        options = [{"work_centre": centre, "duration": draw.randint(10, 90)}]
        return {"id": str(number), "needs": dict.fromkeys(draw.sample(_SKILLS, 2), 1), "options": options}

    week = 90 * operations // machines
    jobs = [
        {"id": f"J{job}", "due": draw.randint(week // 4, week), "operations": [step(n) for n in range(5)]}
        for job in range(operations // 5)
    ]
    powers = [
        {
            "id": f"M{n}",
            "work_centre": n // _MACHINES_A_CENTRE,
            "processing_kw": draw.randint(5, 40),
            "idle_kw": 2,
        }
        for n in range(machines)
    ]
    resources = [
        {"id": f"shift-{n}", "capacity": 2 * machines, "skills": _SKILLS, "shifts": [shift]}
        for n, shift in enumerate(_SHIFTS * (people is None))
    ]
    for number in range(people or 0):
        # The first five of a shift have every skill between them.
        first = 2 * (number // 2)
        skills = _SKILLS[first : first + 2] or draw.sample(_SKILLS, 2)
        shifts = [_SHIFTS[number % 2]]
        resources.append({"id": f"P{number}", "capacity": 1, "skills": skills, "shifts": shifts})
    for job in jobs if people and people <= 10 else ():
        for each in job["operations"]:
            each["needs"] = dict.fromkeys(each["needs"], 0.5)  # so that one person can supply both
    problem = {"start": "2027-03-01T06:00+01:00", "machines": powers, "resources": resources, "jobs": jobs}
    return Instance(f"staffed-{people}-{operations}-{machines}-{seed}", Problem.model_validate(problem))


def no_wait_routes(jobs: int = 2, steps: int = 1000, machines: int = 10, seed: int = 0) -> Instance:
    """Every step must follow the one before it at once, on one of two machines."""
    draw, names = Random(seed), [f"M{number}" for number in range(machines)]

    def step(number: int) -> dict[str, object]:
        options = [{"machine": name, "duration": draw.randint(1, 30)} for name in draw.sample(names, 2)]
        return {"id": str(number), "max_wait": 0, "options": options}

    problem = {
        "machines": [{"id": name, "processing_kw": 10, "idle_kw": 1} for name in names],
        "jobs": [{"id": f"J{job}", "operations": [step(n) for n in range(steps)]} for job in range(jobs)],
    }
    return Instance(f"no-wait-{jobs}-{steps}-{machines}-{seed}", Problem.model_validate(problem))
