"""The annealer's moves under any rules. They edit genes sorted by start; decoding repairs the rest."""

from typing import NamedTuple

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.calendars import retreat
from wattshop.engine.decoding import assign
from wattshop.engine.jit import inlined, routine
from wattshop.engine.metering import rate_at
from wattshop.engine.randomness import Random, below, other_than, uniform
from wattshop.engine.records import NONE, Integers


class Edit(NamedTuple):
    genes: Genes
    spare: Genes
    dragged_jobs: Integers
    random: Random


@routine
def _relocate(shop: ShopArrays, edit: Edit, origin: int, target: int) -> None:
    """Takes a gene past the one at `target`, along with those that routes keep on its far side."""
    genes, marks = edit.genes, edit.dragged_jobs
    step, free, count = 1 if target > origin else -1, origin, 0
    marks[genes[origin].job] = 1
    for position in range(origin, target + step, step):
        index = genes[position].job
        if shop.rules.has_assembly:
            job = shop.jobs[index]
            first, end = (job.first_part, job.first_user) if step > 0 else (job.first_user, job.links_end)
            for link in range(first, end):
                marks[index] |= marks[shop.links[link]]
        if marks[index]:
            edit.spare[count] = genes[position]
            count += 1
        else:
            genes[free] = genes[position]
            free += step
    for gene in edit.spare[:count]:
        marks[gene.job] = 0
        if step < 0:  # or its hold would undo the move
            gene.hold = min(gene.hold, edit.spare[0].hold)
        genes[free] = gene
        free += step


@inlined
def _position_at(genes: Genes, position: int, moment: int) -> int:
    """The farthest position that a gene passes on its way to starting at `moment`."""
    origin = position
    while position > 0 and genes[position - 1].start > moment:
        position -= 1
    while position >= origin and position + 1 < len(genes) and genes[position + 1].start < moment:
        position += 1
    return position


@inlined
def _neighbour_on(genes: Genes, position: int, machine: int, step: int) -> int:
    position += step
    while 0 <= position < len(genes):
        if genes[position].machine == machine:
            return position
        position += step
    return NONE


@inlined
def _direction(random: Random) -> int:
    return 2 * below(random, 2) - 1


@inlined
def _span(edit: Edit, position: int) -> int:
    """A time between a fraction of an operation and the whole schedule; short ones are likelier."""
    genes = edit.genes
    short = 1 + genes[position].duration / 4
    return int(
        short * (2 + (genes[len(genes) - 1].start - genes[0].start) / short) ** (uniform(edit.random) ** 1.5)
    )


@inlined
def _pass(shop: ShopArrays, edit: Edit, origin: int, target: int) -> None:
    """The two genes trade their holds too, so that work which is put off stays where it was."""
    one, two = edit.genes[origin], edit.genes[target]
    if one.machine == two.machine:
        one.hold, two.hold = two.hold, one.hold
    _relocate(shop, edit, origin, target)


@routine
def resequence(shop: ShopArrays, edit: Edit, position: int) -> bool:
    """Past one or more others on its machine or, if it shares a resource, past whatever runs near it."""
    genes, step = edit.genes, _direction(edit.random)
    if shop.options[genes[position].option].need_count > 0 and uniform(edit.random) < 0.3:
        target = _position_at(genes, position, genes[position].start + step * _span(edit, position))
    else:
        target = position
        while target == position or uniform(edit.random) < 0.4:
            further = _neighbour_on(genes, target, genes[position].machine, step)
            if further == NONE:
                break
            target = further
    if target != position:
        _pass(shop, edit, position, target)
    return target != position


@inlined
def _option_on(shop: ShopArrays, operation: int, machine: int) -> int:
    step = shop.operations[operation]
    for option in range(step.first_option, step.first_option + step.option_count):
        if shop.options[option].machine == machine:
            return option
    return NONE


@routine
def reassign(shop: ShopArrays, edit: Edit, position: int, exchange: bool) -> bool:
    """Another option. With `exchange`, an operation near it on the new machine takes the old one."""
    genes, random = edit.genes, edit.random
    gene = genes[position]
    step, old_machine = shop.operations[gene.operation], gene.machine
    if step.option_count == 1:
        return resequence(shop, edit, position)
    assign(
        shop, gene, step.first_option + other_than(random, step.option_count, gene.option - step.first_option)
    )
    near = _neighbour_on(genes, position, gene.machine, _direction(random))
    if near != NONE and exchange:
        option = _option_on(shop, genes[near].operation, old_machine)
        if option != NONE:
            assign(shop, genes[near], option)
    elif near != NONE and uniform(random) < 0.4:
        _pass(shop, edit, position, near)
    return True


@routine
def join_family(shop: ShopArrays, edit: Edit, position: int) -> bool:
    """Next to an operation of its family, on any machine that can take it, to save a changeover."""
    genes, gene = edit.genes, edit.genes[position]
    family, step = shop.operations[gene.operation].family, _direction(edit.random)
    if family == NONE:
        return False
    for other in range(position + step, len(genes) if step > 0 else -1, step):
        if shop.operations[genes[other].operation].family == family and genes[other].job != gene.job:
            option = _option_on(shop, gene.operation, genes[other].machine)
            if option != NONE and uniform(edit.random) < 0.5:
                assign(shop, gene, option)
                gene.hold = genes[other].hold
                _relocate(shop, edit, position, other - step * below(edit.random, 2))
                return True
    return False


@routine
def shift_job(shop: ShopArrays, edit: Edit, position: int, may_hold: bool) -> bool:
    """The whole job earlier or later. With `may_hold` it waits for its new time, even in an empty shop."""
    genes, job = edit.genes, edit.genes[position].job
    step = _direction(edit.random)
    shift = step * (_span(edit, position) + genes[position].duration) // shop.rules.tick * shop.rules.tick
    # The operation at the front of the movement goes first, so none has to drag another.
    for at in range(len(genes) - 1 if step > 0 else 0, -1 if step > 0 else len(genes), -step):
        gene = genes[at]
        if gene.job == job:
            gene.start = max(0, gene.start + shift)
            gene.hold = gene.start if may_hold else 0
            _relocate(shop, edit, at, _position_at(genes, at, gene.start))
    return True


@routine
def change_hold(shop: ShopArrays, edit: Edit, position: int) -> bool:
    """Puts an operation off, by less or by more, or to where the price changes; or lets it go."""
    genes, gene, random = edit.genes, edit.genes[position], edit.random
    draw, tick = uniform(random), shop.rules.tick
    if gene.hold > 0 and draw < 0.3:
        gene.hold = 0
        return True
    step = _direction(random) if gene.hold > 0 else 1
    moment = gene.start + step * (1 + _span(edit, position) // tick if draw < 0.9 else 1) * tick
    if shop.rules.has_tariff and draw < 0.7:
        if uniform(random) < 0.2:
            moment = below(random, shop.rules.horizon)
        rate = shop.rates[rate_at(shop, max(moment, 0))]
        moment = rate.start if uniform(random) < 0.5 or rate.end > shop.rules.horizon else rate.end
        if uniform(random) < 0.5:
            moment = retreat(shop, shop.options[gene.option].calendar, moment, gene.duration)
    gene.hold = max(moment, 0)
    if gene.hold < gene.start or uniform(random) < 0.5:  # else it takes the work behind it along
        _relocate(shop, edit, position, _position_at(genes, position, gene.hold))
    return True


@routine
def restore(shop: ShopArrays, edit: Edit, position: int) -> bool:
    """Back to its place in the old plan: alone, or with its job, its machine, or all on one side."""
    genes, chosen = edit.genes, edit.genes[position]
    operation, job, machine, moment = chosen.operation, chosen.job, chosen.machine, chosen.start
    scope, restored = below(edit.random, 8), False
    for _ in range(2):  # a gene that moves forward lets the next one slip by the scan
        for at in range(len(genes)):
            gene, step = genes[at], shop.operations[genes[at].operation]
            if step.old_option == NONE or (gene.option == step.old_option and gene.start == step.old_start):
                continue
            if (
                gene.operation == operation
                or (scope in (0, 1) and gene.job == job)
                or (scope == 2 and machine in (gene.machine, shop.options[step.old_option].machine))
                or (scope == 3 and gene.start <= moment)
                or (scope == 4 and gene.start >= moment)
            ):
                assign(shop, gene, step.old_option)
                gene.start = gene.hold = step.old_start
                _relocate(shop, edit, at, _position_at(genes, at, gene.start))
                restored = True
    return restored
