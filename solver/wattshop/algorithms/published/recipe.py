"""Energy data and due dates by the recipe of the CT-NSGA-II paper (DOI 10.3233/JIFS-233337)."""

from random import Random
from statistics import fmean

from wattshop.model.faults import InputError, fault_of
from wattshop.model.orders import Job
from wattshop.model.problem import Problem

PROCESSING_KW = (5, 18)
IDLE_KW = (1, 3)
FACILITY_KW = 30.0
TRANSFER_KWH = 1.8
TIGHTNESS = (1.0, 1.5, 2.0)


def add_energy_and_due_dates(problem: Problem, seed: int) -> Problem:
    """A copy of `problem` with drawn powers and due dates.

    Only `Random.random` is used, the one method whose sequence Python keeps the same across versions.
    """
    draw = Random(seed).random

    def between(low: float, high: float) -> float:
        return round(low + (high - low) * draw(), 1)

    machines = [
        machine.model_copy(update={"processing_kw": between(*PROCESSING_KW), "idle_kw": between(*IDLE_KW)})
        for machine in problem.machines
    ]
    # A third of the jobs for each tightness; what does not divide goes to the tighter ones.
    shuffled = sorted(range(len(problem.jobs)), key=lambda _: draw())
    tightness = {job: TIGHTNESS[position % len(TIGHTNESS)] for position, job in enumerate(shuffled)}
    jobs = [job.model_copy(update={"due": _due(job, tightness[n])}) for n, job in enumerate(problem.jobs)]
    energy = problem.energy.model_copy(update={"facility_kw": FACILITY_KW, "transfer_kwh": TRANSFER_KWH})
    return problem.model_copy(update={"machines": machines, "jobs": jobs, "energy": energy})


def _due(job: Job, tightness: float) -> float:
    """Equation 21: the release plus a multiple of the route's mean processing time."""
    work = sum(fmean(option.duration or 0 for option in operation.options) for operation in job.operations)
    if isinstance(job.release, str):
        raise InputError(
            [
                fault_of(
                    "wrong_type",
                    "the recipe needs a `release` that is a number",
                    place=f"job {job.id}",
                    job=job.id,
                )
            ]
        )
    return round(job.release + tightness * work, 2)
