"""Genes to a schedule: each operation in turn goes into the earliest gap that fits, under every rule."""

from wattshop.engine.arrays import OBJECTIVE_COUNT, Genes, ShopArrays
from wattshop.engine.decoder.genes import gap_for, note_loads, place_gene
from wattshop.engine.decoder.measuring import measure
from wattshop.engine.decoder.placement import ANY_GAP, KEEP_ORDER, ready_time, reset
from wattshop.engine.decoder.runs import Preference, best_spot, place_run
from wattshop.engine.decoder.tied_decoding import place_tied
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import kernel, routine
from wattshop.engine.records import NONE, Floats, Integers
from wattshop.engine.rules.calendars import advance

# Every objective of an invalid schedule, so that any valid one dominates it.
INVALID = 1e60


@routine
def _place_all(shop: ShopArrays, table: Timetable, genes: Genes, lookback: int) -> bool:
    reset(shop, table)
    if shop.rules.has_loads or shop.rules.has_max_waits or shop.rules.due_buffer > 0:
        return place_tied(shop, table, genes, lookback)
    for gene in genes:
        ready = ready_time(shop, table, gene.operation, gene.option, gene.machine)
        gap = gap_for(shop, table, gene, (gene.option, gene.duration), ready, lookback)
        place_gene(shop, table, gene, gene.option, gap)
    return True


@routine
def _measure_if(shop: ShopArrays, table: Timetable, is_valid: bool, values: Floats) -> None:
    if not (is_valid and measure(shop, table, values)):
        for objective in range(OBJECTIVE_COUNT):
            values[objective] = INVALID


@kernel
def decode(shop: ShopArrays, table: Timetable, genes: Genes, lookback: int, values: Floats) -> None:
    """Fills the timetable, each gene's start, and the objective values.

    To keep a maximum wait, it may reorder the genes or change their options.
    """
    _measure_if(shop, table, _place_all(shop, table, genes, lookback), values)


@kernel
def fill_in(shop: ShopArrays, table: Timetable, genes: Genes, kept: int, values: Floats) -> None:
    """Like `decode` in their order for the first `kept` genes. The rest go into the earliest gaps.

    Steps that a maximum wait ties together are neighbours among the rest.
    """
    is_valid = _place_all(shop, table, genes[:kept], KEEP_ORDER)
    for lane in table.lanes:
        lane.held_until = 0
    soonest, first = Preference(True, 0.0, 0.0, 0.0, 0.0, 0, 0.0, kept), kept
    while is_valid and first < len(genes):
        gene, end = genes[first], first + 1
        while end < len(genes) and shop.operations[genes[end - 1].operation].max_wait != NONE:
            end += 1
        if shop.rules.is_extended:
            is_valid = place_run(shop, table, genes[first:end], first, soonest, ANY_GAP)
        else:
            start, until, before, _ = best_spot(shop, table, gene, soonest, ANY_GAP)
            place_gene(shop, table, gene, gene.option, (start, until, before))
        first = end
    if is_valid and shop.rules.has_loads:
        note_loads(shop, table, genes)
    _measure_if(shop, table, is_valid, values)


@kernel
def write_ends(shop: ShopArrays, genes: Genes, ends: Integers) -> None:
    for position in range(len(genes)):
        gene = genes[position]
        ends[position] = advance(shop, shop.options[gene.option].calendar, gene.start, gene.duration)
