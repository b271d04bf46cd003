"""Annealing tasks: a stretch of a chain, a short search from the archive, or a return to the old plan."""

import numpy as np

from wattshop.engine.aims import Aim
from wattshop.engine.arrays import MAKESPAN, OBJECTIVE_COUNT, Genes
from wattshop.engine.gene_annealing import GeneMix
from wattshop.engine.graph_annealing import GraphMix
from wattshop.engine.ranking import sparsities
from wattshop.engine.records import HOUR, Floats
from wattshop.engine.retiming import Leeway
from wattshop.run.fronts import Candidate
from wattshop.search.context import Context, Task
from wattshop.search.crossover import crossed, mate
from wattshop.search.epochs import Chain
from wattshop.search.units import DECODING_EFFORT
from wattshop.search.workbench import Outcome, Timing

# Temperatures, in the fine or coarse grain of `Units`.
_CHAIN_START_COARSE, _CHAIN_END_FINE = 0.8, 0.08
_POLISH_START_FINE, _POLISH_START_COARSE, _POLISH_END_FINE = 0.08, 0.4, 0.05
# The graph can put off only the switching on of machines. In a tiny shop, finer timing is cheap to try.
_TINY_SHOP = 30


def chain_task(context: Context, chain: Chain, progress: float, chill: float, effort: float) -> Task:
    fine, coarse = context.units.grain(chain.weights)
    hot, cold = _CHAIN_START_COARSE * coarse * chill, _CHAIN_END_FINE * fine * chill
    temperature = hot * (cold / hot) ** progress
    chain.busy, chain.turns = True, chain.turns + 1

    def carry_on(outcome: Outcome, _: int) -> None:
        chain.busy = False
        if outcome.last and outcome.last.valid:
            chain.state = outcome.last

    genes = chain.state.genes
    if chain.turns == 1:  # holds that fitted the old sequence would hinder a new one
        genes = genes.copy()
        genes["hold"][:] = 0
    search = _on_graph if context.units.on_graph else _on_genes
    return search(context, genes, chain.weights, (temperature, temperature), effort)._replace(learn=carry_on)


def polish_task(context: Context, chill: float, effort: float) -> Task:
    pool, units = context.pool, context.units
    if len(pool.archive) > 2 and context.chance(context.tactics.around_sparse):
        parent, weights = _sparse_solution(context)
    else:
        weights = context.random_weights()
        parent = pool.best_for(weights)
    genes = parent.genes
    if pool.population and context.chance(0.15 * context.tactics.crossover):
        genes = crossed(context, genes, mate(context))
    fine, coarse = units.grain(weights)
    coolest, hottest = _POLISH_START_FINE * fine, _POLISH_START_COARSE * coarse
    hot = coolest * (hottest / coolest) ** context.draws.random()
    on_graph = units.on_graph and not (
        units.size <= _TINY_SHOP and context.saves_energy and context.chance(0.5)
    )
    search = _on_graph if on_graph else _on_genes
    return search(context, genes, weights, (hot * chill, _POLISH_END_FINE * fine * chill), effort)


def settling_task(context: Context, effort: float) -> Task:
    """Takes back those changes to the old plan that gain nothing."""
    pool, units, columns = context.pool, context.units, context.run.columns
    parent = pool.archive[int(context.draws.integers(len(pool.archive)))]
    penalties = np.zeros(OBJECTIVE_COUNT)
    penalties[columns] = 1e9 / units.typical[columns]
    effort = min(effort, 4 * units.size * units.step_effort)
    aim = Aim(
        np.zeros(OBJECTIVE_COUNT), parent.values, penalties, 1 + int(effort / units.step_effort), 0.1, 0.1
    )
    mix, timing = GeneMix(0.0, 0.9, 1.0, 0.0), Timing(context.random_weights(), Leeway(0, 0, 0.0))
    known, random = pool.values, context.new_random()
    return Task(
        lambda bench: bench.anneal(parent.genes, aim, mix, timing, known, random), effort, context.breed_last
    )


def _sparse_solution(context: Context) -> tuple[Candidate, Floats]:
    """A solution with few neighbours, and weights that favour what it is best at."""
    pool, draws, columns = context.pool, context.draws, context.run.columns
    sparsity = sparsities(pool.points, float(context.run.settings.sparsity_radius))
    entrants = draws.integers(len(sparsity), size=3)
    parent = pool.archive[int(entrants[sparsity[entrants].argmin()])]
    behind = (parent.values - pool.values.min(axis=0)) / context.units.extents(pool.values)
    shares = draws.dirichlet(np.full(len(columns), 3.0)) / (behind[columns] + 0.15)
    return parent, context.units.weights(shares / shares.sum(), pool.values)


def _aim(weights: Floats, steps: float, temperatures: tuple[float, float]) -> Aim:
    no_caps, no_penalties = np.full(OBJECTIVE_COUNT, np.inf), np.zeros(OBJECTIVE_COUNT)
    return Aim(weights, no_caps, no_penalties, 1 + int(steps), *temperatures)


def _on_graph(
    context: Context, genes: Genes, weights: Floats, temperatures: tuple[float, float], effort: float
) -> Task:
    tactics, units = context.tactics, context.units
    aim = _aim(weights, effort / units.step_effort, temperatures)
    allowance = 0.4 * context.run.shop.machines["idle_kw"].mean() * units.typical[MAKESPAN] / HOUR
    mix = GraphMix(tactics.job_shifts, 0.4, tactics.exchanges, float(allowance))
    known, random = context.pool.values, context.new_random()
    return Task(lambda bench: bench.anneal_plain(genes, aim, mix, known, random), effort, context.breed_last)


def _on_genes(
    context: Context, genes: Genes, weights: Floats, temperatures: tuple[float, float], effort: float
) -> Task:
    run, replanning = context.run, bool(context.run.incumbents)
    aim = _aim(weights, effort / (DECODING_EFFORT * context.units.size), temperatures)
    holds = context.tactics.holds * (1 if run.shop.rules.has_tariff else 0.5) * context.saves_energy
    # Without a price on changes, operations would wander wherever that costs nothing.
    per_change = temperatures[1] * (1 if replanning else 1e-4)
    per_finish = float(0.5 * weights[MAKESPAN] / len(run.shop.machines)) * (
        len(run.columns) == 1 or context.chance(0.3)
    )
    mix, timing = GeneMix(holds, 0.1 * replanning, per_change, per_finish), context.timing(weights)
    known, random = context.pool.values, context.new_random()
    return Task(
        lambda bench: bench.anneal(genes, aim, mix, timing, known, random), effort, context.breed_last
    )
