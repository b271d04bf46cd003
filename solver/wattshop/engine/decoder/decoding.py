"""Genes to a schedule: each operation in turn goes into the earliest gap that fits, under every rule."""

from wattshop.engine.arrays import OBJECTIVE_COUNT, Genes, ShopArrays
from wattshop.engine.decoder.genes import gap_for, place_gene
from wattshop.engine.decoder.measuring import measure
from wattshop.engine.decoder.placement import ready_time, reset
from wattshop.engine.decoder.tied_decoding import place_tied
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import kernel
from wattshop.engine.records import Floats, Integers
from wattshop.engine.rules.calendars import advance

# Every objective of an invalid schedule, so that any valid one dominates it.
INVALID = 1e60


@kernel
def decode(shop: ShopArrays, table: Timetable, genes: Genes, lookback: int, values: Floats) -> None:
    """Fills the timetable, each gene's start, and the objective values.

    To keep a maximum wait, it may reorder the genes or change their options.
    """
    reset(shop, table)
    is_valid = True
    if shop.rules.has_loads or shop.rules.has_max_waits or shop.rules.due_buffer > 0:
        is_valid = place_tied(shop, table, genes, lookback)
    else:
        for gene in genes:
            ready = ready_time(shop, table, gene.operation, gene.option, gene.machine)
            gap = gap_for(shop, table, gene, (gene.option, gene.duration), ready, lookback)
            place_gene(shop, table, gene, gene.option, gap)
    if not (is_valid and measure(shop, table, values)):
        for objective in range(OBJECTIVE_COUNT):
            values[objective] = INVALID


@kernel
def write_ends(shop: ShopArrays, genes: Genes, ends: Integers) -> None:
    for position in range(len(genes)):
        gene = genes[position]
        ends[position] = advance(shop, shop.options[gene.option].calendar, gene.start, gene.duration)
