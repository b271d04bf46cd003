"""What every kind of task is planned from."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wattshop.algorithms.default.graph_space import Windows
from wattshop.algorithms.default.parameters import Parameters
from wattshop.algorithms.default.pool import Pool
from wattshop.algorithms.default.scales import Scales
from wattshop.algorithms.default.workspace import Outcome, Start, Workspace
from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.fronts import Candidate
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import ENERGY, Genes
from wattshop.engine.decoder.decoding import Decoder, new_decoder
from wattshop.engine.moves.choices import new_choices
from wattshop.engine.randomness import seeded
from wattshop.engine.records import Floats

_NOT_PUTTING_OFF = {"move": (1.0, 2.0), "starts": (2.0, 3.0)}


class Task(NamedTuple):
    carry_out: Callable[[Workspace], Outcome]
    """Runs on any thread, so all its draws are made beforehand."""
    effort: float
    learn: Callable[[Outcome, int], None]
    """Is told the outcome, and how many of its finds the archive took."""


class Context:
    def __init__(self, run: SearchRun, parameters: Parameters) -> None:
        self.run, self.parameters, self.scales = (
            run,
            parameters,
            Scales(run, parameters),
        )
        self.pool = Pool(run, run.settings.population or parameters.population)
        parameters = replace(
            parameters, left_out=parameters.left_out | ({} if run.has_old_plan else {"seed": (3.0,)})
        )
        self.choices = new_choices(
            parameters.left_out | ({} if self.scales.saves_energy or run.has_old_plan else _NOT_PUTTING_OFF)
        )
        self.time_choices = new_choices(parameters.left_out | _NOT_PUTTING_OFF)
        self.fits_graph = parameters.uses_graph and _may_fit_graph(run)
        self.is_choice_narrow = bool(run.aim.policy.bounds or run.aim.policy.weights)
        self.draws = np.random.default_rng(run.seed)

    def chance(self, probability: float) -> bool:
        return bool(self.draws.random() < probability)

    def random_weights(self) -> Floats:
        return self.scales.weights(self.draws.dirichlet(np.ones(len(self.run.columns))), self.pool.values)

    def keep_last(self, outcome: Outcome, _: int) -> None:
        if outcome.last:
            self.pool.add_to_population(outcome.last)

    def start(self, genes: Genes | None, *, is_decoded: bool = True) -> Start:
        return Start(genes, is_decoded, self.pool.values, seeded(int(self.draws.integers(2**63))))

    def windows(self, *, for_tabu: bool = False) -> Windows:
        return Windows(
            self.scales.tabu_window if for_tabu else self.scales.window, float(self.draws.random())
        )

    def decoded(self, genes: Genes) -> Candidate:
        return decoded(self.run.shop, self._decoder, genes)

    @cached_property
    def _decoder(self) -> Decoder:
        return new_decoder(self.run.shop)


def _may_fit_graph(run: SearchRun) -> bool:
    """The graph can score what is asked for. Whether the rules that it ignores matter, only a search tells."""
    rules = run.shop.rules
    is_metered_simply = ENERGY not in run.columns or not (
        rules.has_priced_gaps or rules.has_loads or len(run.shop.calendars) > 1
    )
    return max(run.front_columns) <= ENERGY and is_metered_simply and not rules.has_deadlines
