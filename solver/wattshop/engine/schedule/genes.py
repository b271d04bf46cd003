"""A schedule as a list of genes, which is how plans are kept and handed from one search to another."""

from wattshop.engine.arrays import Gene, Genes, ShopArrays
from wattshop.engine.jit import as_signed, inlined, kernel, routine
from wattshop.engine.records import NONE, Integers
from wattshop.engine.rules.calendars import advance
from wattshop.engine.rules.flow import joins_loads
from wattshop.engine.schedule.state import Schedule


@inlined
def write_gene(shop: ShopArrays, gene: Gene, operation: int, option: int) -> None:
    gene.operation, gene.job, gene.hold, gene.load = operation, shop.operations[operation].job, 0, NONE
    gene.option, gene.machine, gene.duration = (
        option,
        shop.options[option].machine,
        shop.options[option].duration,
    )


@routine
def read_genes(shop: ShopArrays, schedule: Schedule, genes: Genes, holds_all: bool) -> None:
    """Gives the genes their operations' places. Those that are put off, or else all, are held there."""
    for gene in genes:
        operation = as_signed(gene.operation)
        slot = schedule.slots[operation]
        load = schedule.slots[slot.leader]
        write_gene(shop, gene, operation, slot.option)
        gene.start = slot.start
        gene.hold = slot.start * (
            holds_all or load.is_held or slot.start == shop.operations[operation].old_start
        )
        if joins_loads(shop, slot.option):
            gene.load, gene.duration = slot.leader, load.duration


@kernel
def write_ends(shop: ShopArrays, genes: Genes, ends: Integers) -> None:
    for position in range(len(genes)):
        gene = genes[position]
        ends[position] = advance(shop, shop.options[gene.option].calendar, gene.start, gene.duration)
