"""Whether a short time limit holds, and the search still gains, on plants that make each step costly."""

from collections.abc import Callable
from statistics import mean

from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.instances import Instance
from benchmarks.harness.ours import DEFAULT
from benchmarks.harness.pages import measured_with, percent, table
from benchmarks.harness.trials import Outcome, Trial
from benchmarks.scale.hard_plants import no_wait_routes, staffed_plant
from benchmarks.scale.probes import whole_call
from benchmarks.scale.study import ScaleStudy

LIMIT_S = 3.0
MOST_SHARE = 1.5  # of the limit, for the whole call
PLANTS: dict[str, Callable[[], Instance]] = {
    "5 machines, 10 people": lambda: staffed_plant(10, machines=5),
    "5 machines, 200 people": lambda: staffed_plant(200, machines=5),
    "20 machines, 200 people": lambda: staffed_plant(200),
    "20 machines, never short of people": lambda: staffed_plant(None),
    "Two no-wait jobs on 10 machines": no_wait_routes,
    "Two no-wait jobs on 50 machines": lambda: no_wait_routes(machines=50),
}


def _gain(runs: list[Outcome], objective: int) -> str:
    shares = [
        1 - run.best(objective) / run.baseline[objective]
        for run in runs
        if run.baseline and run.baseline[objective]
    ]
    return percent(mean(shares)) if shares else ""


def measure_time_limits(study: ScaleStudy) -> None:
    limit_s, rows, all_runs = LIMIT_S * study.time_factor, [], list[Outcome]()
    settings = {"time_limit_s": limit_s, "threads": study.runner.cores}
    for label, generate in PLANTS.items():
        plant = generate()
        trials = {seed: Trial(DEFAULT, whole_call, plant, seed, settings) for seed in study.seeds}
        runs = list(study.runner.in_turn(trials).values())
        longest = max(run.figures["call_s"] for run in runs)
        evaluations = mean(run.figures["evaluations"] for run in runs)
        rows.append([label, f"{longest:.1f} s", f"{evaluations:,.0f}", *(_gain(runs, n) for n in range(3))])
        all_runs += runs
    study.page.write(
        "time-limits",
        f"A limit of {limit_s:g} s on {study.runner.cores} cores; {study.over_seeds}. "
        f"{measured_with(all_runs)}",
        table(["Plant", "Longest call", "Evaluations", "Makespan", "Tardiness", "Energy"], rows),
    )
    if study.time_factor >= 1 and max(run.figures["call_s"] for run in all_runs) > MOST_SHARE * limit_s:
        raise BenchmarkError(f"a call took over {MOST_SHARE:g} times its limit")
