"""Brings the new jobs of a repaired plan forward, one after another."""

import numpy as np

from wattshop.algorithms.fronts import Candidate
from wattshop.engine.records import NEVER
from wattshop.replan.insertion import Dates, Insertion
from wattshop.replan.repair import Repair

_MOST_WORK = 900_000


def with_new_jobs_forward(repair: Repair, bare: Candidate, kept: Dates, *, until_due: bool) -> Candidate:
    """`kept`: the dates that no other job may pass, or pass by more. `until_due`: a job stops once on time.

    A new job's own dates change none of the steps, so a replan that is given a promised date finds it again.
    """
    insertion, jobs = Insertion(repair, bare.genes, repair.loose, kept, may_advance=False), repair.shop.jobs
    dates = np.minimum(jobs["due"], jobs["latest_end"])
    numbers = np.flatnonzero(repair.loose)
    numbers = numbers[np.argsort(repair.route_order[numbers])]
    new_jobs = list(dict.fromkeys(repair.shop.operations["job"][numbers].tolist()))
    insertion.last_ends[new_jobs] = NEVER
    for turn, job in enumerate(new_jobs):
        insertion.work_left += (_MOST_WORK * (turn + 1) // len(new_jobs)) - (
            _MOST_WORK * turn // len(new_jobs)
        )
        insertion.bring_forward(job, int(dates[job]) if until_due else -NEVER)
    return insertion.plan
