"""Genes to a schedule: each operation in turn goes into the earliest gap that fits, under every rule."""

from wattshop.engine.arrays import MAKESPAN, OBJECTIVE_COUNT, Gene, Genes, ShopArrays
from wattshop.engine.decoder.measuring import measure
from wattshop.engine.decoder.placement import find_gap, place, ready_time, reset
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.records import Floats, Integers
from wattshop.engine.rules.calendars import advance

# Every objective of an invalid schedule, so that any valid one dominates it.
INVALID = 1e60


@inlined
def assign(shop: ShopArrays, gene: Gene, option: int) -> None:
    gene.option = option
    gene.machine = shop.options[option].machine
    gene.duration = shop.options[option].duration


@inlined
def write_gene(shop: ShopArrays, gene: Gene, operation: int, option: int) -> None:
    gene.operation, gene.job, gene.hold = operation, shop.operations[operation].job, 0
    assign(shop, gene, option)


@inlined
def gap_for(shop: ShopArrays, table: Timetable, gene: Gene, lookback: int) -> tuple[int, int, int]:
    """A hold that would take the work past the horizon is ignored, unless the old plan had it there."""
    ready = ready_time(shop, table, gene.operation, gene.machine)
    wanted = max(ready, gene.hold, table.lanes[gene.machine].held_until * (gene.duration > 0))
    while True:
        gap = find_gap(shop, table, gene.operation, gene.option, wanted, lookback)
        if (
            wanted == ready
            or gap[1] <= shop.rules.horizon
            or wanted <= shop.operations[gene.operation].old_start
        ):
            return gap
        wanted = ready


@inlined
def place_gene(shop: ShopArrays, table: Timetable, gene: Gene, gap: tuple[int, int, int]) -> None:
    place(shop, table, gene.operation, gene.option, gap)
    gene.start = gap[0]
    if gene.duration > 0:
        table.lanes[gene.machine].last_free = gene.operation
        table.lanes[gene.machine].held_until = max(table.lanes[gene.machine].held_until, gene.hold)


@kernel
def decode(shop: ShopArrays, table: Timetable, genes: Genes, lookback: int, values: Floats) -> None:
    """Fills the timetable, each gene's start, and the objective values."""
    reset(shop, table)
    for gene in genes:
        place_gene(shop, table, gene, gap_for(shop, table, gene, lookback))
    measure(shop, table, values)
    if values[MAKESPAN] > shop.rules.known_until:
        for objective in range(OBJECTIVE_COUNT):
            values[objective] = INVALID


@kernel
def write_ends(shop: ShopArrays, genes: Genes, ends: Integers) -> None:
    for position in range(len(genes)):
        gene = genes[position]
        ends[position] = advance(shop, shop.options[gene.option].calendar, gene.start, gene.duration)


@routine
def sort_genes(genes: Genes, spare: Genes) -> None:
    """By start. The sort is stable, so routes stay in order, and quick on genes that nearly are in order."""
    for position in range(1, len(genes)):
        if genes[position - 1].start > genes[position].start:
            spare[0], at = genes[position], position
            while at > 0 and genes[at - 1].start > spare[0].start:
                genes[at] = genes[at - 1]
                at -= 1
            genes[at] = spare[0]
