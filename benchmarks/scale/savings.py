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
from wattshop import Problem, Settings, Solution
from wattshop.model.problem import routes_of

WORKS_RUNS = {EXAMPLE_ORDERS: 10.0, 150: 10.0, 1_500: 30.0}  # seconds of search, by number of orders
_FIGURES = {
    "cost": "Cost",
    "energy_kwh": "kWh",
    "demand_kw": "Peak, kW",
    "loads": "Loads",
    "late_jobs": "Late jobs",
}


def _figures(plan: Solution) -> dict[str, float]:
    return plan.values.model_dump(exclude_none=True) | {
        "loads": sum(each.loads or 0 for each in plan.machines)
    }


def least_late_plan(problem: Problem, **settings: Any) -> Outcome:
    """Of the least late plans the cheapest, and first-come-first-served."""
    result = wattshop.solve(problem, Settings(**settings))
    plan = min(result.solutions, key=lambda each: (each.values.tardiness, each.values.cost))
    [first_come] = wattshop.solve(problem, Settings(algorithm="fcfs")).solutions
    before = {f"first_come_{name}": value for name, value in _figures(first_come).items()}
    return Outcome(seconds=result.statistics.search_s, figures=_figures(plan) | before)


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
        cells = [f"{means[f'first_come_{name}']:,.0f} → {means[name]:,.0f}" for name in _FIGURES]
        savings = [1 - run.figures["cost"] / run.figures["first_come_cost"] for run in runs]
        saving = f"{percent(mean(savings), 0)} ({percent(min(savings), 0)} to {percent(max(savings), 0)})"
        rows.append([f"{operations:,}", f"{settings['time_limit_s']:g} s", saving, *cells])
        all_runs += runs
    study.page.write(
        "savings",
        f"Mean of {study.seed_count} seeds on {study.runner.cores} cores. {measured_with(all_runs)}",
        table(["Operations", "Limit", "Saving (range)", *_FIGURES.values()], rows, text_columns=0),
    )
