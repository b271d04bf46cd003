"""What every kind of task is planned from."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import (
    BY_KWH,
    CHANGES,
    DEMAND,
    ENERGY,
    LATE_JOBS,
    MAKESPAN,
    OVERRUN,
    TARDINESS,
    Genes,
)
from wattshop.engine.decoder.retiming import Leeway
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.graph.slack import Prices
from wattshop.engine.local_search.drawing import Moves, Shares
from wattshop.engine.local_search.estimates import Screening
from wattshop.engine.randomness import Random, seeded
from wattshop.engine.records import HOUR, NEVER, Floats
from wattshop.run.first_schedules import decoded
from wattshop.run.fronts import Candidate
from wattshop.run.search_run import SearchRun
from wattshop.search.parameters import Parameters
from wattshop.search.peak import PeakAim
from wattshop.search.pool import Pool
from wattshop.search.scales import Scales
from wattshop.search.scarcity import Scarcity
from wattshop.search.workspace import Edges, Outcome, Retiming, Start, Workspace

# Simple timing puts off only the switching on of machines. In a tiny shop, finer timing is cheap to try.
_TINY_SHOP = 30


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
        # In a tiny shop tracking is cheap, and a short run could end before it met a shortage.
        self.scarcity = Scarcity(run.shop, run.baseline.genes, tracks_all=self.scales.size <= _TINY_SHOP)
        self._table = new_timetable(run.shop)
        self.starts_relaxed = (
            parameters.relaxed > 0
            and run.columns == [MAKESPAN]
            and len(self.scarcity.shop.needs) > 0
            and not (self.scales.has_calendars or run.shop.rules.is_extended)
            and len(run.shop.operations) == self.scales.size
            and not run.has_old_plan
        )
        if self.starts_relaxed:
            self.annealing = parameters.after_relaxed
        elif self.scales.saves_energy:
            self.annealing = parameters.with_tariff if run.shop.rules.has_tariff else parameters.with_energy
        else:
            self.annealing = (
                parameters.for_tardiness
                if run.columns != [MAKESPAN] or run.shop.rules.has_deadlines
                else parameters.for_makespan
            )
        self.draws = np.random.default_rng(run.seed)

    def chance(self, probability: float) -> bool:
        return bool(self.draws.random() < probability)

    def between(self, least: float, most: float) -> float:
        """Drawn evenly on a logarithmic scale."""
        return float(least * (most / least) ** self.draws.random())

    def new_random(self) -> Random:
        return seeded(int(self.draws.integers(2**63)))

    def random_weights(self) -> Floats:
        return self.scales.weights(self.draws.dirichlet(np.ones(len(self.run.columns))), self.pool.values)

    def trade_weights(self) -> list[Floats]:
        """For each of the parameters' trades."""
        return [self.scales.weights_for(trade, self.pool.values) for trade in self.parameters.trades]

    def keep_last(self, outcome: Outcome, _: int) -> None:
        if outcome.last:
            self.pool.add_to_population(outcome.last)

    def start(self, genes: Genes | None, *, is_decoded: bool = True) -> Start:
        scales, offset = self.scales, float(self.draws.random())
        is_decoded &= genes is not None
        parameters = self.parameters
        edges = Edges(
            parameters.pull, parameters.slack_share, parameters.slack_reserve * scales.typical[MAKESPAN]
        )
        is_tiny = scales.size <= _TINY_SHOP and scales.saves_energy
        is_simple = scales.is_simple and not (is_tiny and self.chance(0.5))
        return Start(
            self.scarcity.shop,
            genes,
            is_decoded,
            is_simple,
            scales.window,
            offset,
            self.pool.values,
            self.new_random(),
            edges,
            self._peak_aim(),
        )

    def _peak_aim(self) -> PeakAim | None:
        if not self.run.shop.bill.interval:
            return None
        parameters, draws = self.parameters, self.draws
        shave = self.between(parameters.least_shave, parameters.most_shave)
        # Now and then the peak may rise freely, or no plan could trade a higher one for cheaper hours.
        rise = draws.random() ** 2 * self.chance(parameters.peak_rises * (not self.scales.has_windows))
        return PeakAim(shave, rise, parameters.peak_push ** draws.random(), DEMAND in self.run.columns)

    def joined(self, outcomes: list[Outcome]) -> Candidate | None:
        """One schedule from searches that each changed their own part of it, given in the parts' order."""
        pieces = []
        for outcome in outcomes:
            if outcome.last is None or outcome.own is None:
                return outcome.last
            pieces.append(outcome.last.genes[np.isin(outcome.last.genes["operation"], outcome.own)])
        genes: Genes = np.concatenate(pieces)  # type: ignore[arg-type]
        return decoded(self.run.shop, self._table, genes, keep_order=True)

    def temperatures(self, weights: Floats, heat: float) -> tuple[float, float]:
        """The first and the last of a chain. `heat` is 1 if it has just the moves that it needs to cool."""
        own, (fine, coarse) = self.annealing, self.scales.grain(weights)
        if own is not self.parameters.with_tariff:
            return own.first_temperature * coarse * min(1, heat), own.last_temperature * fine * min(1, heat)
        # What a better hour saves is small beside a late job, and must set the scale unless moves are plenty.
        step = self.scales.saving_step(weights)
        first = max(own.first_temperature * step * min(2, max(heat, 0.1)), coarse * min(1, heat / 10) ** 2)
        return first, own.last_temperature * step

    @cached_property
    def moves(self) -> Moves:
        scales, shop, own = self.scales, self.run.shop, self.annealing
        idling_kwh = float(shop.machines["idle_kw"].mean() * scales.typical[MAKESPAN] / HOUR)
        # Floats throughout, since a kernel is compiled anew for each type.
        moves = {name: float(getattr(own, name)) for name in Moves._fields if hasattr(own, name)}
        screening = {name: float(getattr(own, name)) for name in Screening._fields}
        shares = Shares(*(float(getattr(own, name)) for name in Shares._fields))._replace(
            restores=own.restores * float(self.run.has_old_plan),
            loads=own.loads * float(shop.rules.has_loads),
            holds=own.holds * float(scales.saves_energy or self.run.has_old_plan),
            priorities=own.priorities * float(len(shop.needs) > 0),
        )
        return Moves(
            shares,
            **moves,
            movable=float(self.parameters.movable),
            late_start_kwh=self.parameters.late_start * idling_kwh,
            screening=Screening(**screening),
        )

    def prices(self, weights: Floats) -> Prices:
        shop, typical, parameters = self.scarcity.shop, self.scales.typical, self.parameters
        per_kwh = float(weights[BY_KWH] @ self.scales.per_kwh)
        per_makespan = float(weights[MAKESPAN] + per_kwh * shop.rules.facility_kw / HOUR)
        per_finish = parameters.per_finish * per_makespan / len(shop.machines) * bool(len(shop.needs))
        blur = float(parameters.blur * typical[MAKESPAN])
        return Prices(
            per_makespan,
            float(weights[TARDINESS]),
            per_kwh,
            per_finish,
            float(self.annealing.per_moment * per_makespan / max(self.scales.durations.sum(), 1)),
            blur,
            float(weights[LATE_JOBS]),
            float(weights[OVERRUN]),
            self.scales.per_peak_kw(weights),
            parameters.half_empty * per_kwh,
            float(parameters.early_arrival * per_kwh * typical[ENERGY] / typical[MAKESPAN]),
            float(weights[CHANGES]),
            float(parameters.aiming.pushed_changes * weights[CHANGES] / typical[MAKESPAN]),
        )

    def retiming(self, weights: Floats) -> Retiming | None:
        """How to retime what a task finds. Start times matter only to energy, and to an old plan."""
        run, rules, draws = self.run, self.run.shop.rules, self.draws
        if not (self.parameters.retiming and (self.scales.saves_energy or run.has_old_plan)):
            return None
        makespan = 0 if MAKESPAN in run.columns or rules.facility_kw > 0 else NEVER
        due, lean = 0 if {TARDINESS, LATE_JOBS} & {*run.columns} else NEVER, 0.0
        if rules.has_tariff and self.chance(0.3):
            room = max(0, rules.horizon - self.pool.best_for(weights).values[MAKESPAN])
            makespan = max(makespan, int(room * min(1, 1.5 * draws.random() ** 2)))
            due = max(due, int(makespan * max(0, draws.uniform(-1, 1))))
        if rules.has_tariff and self.chance(0.5):
            lean = float(
                self.scales.saving_step(weights) / self.scales.typical[MAKESPAN] * 10 ** draws.uniform(-3, -1)
            )
        return Retiming(weights, Leeway(makespan, due, lean))
