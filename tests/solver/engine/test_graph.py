"""After every move and every undo, the graph equals a full evaluation of the same sequences."""

import numpy as np
import pytest

from benchmarks.scale.works import generated_works
from tests.support import builders
from tests.support.random_problems import every_objective, random_problem
from tests.support.solving import plain_shop, point, solved
from wattshop import Problem, Settings
from wattshop.engine.arrays import OBJECTIVE_COUNT, Gene
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.graph.loading import load, save
from wattshop.engine.graph.nodes import TRIAL, new_graph
from wattshop.engine.graph.window import open_window
from wattshop.engine.graph_search.annealing import anneal, new_scratch
from wattshop.engine.archive import new_archive
from wattshop.engine.graph_search.drawing import Moves, Shares
from wattshop.engine.graph_search.estimates import Screening
from wattshop.engine.graph_search.scoring import Cooling, Scoring
from wattshop.engine.randomness import seeded
from wattshop.engine.records import empty_table
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.report import report
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.replan.events.previous import Previous
from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.search_run import SearchRun
from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.parameters import Parameters
from wattshop.shop.resolve import resolve
from wattshop.replan.warm_start import start_from


def only(**shares):
    """Without screening, so that bad moves are timed too."""
    screening = dict.fromkeys(Screening._fields, 0.0)
    screening |= {"caution": 1e-30, "hope": 1e9, "idle_hope": 1e9, "places": 3.0, "cheap_starts": 0.5}
    screening |= {"pushes": 1e9}
    return Moves(
        Shares(**dict.fromkeys(Shares._fields, 0.0) | shares),
        on_urgent=0.3,
        on_heavy=0.2,
        on_loads=0.5,
        load_heat=1.0,
        movable=0.7,
        accepted_a_slack=2.0,
        late_start_kwh=1e9,
        screening=Screening(**screening),
    )


MIXED = only(
    holds=0.1,
    gap_fills=0.1,
    priorities=0.2,
    jumps=0.1,
    expedites=0.1,
    resequences=0.4,
    exchanges=0.4,
)
MOVES = {
    "restore": only(restores=0.5, resequences=0.5),
    "hold": only(holds=0.6),
    "gap fill": only(gap_fills=0.8),
    "jump": only(jumps=0.8),
    "expedite": only(expedites=0.5, resequences=0.5),
    "priority": only(priorities=0.8),
    "resequence": only(resequences=1.0),
    "exchange": only(exchanges=0.9),
    "reassign": only(),
}


class Walk:
    """Makes one move at a time. Every second is so dear that it is undone, unless it gains."""

    def __init__(self, problem, seed, moves, *, is_simple=False):
        objectives = every_objective(problem)
        with SearchRun(
            resolve(Problem.model_validate(problem)), Settings(seed=seed, threads=1), objectives
        ) as run:
            if moves.shares.restores:
                old = solved(problem, algorithm="nsga2", generations=0, population=4).solutions[0]
                start_from(run, Previous(old.operations))
            context = Context(run, Parameters())
        self.run, self.shop, self.moves, self.weights = run, run.shop, moves, context.random_weights()
        self.prices, self.random, self.scratch = context.prices(self.weights), seeded(seed), new_scratch()
        self.archive = new_archive(run.columns, 0, 2, run.shop.rules.free_count)
        self.archive.fill(np.zeros((0, OBJECTIVE_COUNT)))
        self.is_simple = is_simple
        self.graph = self.loaded(run.baseline.genes)
        self.kept = self.undone = 0

    def loaded(self, genes):
        graph = new_graph(self.shop)
        graph.state["is_simple"], graph.state["is_metered"] = self.is_simple, True
        load(self.shop, graph, genes)
        open_window(self.shop, graph, 0, len(graph.order), self.prices, np.zeros(OBJECTIVE_COUNT))
        return graph

    def anneal(self, steps, temperature):
        scoring = Scoring(self.weights, *np.zeros((2, OBJECTIVE_COUNT)), 0.0, 1e6)
        goal = (scoring, self.prices, self.moves, Cooling(steps, temperature, temperature))
        halt = np.zeros(1, np.int64)
        return anneal(self.shop, self.graph, self.scratch, goal, self.random, self.archive, halt)

    def step(self, number):
        before = self.graph.ends.copy()
        timed = self.anneal(1, 1e-9 if number % 2 else 0.3)
        is_same = (before == self.graph.ends).all()
        self.kept, self.undone = self.kept + (not is_same), self.undone + (timed and is_same)

    def values(self):
        self.anneal(0, 1.0)
        return self.scratch.values[self.run.columns].copy()

    def genes(self):
        genes = empty_table(Gene, self.shop.rules.free_count)
        save(self.shop, self.graph, genes)
        return genes

    def check_against_the_evaluator(self, note):
        solution, faults = report(self.run.flat.shop, self.run.flat.plan(self.genes()))
        assert faults == [], note
        units = np.where(np.array(self.run.columns) < 2, self.run.flat.shop.clock.unit_ms, 1)
        assert self.values() / units == pytest.approx(point(solution, self.run.objectives), abs=1e-5), note

    def check_against_timing_from_scratch(self, note):
        graph, low, high = self.graph, int(self.graph.state["low"][0]), int(self.graph.state["high"][0])
        window = graph.order[low:high].copy()
        ends, totals = graph.ends[window], graph.totals[TRIAL].tolist()
        open_window(self.shop, graph, low, high, self.prices, np.zeros(OBJECTIVE_COUNT))
        assert graph.ends[window].tolist() == ends.tolist(), note
        assert graph.totals[TRIAL].tolist() == pytest.approx(totals, abs=1e-6), note


def problems(first_seed, count, *, extended=False):
    for seed in range(first_seed, first_seed + count):
        problem = random_problem(seed, extended=extended)
        if not all(step.fixed for step in resolve(Problem.model_validate(problem)).operations):
            yield seed, problem


@pytest.mark.parametrize("kind", MOVES)
def test_each_move_and_its_undo_give_the_evaluators_figures(kind):
    kept = undone = 0
    for seed, problem in problems(100 * list(MOVES).index(kind), 40):
        walk = Walk(problem, seed, MOVES[kind])
        if walk.graph.totals["violation"][TRIAL]:
            continue
        for number in range(40):
            walk.step(number)
            if number % 4 > 1:
                walk.check_against_the_evaluator((seed, number))
        walk.check_against_timing_from_scratch(seed)
        kept, undone = kept + walk.kept, undone + walk.undone
    assert min(kept, undone) > 50


def test_the_decoder_gives_the_graphs_schedule_after_long_walks():
    for seed, problem in problems(1000, 140):
        walk = Walk(problem, seed, MIXED)
        walk.anneal(500, 0.1)
        if walk.graph.totals["violation"][TRIAL] == 0:
            walk.check_against_the_evaluator(seed)
            walk.check_against_timing_from_scratch(seed)
        if not (walk.shop.operations["fixed_start"] > walk.shop.rules.now).any():
            genes = walk.genes()
            again = decoded(walk.shop, new_timetable(walk.shop), genes.copy(), keep_order=True).genes
            assert again["start"].tolist() == genes["start"].tolist(), seed


@pytest.mark.parametrize("kind", ["loads", "mixed"])
def test_each_move_and_its_undo_give_the_evaluators_figures_under_the_rarer_rules(kind):
    """The site's curve is left out, since the graph only estimates its part of the bill."""
    checked, moves = 0, MIXED if kind == "mixed" else only(loads=0.7, holds=0.3)
    for seed, problem in problems(3000 + 500 * len(kind), 100, extended=True):
        for rule in ("generation_kw", "demand_charge"):
            problem["energy"].pop(rule, None)
        if any("pinned" in step for job in problem["jobs"] for step in job.get("operations", ())):
            continue  # the graph leaves it to the decoder whether a pin's load or setup can grow
        walk = Walk(problem, seed, moves)
        for number in range(40):
            walk.step(number)
            if number % 8 > 5 and walk.graph.totals["violation"][TRIAL] == 0:
                walk.check_against_the_evaluator((seed, number))
                checked += 1
    assert checked > 400


def test_the_bins_hold_the_plants_draw_after_long_walks():
    checked = 0
    for seed, problem in problems(7000, 120, extended=True):
        problem["energy"]["demand_charge"] = {"per_kw": 1, "interval_minutes": 60}
        walk = Walk(problem, seed, MIXED._replace(shares=MIXED.shares._replace(loads=0.2)))
        walk.anneal(300, 0.1)
        plan, bill = walk.run.flat.plan(walk.genes()), walk.shop.bill
        timeline = Timeline(walk.run.flat.shop, plan)
        if timeline.makespan < (len(walk.shop.bins) - 1) * bill.bin_length and not violations(
            timeline, capacities(timeline)
        ):
            meter = Meter(timeline)
            drawn = (meter.kw * (meter.ends - meter.starts)).sum() / bill.bin_length
            assert walk.graph.bins["kw"].sum() == pytest.approx(drawn, abs=1e-6), seed
            checked += 1
    assert checked > 80


def without_restrictions(problem):
    """Changeovers, transport, waits, assembly and steps that take no time stay."""
    for owner in problem["machines"]:
        for rule in ("shifts", "unavailable", "switch_off"):
            owner.pop(rule, None)
    for step in (step for job in problem["jobs"] for step in job["operations"]):
        for rule in ("needs", "pinned", "actual"):
            step.pop(rule, None)
    for rule in ("price", "carbon", "processing_limit_kw"):
        problem["energy"].pop(rule, None)
    return problem


@pytest.mark.parametrize("kind", ["jump", "resequence", "exchange", "reassign"])
def test_simple_timing_gives_the_decoders_figures(kind):
    for seed, problem in problems(2000, 50):
        walk = Walk(without_restrictions(problem), seed, MOVES[kind], is_simple=True)
        for number in range(20):
            walk.step(number)
            expected = decoded(walk.shop, new_timetable(walk.shop), walk.genes(), keep_order=True).values
            assert walk.values() == pytest.approx(expected[walk.run.columns], abs=1e-6), (seed, number)


@pytest.mark.parametrize("seed", range(6))
def test_a_window_keeps_its_moves_to_itself(seed):
    problem = plain_shop(seed, 20, 4, 6, processing_limit_kw=45) if seed % 2 else plain_shop(seed, 20, 4, 6)
    walk = Walk(problem, seed, MIXED, is_simple=seed % 2 == 0)
    graph = walk.graph
    for low in range(0, 51, 10):
        open_window(walk.shop, graph, low, low + 30, walk.prices, np.zeros(OBJECTIVE_COUNT))
        outside = np.concatenate([graph.order[:low], graph.order[low + 30 :]])
        order, ends, options = graph.order.copy(), graph.ends[outside], graph.nodes["option"][outside]
        assert walk.anneal(2000, 0.003) > 100
        assert (graph.order != order).any()
        assert (np.concatenate([graph.order[:low], graph.order[low + 30 :]]) == outside).all()
        assert (graph.ends[outside] == ends).all() and (graph.nodes["option"][outside] == options).all()
        walk.check_against_timing_from_scratch((seed, low))


def test_an_actual_load_of_mixed_families_leaves_its_machine_set_up_for_the_first():
    ran = {"machine": "A", "start": 1, "end": 2}
    orders = [builders.job(name, builders.step(family=name, actual=ran)) for name in ("red", "blue")]
    oven = {"batch_capacity": 2, "setups": [{"to_family": "blue", "duration": 1}], "setup_kw": 9}
    problem = builders.shop(*orders, builders.job("next", builders.step(family="blue"), release=5), a=oven)
    Walk(problem, 1, MIXED).check_against_the_evaluator("")


def test_work_that_returns_to_an_old_load_stays_inside_the_window():
    problem = generated_works(12).model_dump(exclude_defaults=True)
    for seed in range(10):
        walk = Walk(problem, seed, only(restores=0.5, loads=0.5))
        graph = walk.graph = walk.loaded(walk.run.incumbents[0].genes)
        for low in range(0, len(graph.order) - 20, 3):
            open_window(walk.shop, graph, low, low + 20, walk.prices, np.zeros(OBJECTIVE_COUNT))
            outside = np.delete(graph.order, range(low, low + 20))
            walk.anneal(200, 0.3)
            assert np.delete(graph.order, range(low, low + 20)).tolist() == outside.tolist(), (seed, low)
