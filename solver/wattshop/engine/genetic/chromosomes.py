"""The paper's two-segment encoding, its GLR initialisation, and its decoding.

A chromosome is one row: first the sequence segment, where the k-th mention of a job stands for its
k-th free operation; then the machine segment, with the option of each free operation.
"""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import Gene, Genes, ShopArrays
from wattshop.engine.decoder.decoding import Decoder, decode_into
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.randomness import Random, below, shuffle, uniform
from wattshop.engine.records import NONE, Floats, Integers, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.schedule.genes import write_gene

CHROMOSOME_TYPE = np.int32


@by_reference
class Scratch(NamedTuple):
    genes: Genes
    jobs: Integers
    mentions: Integers
    placed: Integers
    open_parts: Integers
    loads: Integers


def new_scratch(shop: ShopArrays) -> Scratch:
    jobs, mentions, placed, open_parts = np.zeros((4, len(shop.jobs)), np.int64)
    genes, loads = empty_table(Gene, shop.rules.free_count), np.zeros(len(shop.machines), np.int64)
    return Scratch(genes, jobs, mentions, placed, open_parts, loads)


@inlined
def _select_by_load(shop: ShopArrays, scratch: Scratch, options: Integers, across_jobs: bool) -> None:
    """Global selection balances machine loads over all jobs, local selection within each job."""
    for turn in range(len(shop.jobs)):
        job = shop.jobs[scratch.jobs[turn]]
        if turn == 0 or not across_jobs:
            for machine in range(len(scratch.loads)):
                scratch.loads[machine] = 0
        for operation in range(job.first_free, job.first_free + job.free_count):
            step = shop.operations[operation]
            best, least = 0, np.inf
            for option in range(step.first_option, step.first_option + step.option_count):
                load = scratch.loads[shop.options[option].machine] + shop.options[option].duration
                if load < least:
                    best, least = option, load
            options[operation] = best
            scratch.loads[shop.options[best].machine] += shop.options[best].duration


@kernel
def initialise(
    shop: ShopArrays, scratch: Scratch, random: Random, shares: tuple[float, float], population: Integers
) -> None:
    """GLR: `shares` of the rows by global and by local selection, the rest at random."""
    size = shop.rules.free_count
    for job in range(len(shop.jobs)):
        scratch.jobs[job] = job
    for row in population:
        for operation in range(size):
            step = shop.operations[operation]
            row[operation] = step.job
            row[size + operation] = step.first_option + below(random, step.option_count)
        shuffle(random, row[:size])
        method = uniform(random)
        if method < shares[0] + shares[1]:
            shuffle(random, scratch.jobs)
            _select_by_load(shop, scratch, row[size:], method < shares[0])


@kernel
def express(shop: ShopArrays, scratch: Scratch, chromosome: Integers) -> None:
    """Writes `scratch.genes`. The mentions of an assembly job wait until its parts are complete.

    A step with a maximum wait likewise waits for the mention of the next, since the two are placed together.
    """
    size = shop.rules.free_count
    for index, job in enumerate(shop.jobs):
        scratch.open_parts[index] = 0
        for part in shop.links[job.first_part : job.first_user]:
            scratch.open_parts[index] += shop.jobs[part].free_count > 0
        scratch.mentions[index] = scratch.placed[index] = 0
    if not (shop.rules.has_assembly or shop.rules.has_max_waits):
        for position in range(size):
            operation = shop.jobs[chromosome[position]].first_free + scratch.mentions[chromosome[position]]
            scratch.mentions[chromosome[position]] += 1
            write_gene(shop, scratch.genes[position], operation, chromosome[size + operation])
        return
    written = 0
    for position in range(size):
        scratch.mentions[chromosome[position]] += 1
        scratch.jobs[0], pending = chromosome[position], 1
        while pending > 0:
            pending -= 1
            index = scratch.jobs[pending]
            if scratch.open_parts[index] > 0:
                continue
            job = shop.jobs[index]
            count = scratch.mentions[index]
            while (
                count > scratch.placed[index] and shop.operations[job.first_free + count - 1].max_wait != NONE
            ):
                count -= 1
            for operation in range(job.first_free + scratch.placed[index], job.first_free + count):
                write_gene(shop, scratch.genes[written], operation, chromosome[size + operation])
                written += 1
            scratch.placed[index] = count
            if scratch.placed[index] == job.free_count > 0:
                for link in range(job.first_user, job.links_end):
                    user = shop.links[link]
                    scratch.open_parts[user] -= 1
                    if scratch.open_parts[user] == 0:
                        scratch.jobs[pending] = user
                        pending += 1


@kernel
def evaluate_rows(
    shop: ShopArrays, decoder: Decoder, scratch: Scratch, population: Integers, values: Floats, halt: Integers
) -> int:
    """Decodes rows until `halt` is raised, and returns how many."""
    for row in range(len(population)):
        if halt[0]:
            return row
        express(shop, scratch, population[row])
        decode_into(shop, decoder, scratch.genes, 0, values[row])
    return len(population)
