"""Which resources the local searches must keep track of.

Tracking one is most of the cost of timing a move, and a limit that could bind often never does: a plant's
machines seldom all run at once. So a resource is left out until some schedule runs short of it. The decoder
obeys every resource throughout, so no schedule that the search keeps can break one.
"""

import numpy as np

from wattshop.engine.arrays import FULL_CAPACITY, Genes, ShopArrays
from wattshop.engine.decoder.decoding import write_ends
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.records import Floats, Integers
from wattshop.run.first_schedules import decoded

_SIDES = ("first", "second")
_SINGLE_ROUNDS = 3  # each decodes a whole schedule, and no limit or stop can interrupt them


class Scarcity:
    """`shop` is the problem with only the tracked resources. Resource 2p + s is side s of pair p."""

    def __init__(self, whole: ShopArrays, first_schedule: Genes, *, tracks_all: bool = False) -> None:
        self._whole, self.shop = whole, whole
        self._tracked = np.full(_resource_count(whole), tracks_all)
        # Genes do not tell when setups are, so setters are tracked from the start.
        setters = whole.needs[int(whole.options["first_need"][-len(whole.machines)]) :]
        for side, column in enumerate(_SIDES):
            self._tracked[2 * setters["pair"][setters[column] > 0] + side] = True
        table = new_timetable(whole)
        # At first one at a time, since the scarcest often keeps the others within their limits.
        for number in range(_SINGLE_ROUNDS + 1 if len(self._tracked) else 0):
            self.shop = self._reduced()
            genes = decoded(self.shop, table, first_schedule.copy(), keep_order=True).genes
            peaks = peak_uses(whole, genes) * ~self._tracked
            if peaks.max() <= 1 or number == _SINGLE_ROUNDS:
                self.track_those_short(peaks)
                break
            self._tracked[peaks.argmax()] = True

    def track_those_short(self, peaks: Floats) -> None:
        if (peaks * ~self._tracked > 1).any():
            self._tracked |= peaks > 1
            self.shop = self._reduced()

    def _reduced(self) -> ShopArrays:
        needs, options = self._whole.needs.copy(), self._whole.options.copy()
        for side, column in enumerate(_SIDES):
            needs[column][:] *= self._tracked[2 * needs["pair"] + side]
        if all((needs[column] == self._whole.needs[column]).all() for column in _SIDES):
            return self._whole
        is_kept = needs["first"] + needs["second"] > 0
        kept_before = np.concatenate([[0], np.cumsum(is_kept)])
        first = kept_before[options["first_need"]]
        options["need_count"][:] = kept_before[options["first_need"] + options["need_count"]] - first
        options["first_need"][:] = first
        return self._whole._replace(needs=needs[is_kept], options=options)


def _resource_count(shop: ShopArrays) -> int:
    return 2 * int(shop.needs["pair"].max()) + 2 if len(shop.needs) else 0


def peak_uses(shop: ShopArrays, genes: Genes) -> Floats:
    """Of each resource, as a share of its least capacity. Paused work counts as running."""
    fixed, ends = shop.operations[shop.rules.free_count :], np.empty(len(genes), np.int64)
    write_ends(shop, genes, ends)
    options = shop.options[np.concatenate([genes["option"], fixed["first_option"]])]
    starts, ends = np.append(genes["start"], fixed["fixed_start"]), np.append(ends, fixed["fixed_end"])
    counts = options["need_count"]
    users: Integers = np.repeat(np.arange(len(options)), counts)
    needs = shop.needs[np.arange(len(users)) + (options["first_need"] - np.cumsum(counts) + counts)[users]]
    # Ends come first, so that the stable sort lets work follow on without an overlap.
    pairs = np.tile(needs["pair"], 2)
    order = np.lexsort((np.append(ends[users], starts[users]), pairs))
    peaks = np.zeros(_resource_count(shop))
    for side, column in enumerate(_SIDES):
        uses = np.cumsum(np.append(-needs[column], needs[column])[order])
        np.maximum.at(peaks, 2 * pairs[order] + side, uses / FULL_CAPACITY)
    for resource, (first, end) in enumerate(
        zip(shop.capacities["first"], shop.capacities["end"], strict=True)
    ):
        if first < end and resource < len(peaks):
            peaks[resource] *= FULL_CAPACITY / max(1.0, shop.steps["value"][first:end].min())
    return peaks
