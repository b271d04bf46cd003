"""Crossover of two schedules. Both kinds line the parents up by time, so that what they share survives."""

import numpy as np

from wattshop.algorithms.default.context import Context
from wattshop.engine.arrays import Genes
from wattshop.engine.records import Floats


def mate(context: Context) -> Genes:
    population = context.pool.population
    return population[int(context.draws.integers(len(population)))].genes


def crossed(context: Context, first: Genes, second: Genes) -> Genes:
    shop, draws = context.run.shop, context.draws
    child, donor = (genes[np.argsort(genes["operation"])] for genes in (first, second))
    share = draws.uniform(0.25, 0.5)
    if shop.rules.has_assembly or context.chance(0.5):
        # A mean of the parents' starts keeps every order that they agree on; options cross as in OBX.
        taken = draws.random(len(child)) < share
        starts = (1 - share) * child["start"] + share * donor["start"]
    else:
        # POX: some jobs take their times and options from the second parent.
        taken = (draws.random(len(shop.jobs)) < share)[child["job"]]
        starts = np.where(taken, donor["start"], child["start"])
    for column in ("option", "machine", "duration", "load"):
        child[column][taken] = donor[column][taken]
    return _in_order(context, child, starts)


def with_jobs_moved(context: Context, parent: Genes) -> Genes:
    """One job goes to where another ends, and half of the time that one takes its place."""
    shop, child = context.run.shop, parent[np.argsort(parent["operation"])]
    ends, shifts = np.zeros((2, len(shop.jobs)), np.int64)
    np.maximum.at(ends, child["job"], child["start"])
    one, other = context.draws.choice(child["job"], 2)
    shifts[other] = (ends[one] - ends[other]) * context.chance(0.5)
    shifts[one] = ends[other] - ends[one]
    # Assemblies stay behind their parts.
    shifts *= shop.jobs["first_part"] == shop.jobs["links_end"]
    return _in_order(context, child, child["start"] + shifts[child["job"]])


def _in_order(context: Context, child: Genes, starts: Floats) -> Genes:
    child["hold"][:] = 0
    # Steps that take no time start together, and the baseline has them in an order that routes allow.
    return child[np.lexsort((np.argsort(context.run.baseline.genes["operation"]), starts))]
