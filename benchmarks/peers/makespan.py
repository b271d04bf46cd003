"""Makespan alone: wattshop and PyJobShop, against the best known values."""

from statistics import fmean

from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.instances import bare_instance, best_known_values
from benchmarks.harness.pages import gaps_in_bold, measured_with, number, table
from benchmarks.harness.plots import plot_runs
from benchmarks.harness.trials import Trial
from benchmarks.peers.pyjobshop_model import run_pyjobshop
from benchmarks.peers.study import PeerStudy

METHODS = ("wattshop", "PyJobShop")


def compare_makespans(study: PeerStudy) -> None:
    if study.best_known is None:
        raise BenchmarkError("the makespan part needs --best-known")
    names = study.makespan_names
    known = best_known_values(study.best_known, names)
    instances, trials = [bare_instance(study.folder, name) for name in names], {}
    for seed in study.seeds:
        for instance in instances:
            trials["wattshop", instance.name, seed] = study.our_trial(instance, seed, objectives=["makespan"])
            trials["PyJobShop", instance.name, seed] = Trial(
                "pyjobshop",
                run_pyjobshop,
                instance,
                seed,
                study.limits | {"objective": "makespan", "seconds": study.peer_seconds},
                "pyjobshop",
            )
    outcomes = study.runner.in_turn(trials)
    found = {
        (method, name): [outcomes[method, name, seed].best(0) for seed in study.seeds]
        for method in METHODS
        for name in names
    }
    gaps = {key: [value / known[key[1]] - 1 for value in values] for key, values in found.items()}
    mean_gaps = {name: [fmean(gaps[method, name]) for method in METHODS] for name in names}
    rows = [
        [
            instance.name,
            instance.operations,
            number(known[instance.name]),
            *(number(min(found[method, instance.name])) for method in METHODS),
            *gaps_in_bold(mean_gaps[instance.name]),
        ]
        for instance in instances
    ]
    overall = [fmean(column) for column in zip(*mean_gaps.values(), strict=True)]
    rows.append(["Mean", "", "", "", "", *gaps_in_bold(overall)])
    ahead = sum(ours < theirs - 1e-9 for ours, theirs in mean_gaps.values())
    behind = [name for name, (ours, theirs) in mean_gaps.items() if theirs < ours - 1e-9]

    path, image = study.page.image("makespan", "Gap to the best known makespan in every run")
    marks = {method: [[100 * gap for gap in gaps[method, name]] for name in names] for method in METHODS}
    plot_runs(path, names, marks, "gap to the best known makespan, % (lower is better)")
    columns = [f"{measure}, {method}" for measure in ("Best", "Mean gap") for method in METHODS]
    study.page.write(
        "makespan",
        f"wattshop has {study.seconds:g} s and PyJobShop {study.peer_seconds:g} s, "
        f"on {study.runner.cores} cores; {study.over_seeds}. {measured_with(outcomes.values())}",
        table(["Instance", "Operations", "Best known", *columns], rows),
        f"wattshop is ahead on {ahead}, level on {len(names) - ahead - len(behind)} and behind on "
        f"{len(behind)}{': ' if behind else ''}{', '.join(behind)}.",
        image,
    )
