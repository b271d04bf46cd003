"""Plain shops of any size, and short ways to solve them."""

import random

from wattshop import Problem, Settings, solve


def plain_shop(seed, jobs, steps, machines, **energy):
    rng = random.Random(seed)

    def operation(step):
        chosen = rng.sample(range(machines), rng.randint(1, min(3, machines)))
        return {"id": step, "options": [{"machine": m, "duration": rng.randint(1, 9)} for m in chosen]}

    return {
        "time_unit": "hour",
        "machines": [
            {"id": m, "processing_kw": rng.randint(5, 18), "idle_kw": rng.randint(1, 3)}
            for m in range(machines)
        ],
        "jobs": [
            {
                "id": job,
                "release": rng.choice([0, 0, 3]),
                "due": rng.randint(3, 8) * steps,
                "weight": rng.choice([1, 1, 2]),
                "operations": [operation(step) for step in range(steps)],
            }
            for job in range(jobs)
        ],
        "energy": {"facility_kw": 3, "transfer_kwh": 1.8, **energy},
    }


def solved(problem, previous=None, **settings):
    return solve(Problem.model_validate(problem), Settings(**{"seed": 1, **settings}), previous=previous)


def point(summary, objectives):
    return tuple(round(getattr(summary.values, name), 6) for name in objectives)


def points(result):
    return [point(solution, result.objectives) for solution in result.solutions]


def no_worse(one, two):
    return all(a <= b for a, b in zip(one, two, strict=True))


def without_rules(problem):
    """What the graph ignores is taken out. Changeovers, transport, waits, assembly and empty steps stay."""
    for machine in problem["machines"]:
        for rule in ("shifts", "unavailable", "switch_off"):
            machine.pop(rule, None)
    for step in (step for job in problem["jobs"] for step in job["operations"]):
        for rule in ("needs", "pinned", "actual"):
            step.pop(rule, None)
    for rule in ("price", "carbon", "processing_limit_kw"):
        problem["energy"].pop(rule, None)
    return problem
