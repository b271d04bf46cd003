"""What every kind of task is planned from."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wattshop.algorithms.default.parameters import Parameters
from wattshop.algorithms.default.pool import Pool
from wattshop.algorithms.default.scales import Scales
from wattshop.algorithms.default.workspace import Outcome, Start, Workspace
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import Genes
from wattshop.engine.moves.choices import new_choices
from wattshop.engine.randomness import seeded
from wattshop.engine.records import Floats


class Task(NamedTuple):
    carry_out: Callable[[Workspace], Outcome]
    """Runs on any thread, so all its draws are made beforehand."""
    effort: float
    learn: Callable[[Outcome, int], None]
    """Is told the outcome, and how many of its finds the archive took."""


class Context:
    def __init__(self, run: SearchRun, parameters: Parameters) -> None:
        self.run, self.parameters, self.scales = run, parameters, Scales(run)
        self.pool = Pool(run, run.settings.population or parameters.population)
        self.choices = new_choices(parameters.left_out)
        self.draws = np.random.default_rng(run.seed)

    def chance(self, probability: float) -> bool:
        return bool(self.draws.random() < probability)

    def random_weights(self) -> Floats:
        return self.scales.weights(self.draws.dirichlet(np.ones(len(self.run.columns))), self.pool.values)

    def keep_last(self, outcome: Outcome, _: int) -> None:
        if outcome.last:
            self.pool.add_to_population(outcome.last)

    def start(self, genes: Genes) -> Start:
        return Start(genes, self.pool.values, seeded(int(self.draws.integers(2**63))))
