"""Runs the default algorithm on each plant, and says how far its plans are from the best known."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import wattshop
from benchmarks.harness.ours import DEFAULT, point_with_cost
from benchmarks.harness.pages import measured_with, percent, table
from benchmarks.harness.quality import Reference
from benchmarks.harness.trials import Outcome, Point, Runner, Trial
from benchmarks.industries.best_known import BestKnown
from benchmarks.industries.catalogue import Plant
from wattshop import Problem, Settings

_HEADER = [
    "Plant",
    "What makes it hard",
    "Operations",
    "Best known cost",
    "Gap",
    "Spread",
    "Late runs",
    "Front",
]
_LONG_HEADER = ["Gap, long run", "Front, of the long run's"]


def front_with_cost(problem: Problem, **settings: Any) -> Outcome:
    """Rounded to hundredths, as the best known fronts are kept."""
    result = wattshop.solve(problem, Settings(**settings))
    points = (point_with_cost(plan.values) for plan in result.solutions)
    rounded = [(round(end, 2), round(late, 2), round(cost, 2)) for end, late, cost in points]
    return Outcome(points=rounded, seconds=result.statistics.search_s)


def on_time_cost(points: Sequence[Point]) -> float:
    return min((cost for _, tardiness, cost in points if tardiness == 0), default=inf)


class Score(NamedTuple):
    """Of some runs on one plant. Gaps are of those that have a plan with no late job."""

    best_cost: float
    gaps: list[float]
    late_runs: int
    front: float

    @property
    def spread(self) -> float:
        return max(self.gaps, default=0) - min(self.gaps, default=0)


def score(runs: Sequence[Outcome], reference: Reference) -> Score:
    best = on_time_cost(reference.front.tolist())
    costs = [cost for run in runs if (cost := on_time_cost(run.points)) < inf]
    gaps = [(cost - best) / abs(best) for cost in costs]
    return Score(best, gaps, len(runs) - len(costs), mean(reference.hypervolume(run.points) for run in runs))


def _solver_digest() -> str:
    """Names the cache's folder, so that runs of other code are never taken for this code's."""
    sources = sorted(Path(wattshop.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:10]


class _Row(NamedTuple):
    plant: Plant
    operations: int
    short: Score
    long: Score | None

    @property
    def figures(self) -> list[float | None]:
        """The shares among the columns, which are also averaged."""
        long = (
            [
                mean(self.long.gaps) if self.long.gaps else None,
                self.short.front / self.long.front if self.long.front else None,
            ]
            if self.long
            else []
        )
        return [mean(self.short.gaps) if self.short.gaps else None, self.short.front, *long]


@dataclass(frozen=True)
class IndustryStudy:
    plants: Sequence[Plant]
    runner: Runner
    best_known: BestKnown
    seeds: int
    seconds: float
    long_seconds: float  # 0: no long run
    variant: int = 0

    def report(self) -> list[str]:
        """Paragraphs of Markdown."""
        method, rows, all_runs = f"{DEFAULT}-{_solver_digest()}", [], list[Outcome]()
        # The long run has a seed of its own, so that it shares no luck with a short one.
        limits = dict.fromkeys(range(1, self.seeds + 1), self.seconds) | (
            {0: self.long_seconds} if self.long_seconds else {}
        )
        for plant in self.plants:
            instance = plant.instance(self.variant)
            runs = self.runner.in_turn(
                {
                    seed: Trial(
                        method,
                        front_with_cost,
                        instance,
                        seed,
                        {"time_limit_s": limit, "threads": self.runner.cores},
                    )
                    for seed, limit in limits.items()
                }
            )
            reference = self.best_known.add(instance, runs.values())
            short = score([run for seed, run in runs.items() if seed], reference)
            rows.append(
                _Row(plant, instance.operations, short, score([runs[0]], reference) if 0 in runs else None)
            )
            all_runs += runs.values()
        long = f", and one long run of {self.long_seconds:g} s" if self.long_seconds else ""
        method = (
            f"Runs of {self.seconds:g} s on {self.runner.cores} cores with seeds 1 to {self.seeds}{long}."
        )
        return [f"{method} {measured_with(all_runs)}", _table(rows)]


def _table(rows: Sequence[_Row]) -> str:
    lines = []
    for is_held_out, label in ((False, "Plants for tuning"), (True, "Held-out plants")):
        own = [row for row in rows if row.plant.is_held_out == is_held_out]
        for row in own:
            best = f"{row.short.best_cost:,.0f}" if row.short.best_cost < inf else "none"
            names = [f"`{row.plant.name}`", row.plant.traits, f"{row.operations:,}", best]
            lines.append([*names, *_cells(row.figures, row.short.spread, row.short.late_runs)])
        if own:
            columns = (
                [value for value in column if value is not None]
                for column in zip(*(row.figures for row in own), strict=True)
            )
            means = [mean(column) if column else None for column in columns]
            cells = _cells(
                means, max(row.short.spread for row in own), sum(row.short.late_runs for row in own)
            )
            lines.append([f"**{label}**", "", "", "", *(cell and f"**{cell}**" for cell in cells)])
    return table(_HEADER + _LONG_HEADER * (rows[0].long is not None), lines, text_columns=2)


def _cells(figures: Sequence[float | None], spread: float, late_runs: int) -> list[str]:
    """`figures` are a gap and a front's share, and perhaps the same for the long run."""
    gap, front, *long = (
        "" if value is None else f"{value:.2f}" if column % 2 else percent(value)
        for column, value in enumerate(figures)
    )
    return [gap, f"{100 * spread:.1f}", str(late_runs), front, *long]
