"""What each part of the default algorithm is worth: the same runs, with one part turned off."""

from dataclasses import dataclass
from functools import partial
from statistics import mean, stdev
from typing import Any
from unittest.mock import patch

import wattshop
from benchmarks.harness.instances import Instance, bare_instance, energy_instance
from benchmarks.harness.ours import DEFAULT, point_with_cost
from benchmarks.harness.pages import measured_with, table
from benchmarks.harness.quality import Reference
from benchmarks.harness.study import Study
from benchmarks.harness.trials import Outcome, Trial
from benchmarks.industries.catalogue import PLANTS as CATALOGUE
from benchmarks.scale.plants import generated_plant
from wattshop import Problem, Settings
from wattshop.algorithms.by_name import ALGORITHMS
from wattshop.algorithms.default.loop import ct_nsga2_plus
from wattshop.algorithms.default.parameters import Parameters
from wattshop.engine.moves import choices as c

FRONT_INSTANCES = [f"brandimarte/mk{number:02}" for number in (6, 10)]
MAKESPAN_INSTANCES = ["brandimarte/mk10", "dauzere/07a"]
TARDINESS_INSTANCES = ["hurink/edata/la27", "hurink/edata/la38"]
PLANT_NAMES = ["plating-line", "forge", "cement-mills", "extrusion", "ceramics"]
PLANTS, FRONTS, MAKESPAN, TARDINESS, NO_WAIT = "Plants", "Fronts", "Makespan", "Tardiness", "No waits"
PRICES, LARGE = "Prices", "Large"
ALONE = {MAKESPAN: "makespan", TARDINESS: "tardiness", NO_WAIT: "makespan"}
WHOLE = "Nothing"

# What is turned off, how, and the kinds of problem that it is tried on.
VARIANTS: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = {
    WHOLE: ({}, (PLANTS, PRICES, LARGE, FRONTS, MAKESPAN, TARDINESS, NO_WAIT)),
    "Rebuilding more than single steps": (
        {"left_out": {"scope": (c.BLOCK, c.JOB, c.FROM_STEP, c.UP_TO_STEP)}},
        (PLANTS, PRICES),
    ),
    "Swaps": ({"left_out": {"move": (c.SWAP,)}}, (PLANTS, PRICES)),
    "Shifts and retiming": ({"left_out": {"move": (c.SHIFT, c.RETIME)}}, (PLANTS, PRICES, LARGE)),
    "Choosing moves by their gain": ({"sharpness": 0}, (PLANTS,)),
    "Hurrying": ({"hurrying": 0}, (PLANTS,)),
    "Walking along the front": ({"walking": (0, 0)}, (PLANTS, PRICES)),
    "Dispatch rules": ({"rules": 0}, (PLANTS, LARGE, FRONTS)),
    "The graph": ({"uses_graph": False}, (FRONTS, MAKESPAN, TARDINESS)),
    "Tabu search beside annealing": ({"tabu": 0}, (FRONTS,)),
    "Search around sparse solutions": ({"around_sparse": 0}, (FRONTS,)),
    "Crossover": ({"crossover": 0}, (FRONTS, MAKESPAN)),
    "Openings": ({"opening": 0}, (NO_WAIT,)),
}


@dataclass(frozen=True)
class AblationStudy(Study):
    seconds: float


def without_waits(instance: Instance) -> Instance:
    problem = instance.problem.model_dump(exclude_defaults=True)
    for job in problem["jobs"]:
        for step in job["operations"][:-1]:
            step["max_wait"] = 0
    return Instance(f"{instance.name}, no waits", Problem.model_validate(problem))


def without_dates(instance: Instance) -> Instance:
    problem = instance.problem.model_dump(exclude_defaults=True)
    for job in problem["jobs"]:
        for name in ("release", "due"):
            job.pop(name, None)
    return Instance(f"{instance.name}, no dates", Problem.model_validate(problem))


def run_without(problem: Problem, changes: dict[str, Any], **settings: Any) -> Outcome:
    with patch.dict(ALGORITHMS, {DEFAULT: partial(ct_nsga2_plus, parameters=Parameters(**changes))}):
        result = wattshop.solve(problem, Settings(threads=1, **settings))
    points = [point_with_cost(solution.values) for solution in result.solutions]
    return Outcome(points=points, seconds=result.statistics.search_s)


def measure_ablation(study: AblationStudy) -> None:
    groups = {
        PLANTS: [CATALOGUE[name].instance() for name in PLANT_NAMES],
        PRICES: [
            without_dates(each) for each in (CATALOGUE["cement-mills"].instance(), generated_plant(200))
        ],
        LARGE: [generated_plant(5000)],
        FRONTS: study.instances(),
        MAKESPAN: [bare_instance(study.folder, name) for name in MAKESPAN_INSTANCES],
        TARDINESS: [energy_instance(study.folder, name) for name in TARDINESS_INSTANCES],
        NO_WAIT: [without_waits(bare_instance(study.folder, name)) for name in TARDINESS_INSTANCES],
    }
    trials = {}
    for seed in study.seeds:
        for variant, (changes, kinds) in VARIANTS.items():
            for kind in kinds:
                settings = {"changes": changes, "time_limit_s": study.seconds}
                settings |= {"objectives": [ALONE[kind]]} if kind in ALONE else {}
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
                column = int(ALONE[kind] == "tardiness")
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
