"""The plan of a careful planner who does not look at prices.

Work goes by due date, families are kept together, and loads wait to be filled. Plants differ in how far that
can be taken, so several degrees of it are tried.
"""

from itertools import islice, product

import numpy as np

from wattshop.algorithms.first_schedules import dispatched
from wattshop.algorithms.fronts import Candidate, least_overrun
from wattshop.choice.policy import BAND
from wattshop.engine.arrays import ENERGY, MAKESPAN, TARDINESS, ShopArrays
from wattshop.engine.decoder.decoding import new_decoder
from wattshop.engine.decoder.dispatching import Rule
from wattshop.engine.decoder.machine_queues import Taking
from wattshop.engine.records import NEVER

_LOAD_WAITS = (4, 16, 0, 1)  # how long a load waits for more, in average operations
_NEW_LOAD = 1000  # Work joins any load that has room, unless that is so many operations away.
_SETUP_WEIGHTS = (4.0, 16.0, 1.0)  # how much longer work would rather wait than take a setup
# (what the arrival counts beside the due date, whether each machine chooses from its queue)
_WAYS = ((1.0, False), (0.0, True), (0.0, False))
_MOST_OPERATIONS = 40_000  # in all tries together; counted, not timed, so that the baseline repeats


def fair_baseline(shop: ShopArrays, first_come: Candidate) -> Candidate:
    """Of the least late tries, the one that takes the fewest kWh."""
    size, jobs = shop.rules.free_count, shop.jobs
    if not size:
        return first_come
    steps = shop.operations[:size]
    options = shop.options[: int(steps["option_count"].sum())]
    durations = np.minimum.reduceat(options["duration"], steps["first_option"]).astype(float)
    work_left = (
        np.cumsum(np.bincount(steps["job"], durations))[steps["job"]] - np.cumsum(durations) + durations
    )
    dates = np.min([jobs["due"], jobs["latest_end"], jobs["needed_by"]], axis=0)
    undated = dates.max(initial=int(first_come.values[MAKESPAN]), where=dates < NEVER // 2)
    start_by = np.minimum(dates, undated)[steps["job"]] - work_left

    decoder, halt, usual = new_decoder(shop), np.zeros(1, np.int64), max(float(durations.mean()), 1.0)
    waits = _LOAD_WAITS if shop.rules.has_loads else (0,)
    tries = islice(product(_SETUP_WEIGHTS, waits, _WAYS), max(1, _MOST_OPERATIONS // size))
    plans = [first_come]
    for per_setup, wait, (arrival, by_machine) in tries:
        taking = Taking(1.0, per_setup, 0.0, 0.0, 0.0, 0.0, 0.0, np.zeros(size))
        rule = Rule(
            arrival, start_by, per_setup, 0.0, _NEW_LOAD * usual, int(wait * usual), by_machine, taking
        )
        plans += [plan for plan, _ in [dispatched(shop, decoder, rule, halt)] if plan.valid]
    values = np.array([plan.values for plan in plans])
    rows = least_overrun(values)
    rows = rows[values[rows, TARDINESS] <= (1 + BAND) * values[rows, TARDINESS].min()]
    return plans[int(rows[values[rows, ENERGY].round(6).argmin()])]
