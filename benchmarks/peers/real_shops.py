"""Public instances with changeovers, operators, assembly or due dates: wattshop and PyJobShop."""

import gzip
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.instances import Instance, best_known_values
from benchmarks.harness.ours import DEFAULT, run_wattshop
from benchmarks.harness.pages import gaps_in_bold, measured_with, number, table
from benchmarks.harness.study import Study
from benchmarks.harness.trials import OBJECTIVES, Trial
from benchmarks.peers.pyjobshop_model import run_pyjobshop
from wattshop import Problem


@dataclass(frozen=True)
class RealShopStudy(Study):
    seconds: float
    peer_seconds: float


def _instance(folder: Path, name: str) -> Instance:
    for suffix, unpack in ((".json", bytes), (".json.gz", gzip.decompress)):
        if (path := folder / f"{name}{suffix}").is_file():
            return Instance(name, Problem.model_validate_json(unpack(path.read_bytes())))
    raise BenchmarkError(f"{folder} has neither {name}.json nor {name}.json.gz")


def _objective(instance: Instance) -> str:
    return "tardiness" if all(job.due is not None for job in instance.problem.jobs) else "makespan"


def compare_real_shops(study: RealShopStudy) -> None:
    known, cores = best_known_values(study.folder / "best-known.csv", study.names), study.runner.cores
    instances, trials = [_instance(study.folder, name) for name in study.names], {}
    for seed in study.seeds:
        for one in instances:
            ours = {"objectives": [_objective(one)], "time_limit_s": study.seconds, "threads": cores}
            theirs = {"objective": _objective(one), "seconds": study.peer_seconds, "threads": cores}
            trials[0, one.name, seed] = Trial(DEFAULT, run_wattshop, one, seed, ours)
            trials[1, one.name, seed] = Trial("pyjobshop", run_pyjobshop, one, seed, theirs, "pyjobshop")
    runs, rows, all_gaps = study.runner.in_turn(trials), [], []
    for one in instances:
        column = OBJECTIVES.index(_objective(one))
        found = [fmean(runs[side, one.name, seed].best(column) for seed in study.seeds) for side in (0, 1)]
        gaps = [value / known[one.name] - 1 for value in found]
        proofs = [run.seconds for seed in study.seeds if (run := runs[1, one.name, seed]).figures["proven"]]
        proven = f"in {fmean(proofs):.0f} s" if len(proofs) == study.seed_count else ""
        rows.append(
            [one.name, _objective(one), one.operations, number(known[one.name]), *gaps_in_bold(gaps), proven]
        )
        all_gaps.append(gaps)
    rows.append(
        ["Mean", "", "", "", *gaps_in_bold([fmean(side) for side in zip(*all_gaps, strict=True)]), ""]
    )
    sides = [f"wattshop, {study.seconds:g} s", f"PyJobShop, {study.peer_seconds:g} s"]
    study.page.write(
        "real-shops",
        f"Gap to the best known value on {cores} cores; {study.over_seeds}. {measured_with(runs.values())}",
        table(
            ["Instance", "Objective", "Operations", "Best known", *sides, "PyJobShop's proof"],
            rows,
            text_columns=2,
        ),
    )
