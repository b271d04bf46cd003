"""What the default algorithm saves in a works with ovens, people and a whole electricity bill."""

from statistics import mean
from typing import Any

import wattshop
from benchmarks.harness.instances import Instance
from benchmarks.harness.ours import DEFAULT
from benchmarks.harness.pages import measured_with, percent, table
from benchmarks.harness.trials import Outcome, Trial
from benchmarks.scale.study import ScaleStudy
from benchmarks.scale.works import EXAMPLE_ORDERS, generated_works
from wattshop import Problem, Settings
from wattshop.model.problem import routes_of

WORKS_RUNS = {EXAMPLE_ORDERS: 10.0, 150: 10.0, 1_500: 30.0}  # seconds of search, by number of orders
_FIGURES = {"cost": "Cost", "energy_kwh": "kWh", "demand_kw": "Peak, kW", "late_jobs": "Late jobs"}


def least_late_plan(problem: Problem, **settings: Any) -> Outcome:
    """Of the least late plans the cheapest, with the baselines and the bound."""
    result = wattshop.solve(problem, Settings(**settings))
    plan = min(result.solutions, key=lambda each: (each.values.tardiness, each.values.cost))
    figures = {name: getattr(plan.values, name) for name in _FIGURES}
    figures |= {f"fair_{name}": getattr(result.fair_baseline.values, name) for name in _FIGURES}
    figures |= {"first_come": result.baseline.values.cost, "bound": result.lower_bounds.cost_on_time}
    return Outcome(seconds=result.statistics.search_s, figures=figures)


def measure_savings(study: ScaleStudy) -> None:
    rows, all_runs = [], list[Outcome]()
    for orders, seconds in WORKS_RUNS.items():
        works = Instance(f"works-of-{orders}", generated_works(orders))
        operations = sum(map(len, routes_of(works.problem)))
        if operations > study.largest:
            continue
        settings = {"time_limit_s": seconds * study.time_factor, "threads": study.runner.cores}
        trials = {seed: Trial(DEFAULT, least_late_plan, works, seed, settings) for seed in study.seeds}
        runs = list(study.runner.in_turn(trials).values())
        means = {name: mean(run.figures[name] for run in runs) for name in runs[0].figures}
        cells = [f"{means[f'fair_{name}']:,.0f} → {means[name]:,.0f}" for name in _FIGURES]
        cells += [f"{means[name]:,.0f}" for name in ("bound", "first_come")]
        savings = [1 - run.figures["cost"] / run.figures["fair_cost"] for run in runs]
        saving = f"{percent(mean(savings), 0)} ({percent(min(savings), 0)} to {percent(max(savings), 0)})"
        rows.append([f"{operations:,}", f"{settings['time_limit_s']:g} s", saving, *cells])
        all_runs += runs
    study.page.write(
        "savings",
        f"Mean of {study.seed_count} seeds on {study.runner.cores} cores. {measured_with(all_runs)}",
        table(
            ["Operations", "Limit", "Saving (range)", *_FIGURES.values(), "Bound", "First come"],
            rows,
            text_columns=0,
        ),
    )
