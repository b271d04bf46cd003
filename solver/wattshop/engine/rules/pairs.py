"""Changeovers and transport legs, looked up in one open-addressed hash table."""

from wattshop.engine.arrays import ACTUAL, Pair, ShopArrays
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.records import NONE, Table

# A key packs (owner, from, to) into 21 bits each. The owner is 0 for a leg, else the machine plus one.
KEY_BITS = 21


@inlined
def _entry(pairs: Table[Pair], key: int) -> int:
    """Where a key is, or the vacant entry where it would go. The table's size is a power of two."""
    mask = len(pairs) - 1
    entry = (((key ^ (key >> 29)) * 0x2545F4914F6CDD1D) >> 32) & mask
    while pairs[entry].key != key and pairs[entry].key != NONE:
        entry = (entry + 1) & mask
    return entry


@kernel
def store_pairs(table: Table[Pair], pairs: Table[Pair]) -> None:
    for pair in pairs:
        table[_entry(table, pair.key)] = pair


@inlined
def changeover(shop: ShopArrays, from_family: int, operation: int, option: int) -> int:
    """The setup that an operation needs on a machine which is set up for `from_family`."""
    family = shop.operations[operation].family
    if family == NONE or shop.operations[operation].fixed == ACTUAL:
        return shop.options[option].default_setup
    machine = shop.options[option].machine
    if from_family != NONE and shop.machines[machine].has_setup_pairs:
        key = ((machine + 1) << KEY_BITS | from_family) << KEY_BITS | family
        pair = shop.pairs[_entry(shop.pairs, key)]
        if pair.key != NONE:
            return pair.duration
    return 0 if family == from_family else shop.options[option].default_setup


@inlined
def setup_left(shop: ShopArrays, operation: int, machine: int, free_from: int, setup: int) -> int:
    """Less what is done already. That counts only while no other work comes between."""
    step = shop.operations[operation]
    if step.begun_on == machine and free_from <= shop.rules.now:
        return max(0, setup - step.setup_done)
    return setup


@inlined
def transport(shop: ShopArrays, from_machine: int, to_machine: int) -> tuple[int, float]:
    """The duration and kWh of taking a job from one machine to another."""
    if from_machine == to_machine:
        return 0, 0.0
    if shop.rules.has_legs:
        pair = shop.pairs[_entry(shop.pairs, from_machine << KEY_BITS | to_machine)]
        if pair.key != NONE:
            return pair.duration, pair.kwh
    return 0, shop.rules.transfer_kwh
