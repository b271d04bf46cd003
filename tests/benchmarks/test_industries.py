"""The plants of unlike industries, and the figures that their benchmark reports."""

import pytest

from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.quality import Reference
from benchmarks.harness.trials import Outcome, Runner
from benchmarks.industries.best_known import BestKnown
from benchmarks.industries.catalogue import PLANTS, chosen_plants
from benchmarks.industries.study import IndustryStudy, on_time_cost, score
from wattshop import Settings, solve


@pytest.mark.parametrize("name", PLANTS)
def test_each_plant_is_planned_without_a_warning(name):
    assert solve(PLANTS[name].instance().problem, Settings(algorithm="fcfs", time_limit_s=1)).warnings == []


@pytest.mark.parametrize("name", PLANTS)
def test_each_plant_is_the_one_whose_best_front_is_kept_and_can_be_on_time(name):
    """After a change to a generator, run the benchmark on that plant."""
    assert on_time_cost(BestKnown().front(PLANTS[name].instance())) < float("inf")
    assert BestKnown().front(PLANTS[name].instance(variant=1)) == []


def test_the_held_out_plants_cannot_be_chosen_for_tuning():
    assert (len(chosen_plants([], for_tuning=True)), len(chosen_plants([], for_tuning=False))) == (9, 14)
    with pytest.raises(BenchmarkError, match="'bakery' is not among"):
        chosen_plants(["bakery"], for_tuning=True)


def test_a_run_with_no_plan_on_time_is_counted_and_has_no_gap():
    runs = [Outcome(points=each) for each in ([(9, 0, 110), (9, 5, 50)], [(9, 0, 104)], [(9, 1, 60)])]
    found = score(runs, Reference([*runs, Outcome(points=[(12, 0, 100)])]))
    assert (found.best_cost, found.late_runs) == (100, 1)
    assert [*found.gaps, found.spread] == pytest.approx([0.1, 0.04, 0.06])


def test_a_kept_front_only_improves_and_holds_for_its_own_problem(tmp_path):
    path, plant = tmp_path / "known.json", PLANTS["forge"].instance()
    for points in ([(9, 0, 100), (8, 0, 120)], [(9, 0, 90), (9, 0, 130)]):
        known = BestKnown(path)
        known.add(plant, [Outcome(points=points)])
        known.save()
    assert BestKnown(path).front(plant) == [(8, 0, 120), (9, 0, 90)]
    plant.problem.machines[0].processing_kw += 1
    assert BestKnown(path).front(type(plant)(plant.name, plant.problem)) == []


def test_the_report_has_a_row_for_each_plant_and_each_group(tmp_path):
    plants, known = chosen_plants(["forge", "bakery"], for_tuning=False), BestKnown(tmp_path / "known.json")
    study = IndustryStudy(plants, Runner(tmp_path, 1), known, seeds=1, seconds=0.05, long_seconds=0.1)
    header, _, *rows = (line.strip("| ").split(" | ") for line in study.report()[1].splitlines())
    assert [row[0] for row in rows] == ["`forge`", "**Plants for tuning**", "`bakery`", "**Held-out plants**"]
    assert (
        rows[0][header.index("Best known cost")] == f"{on_time_cost(known.front(plants[0].instance())):,.0f}"
    )
