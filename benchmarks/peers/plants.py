"""Generated plants with a tariff: one front of wattshop's, and CP-SAT on one objective at a time."""

from math import ceil
from statistics import fmean
from typing import Any

import wattshop
from benchmarks.harness.instances import Instance
from benchmarks.harness.ours import DEFAULT, point_with_cost
from benchmarks.harness.pages import best_in_bold, measured_with, number, table
from benchmarks.harness.trials import Outcome, Trial
from benchmarks.peers.cpsat import new_solver
from benchmarks.peers.plant_model import COST_UNIT, DAY, PlantModel, without_hard_rules
from benchmarks.peers.study import PeerStudy
from benchmarks.scale.plants import generated_plant
from wattshop import Problem, Settings
from wattshop.evaluator.evaluate import evaluate

SIZES = (50, 200, 1_000)
_GOALS = {"tardiness": "Least tardiness", "cost": "Least cost with no more tardiness than the baseline"}
_TARDINESS, _COST = 1, 2  # the columns of a point


def front_with_cost(problem: Problem, **settings: Any) -> Outcome:
    result = wattshop.solve(problem, Settings(**settings))
    return Outcome(
        points=[point_with_cost(solution.values) for solution in result.solutions],
        baseline=point_with_cost(result.baseline.values),
        seconds=result.statistics.search_s,
    )


def cpsat_plant(problem: Problem, seed: int, objective: str, seconds: float, threads: int) -> Outcome:
    """From a complete hint of the baseline. Building the model and the hint is not timed."""
    baseline = wattshop.solve(problem, Settings(algorithm="fcfs", threads=1)).solutions[0]
    dues = [job.due for job in problem.jobs if isinstance(job.due, int | float)]
    plant = PlantModel(
        problem, ceil(max(baseline.values.makespan, *dues)) + DAY
    )  # wattshop's default horizon
    plant.model.minimize(getattr(plant, objective))
    if objective == "cost":
        plant.model.add(plant.tardiness <= round(baseline.values.tardiness))
    first = new_solver(seed, 600, threads)
    if first.status_name(first.solve(plant.fixed_to(baseline.operations))) != "OPTIMAL":
        raise RuntimeError("the CP-SAT model does not allow the baseline")
    hint = list(first.response_proto.solution)
    plant.model.proto.solution_hint.vars.extend(range(len(hint)))
    plant.model.proto.solution_hint.values.extend(hint)

    # A full presolve of the larger models would take most of the time.
    solver = new_solver(
        seed, seconds, threads, cp_model_probing_level=0, symmetry_level=0, max_presolve_iterations=1
    )
    status = solver.status_name(solver.solve(plant.model))
    best = solver if status in ("OPTIMAL", "FEASIBLE") else first
    evaluation = evaluate(problem, plant.rows(list(best.response_proto.solution)))
    if not evaluation.valid or evaluation.solution is None:
        raise RuntimeError(f"a peer's schedule breaks a rule: {evaluation.violations[0].message}")
    values = evaluation.solution.values
    # Its helper variables are tight only at an optimum.
    claimed, true = (
        best.objective_value * (COST_UNIT if objective == "cost" else 1),
        getattr(values, objective),
    )
    if claimed < true - 1e-3 or (status == "OPTIMAL" and claimed > true + 1e-3):
        raise RuntimeError(f"a peer counts {claimed} where the evaluator counts {true}")
    return Outcome(
        points=[point_with_cost(values)], seconds=solver.wall_time, figures={"proven": status == "OPTIMAL"}
    )


def _least(run: Outcome, objective: str, most_tardiness: float) -> float:
    column = _COST if objective == "cost" else _TARDINESS
    return min(point[column] for point in run.points if point[_TARDINESS] <= most_tardiness + 1e-6)


def compare_plants(study: PeerStudy) -> None:
    plants = [Instance(one.name, without_hard_rules(one.problem)) for one in map(generated_plant, SIZES)]
    trials, cores = {}, study.runner.cores
    for seed in study.seeds:
        for plant in plants:
            ours = {"time_limit_s": study.seconds, "threads": cores}
            trials[DEFAULT, plant.name, seed] = Trial(DEFAULT, front_with_cost, plant, seed, ours)
            for objective in _GOALS:
                theirs = {"objective": objective, "seconds": study.peer_seconds, "threads": cores}
                trials[objective, plant.name, seed] = Trial(
                    "cp-sat", cpsat_plant, plant, seed, theirs, "ortools"
                )
    runs, rows = study.runner.in_turn(trials), []
    for plant in plants:
        baseline = runs[DEFAULT, plant.name, 1].baseline
        assert baseline is not None
        for objective, goal in _GOALS.items():
            sides = [
                [runs[method, plant.name, seed] for seed in study.seeds] for method in (DEFAULT, objective)
            ]
            found = [fmean(_least(run, objective, baseline[_TARDINESS]) for run in side) for side in sides]
            is_proven = all(run.figures["proven"] for run in sides[1])
            rows.append(
                [
                    f"{plant.operations:,}",
                    goal,
                    number(baseline[_COST if objective == "cost" else _TARDINESS]),
                    *best_in_bold(found, [number(value) for value in found]),
                    f"in {fmean(run.seconds for run in sides[1]):.0f} s" if is_proven else "",
                ]
            )
    sides_named = [f"wattshop, {study.seconds:g} s for both", f"CP-SAT, {study.peer_seconds:g} s for each"]
    study.page.write(
        "tariffs",
        f"On {cores} cores; {study.over_seeds}. {measured_with(runs.values())}",
        table(["Operations", "Goal", "Baseline", *sides_named, "CP-SAT's proof"], rows, text_columns=2),
    )
