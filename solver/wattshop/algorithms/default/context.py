"""What every kind of task is planned from."""

from collections.abc import Callable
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
from wattshop.engine.arrays import ENERGY, TARDINESS, Genes
from wattshop.engine.decoder.decoding import Decoder, new_decoder
from wattshop.engine.insertion.labels import AT_INTERVALS, AT_PRICE_CHANGES
from wattshop.engine.moves.choices import CHANGED, RETIME, SHIFT, WIDTH, Choices, new_choices
from wattshop.engine.randomness import seeded
from wattshop.engine.records import Floats

_PUTTING_OFF = {"move": (SHIFT, RETIME), "starts": (AT_PRICE_CHANGES, AT_INTERVALS)}


class Task(NamedTuple):
    carry_out: Callable[[Workspace], Outcome]
    """Runs on any thread, so all its draws are made beforehand."""
    effort: float
    learn: Callable[[Outcome, int], None]
    """Is told the outcome, and how many of its finds the archive took."""


class Context:
    def __init__(self, run: SearchRun, parameters: Parameters) -> None:
        self.run, self.parameters, self.scales = run, parameters, Scales(run, parameters)
        self.pool = Pool(run, run.settings.population or parameters.population)
        left_out = parameters.left_out, {"seed": (CHANGED,) * (not run.has_old_plan)}
        self.hurried_choices = new_choices(*left_out, _PUTTING_OFF)
        may_put_off = self.scales.saves_energy or run.has_old_plan
        self.choices = new_choices(*left_out) if may_put_off else self.hurried_choices.copy()
        # A plan near the old one is likely to be chosen.
        self.is_steady = run.has_old_plan and not run.seeks_new_plan and run.aim.policy.is_steady
        self.is_steady |= run.refines
        self.fits_graph = parameters.uses_graph and _may_fit_graph(run)
        self.is_choice_narrow = bool(run.aim.policy.bounds or run.aim.policy.weights)
        self.draws = np.random.default_rng(run.seed)

    def choices_for_chain(self, heat: float) -> Choices:
        """A replan keeps its shifts however short it is, since they bring work back to its old start."""
        if heat < self.parameters.heat_to_retime and not self.run.has_old_plan:
            return _with_kinds_of(self.choices, self.hurried_choices)
        return self.choices.copy()

    def learn_from_chain(self, learnt: Choices) -> None:
        """Its shares for the kinds of move are of no use if it had fewer kinds."""
        has_all = (learnt["is_offered"] == self.choices["is_offered"]).all()
        self.choices = learnt if has_all else _with_kinds_of(learnt, self.choices)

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


def _with_kinds_of(table: Choices, other: Choices) -> Choices:
    """A copy with the other's first choice: which kind of move."""
    copy = table.copy()
    for row in range(WIDTH):
        copy[row] = other[row]
    return copy


def _may_fit_graph(run: SearchRun) -> bool:
    """The graph can score what is asked for. Only a search tells if the rules that it ignores matter."""
    rules = run.shop.rules
    is_metered_simply = ENERGY not in run.columns or not (
        rules.has_priced_gaps or rules.has_loads or len(run.shop.calendars) > 1 or len(run.shop.stretches)
    )
    is_dated_simply = not (rules.has_deadlines or (rules.has_orders and TARDINESS in run.columns))
    return max(run.front_columns) <= ENERGY and is_metered_simply and is_dated_simply
