"""What each part of the default algorithm is worth: the same runs, with one part turned off."""

from dataclasses import dataclass, replace
from functools import partial
from statistics import mean, stdev
from typing import Any
from unittest.mock import patch

import wattshop
from benchmarks.harness.instances import bare_instance, energy_instance
from benchmarks.harness.ours import DEFAULT, point_with_cost
from benchmarks.harness.pages import measured_with, table
from benchmarks.harness.quality import Reference
from benchmarks.harness.study import Study
from benchmarks.harness.trials import Outcome, Trial
from benchmarks.scale.plants import generated_plant
from wattshop import Problem, Settings
from wattshop.algorithms.by_name import ALGORITHMS
from wattshop.algorithms.default.loop import ct_nsga2_plus
from wattshop.algorithms.default.parameters import Annealing, Parameters

FRONT_INSTANCES = [f"brandimarte/mk{number:02}" for number in (6, 10)]
MAKESPAN_INSTANCES = ["brandimarte/mk10", "dauzere/07a"]
TARDINESS_INSTANCES = ["hurink/edata/la27", "hurink/edata/la38"]
FRONTS, PLANT, SMALL_PLANT, MAKESPAN, TARDINESS = "Fronts", "Plant", "Small plant", "Makespan", "Tardiness"
ALONE = (MAKESPAN, TARDINESS)  # in the order of a point's columns
WHOLE = "Nothing"

# What is turned off, how, and the kinds of problem on which that part runs at all.
VARIANTS: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = {
    WHOLE: ({}, (PLANT, SMALL_PLANT, FRONTS, MAKESPAN, TARDINESS)),
    "Windows": ({"window": 10**9}, (PLANT,)),
    "Long passes through the windows": ({"passes": 10**9, "window_cooling": 1}, (PLANT,)),
    "Dispatch rules": ({"rules": 0}, (PLANT, SMALL_PLANT, FRONTS)),
    "Cooling chains": ({"cooling": 1e-9}, (PLANT, SMALL_PLANT, FRONTS)),
    "Search around sparse solutions": ({"around_sparse": 0}, (PLANT, SMALL_PLANT, FRONTS)),
    "Crossover": ({"crossover": 0}, (SMALL_PLANT, FRONTS, MAKESPAN, TARDINESS)),
    "Tabu search": ({"tabu": 0}, (FRONTS, MAKESPAN)),
    "Exchanges": ({"exchanges": 0}, (PLANT, SMALL_PLANT, FRONTS)),
    "Moves that carry a route along": (
        {"jumps": 0, "expedites": 0, "gap_fills": 0},
        (PLANT, SMALL_PLANT, FRONTS, TARDINESS),
    ),
    "Moves that put work off": ({"holds": 0, "gap_fills": 0}, (PLANT, SMALL_PLANT)),
    "Retiming": ({"retiming": False}, (PLANT, SMALL_PLANT)),
}


@dataclass(frozen=True)
class AblationStudy(Study):
    seconds: float


def parameters_with(changes: dict[str, Any]) -> Parameters:
    """A field of `Annealing` is changed for every kind of problem."""
    of_moves = {name: value for name, value in changes.items() if hasattr(Annealing, name)}
    kinds = {name: kind for name, kind in vars(Parameters()).items() if isinstance(kind, Annealing)}
    others = {name: value for name, value in changes.items() if name not in of_moves}
    return Parameters(**others | {name: replace(kind, **of_moves) for name, kind in kinds.items()})


def run_without(problem: Problem, changes: dict[str, Any], **settings: Any) -> Outcome:
    with patch.dict(ALGORITHMS, {DEFAULT: partial(ct_nsga2_plus, parameters=parameters_with(changes))}):
        result = wattshop.solve(problem, Settings(threads=1, **settings))
    points = [point_with_cost(solution.values) for solution in result.solutions]
    return Outcome(points=points, seconds=result.statistics.search_s)


def measure_ablation(study: AblationStudy) -> None:
    groups = {
        PLANT: [generated_plant(1_000)],
        SMALL_PLANT: [generated_plant(200)],
        FRONTS: study.instances(),
        MAKESPAN: [bare_instance(study.folder, name) for name in MAKESPAN_INSTANCES],
        TARDINESS: [energy_instance(study.folder, name) for name in TARDINESS_INSTANCES],
    }
    trials = {}
    for seed in study.seeds:
        for variant, (changes, kinds) in VARIANTS.items():
            for kind in kinds:
                settings = {"changes": changes, "time_limit_s": study.seconds}
                settings |= {"objectives": [kind.lower()]} if kind in ALONE else {}
                for instance in groups[kind]:
                    trials[kind, instance.name, variant, seed] = Trial(
                        DEFAULT, run_without, instance, seed, settings
                    )
    runs = study.runner.side_by_side(trials)

    scores = {}
    for kind, instances in groups.items():
        for instance in instances:
            rivals = {key: run for key, run in runs.items() if key[:2] == (kind, instance.name)}
            if kind in ALONE:
                column = ALONE.index(kind)
                best = min(run.best(column) for run in rivals.values())
                scores |= {key: 100 * (run.best(column) / best - 1) for key, run in rivals.items()}
            else:
                reference = Reference(rivals.values())
                scores |= {key: 100 * reference.hypervolume(run.points) for key, run in rivals.items()}

    def cell(kind: str, variant: str) -> str:
        if kind not in VARIANTS[variant][1]:
            return ""
        by_seed = [
            mean(scores[kind, one.name, variant, seed] for one in groups[kind]) for seed in study.seeds
        ]
        error = f" ± {stdev(by_seed) / len(by_seed) ** 0.5:.1f}" if len(by_seed) > 1 else ""
        return f"{mean(by_seed):.1f}{error}"

    header = ["Turned off", *(f"{kind}, {'gap' if kind in ALONE else 'HV'} %" for kind in groups)]
    study.page.write(
        "ablation",
        f"{study.seconds:g} s on one thread; mean and standard error of {study.seed_count} seeds. "
        + measured_with(runs.values()),
        table(header, [[variant, *(cell(kind, variant) for kind in groups)] for variant in VARIANTS]),
    )
