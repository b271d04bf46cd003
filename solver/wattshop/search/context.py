"""What every kind of task is planned from."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ENERGY, MAKESPAN, TARDINESS
from wattshop.engine.randomness import Random, seeded
from wattshop.engine.records import NEVER, Floats
from wattshop.engine.retiming import Leeway
from wattshop.run.search_run import SearchRun
from wattshop.search.pool import Pool
from wattshop.search.tactics import Tactics
from wattshop.search.units import Units
from wattshop.search.workbench import Outcome, Timing, Workbench


class Task(NamedTuple):
    carry_out: Callable[[Workbench], Outcome]
    """Runs on any thread, so all its draws are made beforehand."""
    effort: float
    learn: Callable[[Outcome, int], None]
    """Is told the outcome, and how many of its finds the archive took."""


class Context:
    def __init__(self, run: SearchRun, tactics: Tactics) -> None:
        self.run, self.tactics, self.units = run, tactics, Units(run)
        self.pool = Pool(run, run.settings.population or tactics.population)
        self.draws = np.random.default_rng(run.seed)
        self.saves_energy = max(run.columns) >= ENERGY

    def chance(self, probability: float) -> bool:
        return bool(self.draws.random() < probability)

    def new_random(self) -> Random:
        return seeded(int(self.draws.integers(2**63)))

    def random_weights(self) -> Floats:
        return self.units.weights(self.draws.dirichlet(np.ones(len(self.run.columns))), self.pool.values)

    def breed_last(self, outcome: Outcome, _: int) -> None:
        if outcome.last:
            self.pool.breed_in(outcome.last)

    def timing(self, weights: Floats) -> Timing | None:
        """How to retime what a task finds. Start times matter only to energy, and to an old plan."""
        run, rules, draws = self.run, self.run.shop.rules, self.draws
        if not (self.tactics.retiming and (self.saves_energy or run.incumbents)):
            return None
        makespan = 0 if MAKESPAN in run.columns or rules.facility_kw > 0 else NEVER
        due, lean = 0 if TARDINESS in run.columns else NEVER, 0.0
        if rules.has_tariff and self.chance(0.3):
            room = max(0, rules.horizon - self.pool.best_for(weights).values[MAKESPAN])
            makespan = max(makespan, int(room * min(1, 1.5 * draws.random() ** 2)))
            due = max(due, int(makespan * max(0, draws.uniform(-1, 1))))
        if rules.has_tariff and self.chance(0.5):
            typical = self.units.typical
            lean = float(
                weights[ENERGY:] @ typical[ENERGY:] / typical[MAKESPAN] * 10 ** draws.uniform(-3, -1)
            )
        return Timing(weights, Leeway(makespan, due, lean))
