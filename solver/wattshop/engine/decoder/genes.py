"""Places one gene, as its hold allows. Where rules tie operations together, that can be taken back."""

from wattshop.engine.arrays import Gene, Genes, ShopArrays
from wattshop.engine.decoder.loads import resize
from wattshop.engine.decoder.placement import DROP_HOLDS, add_member, find_gap, place, unplace
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NONE
from wattshop.engine.rules.flow import carrier_with, joins_loads

# A start, an end, the operation before it in its lane, and the leader of the load that it joins or NONE.
Spot = tuple[int, int, int, int]


@inlined
def assign(shop: ShopArrays, gene: Gene, option: int) -> None:
    gene.option = option
    gene.machine = shop.options[option].machine
    gene.duration = shop.options[option].duration


@inlined
def write_gene(shop: ShopArrays, gene: Gene, operation: int, option: int) -> None:
    gene.operation, gene.job, gene.hold, gene.load = operation, shop.operations[operation].job, 0, NONE
    assign(shop, gene, option)


@inlined
def gap_for(
    shop: ShopArrays, table: Timetable, gene: Gene, work: tuple[int, int], ready: int, lookback: int
) -> tuple[int, int, int]:
    """For a gene's (option, duration).

    A hold that would take the work past the horizon is ignored, unless the old plan had it there.
    """
    task = (gene.operation, work[0], work[1])
    queued = max(ready, table.lanes[shop.options[work[0]].machine].held_until * (work[1] > 0))
    if lookback == DROP_HOLDS and find_gap(shop, table, task, queued, lookback)[0] == gene.hold:
        gene.hold = 0
    wanted = max(queued, gene.hold)
    gap = find_gap(shop, table, task, wanted, lookback)
    if wanted == ready or gap[1] <= shop.rules.horizon or wanted <= shop.operations[gene.operation].old_start:
        return gap
    return find_gap(shop, table, task, ready, lookback)


@inlined
def place_gene(
    shop: ShopArrays, table: Timetable, gene: Gene, option: int, gap: tuple[int, int, int]
) -> None:
    place(shop, table, gene.operation, option, gap)
    gene.start = gap[0]
    if gap[1] > gap[0]:
        lane = table.lanes[gene.machine]
        lane.last_free, lane.held_until = gene.operation, max(lane.held_until, gene.hold)


@routine
def put(shop: ShopArrays, table: Timetable, gene: Gene, carrier: int, spot: Spot, position: int) -> None:
    """`place_gene` with its ties. If it opens a load, that runs on `carrier`."""
    start, end, before, leader = spot
    tie, lane = table.ties[gene.operation], table.lanes[gene.machine]
    tie.position, tie.old_last_free, tie.old_held_until = position, lane.last_free, lane.held_until
    tie.option = gene.option
    if leader == NONE:
        tie.leader, tie.next_member, tie.filled = gene.operation, NONE, shop.terms[gene.option].share
        place_gene(shop, table, gene, carrier, (start, end, before))
        return
    load = table.slots[leader]
    tie.old_option, tie.old_end, gene.start = load.option, load.end, start
    carrier = carrier_with(
        shop, (leader, load.option, table.ties[leader].filled), gene.operation, gene.option
    )
    resize(shop, table, leader, carrier, end)
    add_member(shop, table, leader, gene.operation, gene.option)
    if lane.last_free == NONE or table.slots[lane.last_free].start < start:
        lane.last_free = leader


@routine
def take_back(shop: ShopArrays, table: Timetable, gene: Gene) -> None:
    """The last `put`."""
    tie, lane = table.ties[gene.operation], table.lanes[gene.machine]
    table.retries[0].count += 1
    tie.position, lane.last_free, lane.held_until = NONE, tie.old_last_free, tie.old_held_until
    if tie.leader == gene.operation:
        unplace(shop, table, gene.operation)
        return
    table.ties[tie.leader].next_member = tie.next_member
    table.ties[tie.leader].filled -= shop.terms[gene.option].share
    resize(shop, table, tie.leader, tie.old_option, tie.old_end)


@inlined
def is_out_of_retries(table: Timetable) -> bool:
    return table.retries[0].count > table.retries[0].most


@inlined
def note_loads(shop: ShopArrays, table: Timetable, genes: Genes) -> None:
    """Writes into the genes which load each is in, and how long that takes."""
    for gene in genes:
        gene.load = NONE
        if joins_loads(shop, gene.option):
            slot = table.slots[gene.operation]
            gene.load, gene.duration = table.ties[gene.operation].leader, slot.end - slot.start
