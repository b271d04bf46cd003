"""Generated shops of any size."""

from math import sqrt
from random import Random

from benchmarks.harness.instances import ENERGY_SEED, Instance
from wattshop import Problem
from wattshop.algorithms.published.recipe import add_energy_and_due_dates

ROUTE_LENGTH = 10


def generated_shop(operations: int) -> Instance:
    """Jobs of ten steps, each on one to four machines, all released at time 0."""
    draw = Random(operations)
    machines = [f"M{number}" for number in range(1, max(5, round(sqrt(operations) * 0.7)) + 1)]

    def step(number: int) -> dict[str, object]:
        minutes = draw.randint(10, 90)
        options = [
            {"machine": machine, "duration": round(minutes * draw.uniform(0.75, 1.25))}
            for machine in draw.sample(machines, draw.randint(1, 4))
        ]
        return {"id": str(number), "options": options}

    jobs = [
        {
            "id": f"J{job + 1}",
            "operations": [step(number) for number in range(1, ROUTE_LENGTH + 1)],
        }
        for job in range(max(1, operations // ROUTE_LENGTH))
    ]
    problem = Problem.model_validate({"machines": [{"id": machine} for machine in machines], "jobs": jobs})
    return Instance(f"generated-{operations}", add_energy_and_due_dates(problem, ENERGY_SEED))
