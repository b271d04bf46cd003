"""Where on a grid the work can be done. Pieces that can go to the same places are one task."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wattshop.bounds.grid import Grid
from wattshop.bounds.indices import Floats, Indices, distinct, spread
from wattshop.bounds.site import Site
from wattshop.bounds.work import Work

_FINENESS = (16384, 1024, 256, 128, 64, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 1)
_GRID_SHARE = 0.7  # of the size. What the grid leaves is spent on keeping long pieces whole.
_CELLS_OF_A_PLACE = 8  # A place that spans more counts as several.
_SIZE_OF_A_CALL = 30


class Places(NamedTuple):
    """An hour of a task in one of its places takes a part of an hour in each cell that the place spans."""

    tasks: Indices  # by place
    places: Indices  # by part, like the next two
    cells: Indices
    parts: Floats


class Tasks:
    """Operations of one pattern and one window are a group, which is shared out among its options.

    `options`, `hours` and `numbers` are by piece of each group: its option, numbered through all groups, the
    whole group's hours, and its task.
    """

    def __init__(self, site: Site, work: Work, grid: Grid) -> None:
        """The grid has a window for each of the work's operations, and then one that opens at `now`."""
        self._site, self._work, self.grid = site, work, grid
        (patterns, firsts, lasts), groups = distinct(work.patterns, grid.firsts[:-1], grid.lasts)
        self.option_counts = work.option_counts[patterns]
        first_pieces = np.cumsum(work.piece_counts) - work.piece_counts
        owners, pieces = spread(first_pieces[patterns], work.piece_counts[patterns])
        first_options = np.cumsum(self.option_counts) - self.option_counts
        self.options = first_options[owners] + work.piece_options[pieces]
        self.hours = np.bincount(groups)[owners] * work.piece_hours[pieces]
        activities, self._runs = work.piece_activities[pieces], work.piece_runs[pieces]
        is_setup = np.array([activity.is_setup for activity in work.activities], bool)[activities]
        firsts = np.where(
            is_setup, grid.firsts[-1], firsts[owners]
        )  # A setup may run before its job arrives.
        keys = work.piece_machines[pieces], activities, firsts, lasts[owners]
        (self.machines, self.activities, self._firsts, self._lasts), self.numbers = distinct(*keys)
        self._widths = grid.first_cell[self._lasts] - grid.first_cell[self._firsts]
        self.size = int(self._widths.sum() + self.option_counts.sum() / 4)  # Options take little solving.
        self._whole: list[Places] = []

    def keep_whole(self, room: float) -> None:
        """The longest and hungriest pieces become tasks of their own, which cannot pick single hours."""
        (tasks, runs), kinds = distinct(self.numbers, self._runs)
        kw = np.array([activity.kw for activity in self._work.activities])[self.activities[tasks]]
        numbers, sources = tasks.copy(), list(range(len(self.machines)))
        for kind in np.argsort(-kw * runs * np.bincount(kinds, self.hours), kind="stable").tolist():
            if runs[kind] and self._widths[tasks[kind]] > 1:
                places = self._places_of_run(tasks[kind], runs[kind], len(sources))
                room -= _SIZE_OF_A_CALL + max(len(places.tasks), len(places.parts) / _CELLS_OF_A_PLACE)
                if room < 0:
                    break
                numbers[kind] = len(sources)
                sources.append(tasks[kind])
                self._whole.append(places)
        self.numbers, self.machines, self.activities = (
            numbers[kinds],
            self.machines[sources],
            self.activities[sources],
        )

    def _places_of_run(self, task: int, run: int, number: int) -> Places:
        """Those that start or end where the cell changes. Any other is a mixture of its two neighbours."""
        slots = np.arange(self._firsts[task], self._lasts[task])
        slots = slots[self._site.is_free[self.machines[task], slots] > 0]
        changes = np.flatnonzero(np.diff(self.grid.cells[slots], prepend=-1))
        # In the machine's open time, so that work may pause while it is closed.
        edges = np.append(0, np.cumsum(self._site.lengths[slots]))[np.append(changes, len(slots))]
        starts = np.union1d(edges, edges - run)
        starts = starts[(starts >= 0) & (starts + run <= edges[-1])]
        firsts = np.searchsorted(edges, starts, side="right") - 1
        places, spans = spread(firsts, np.searchsorted(edges, starts + run) - firsts)
        within = np.minimum(edges[spans + 1], starts[places] + run) - np.maximum(edges[spans], starts[places])
        return Places(
            np.full(len(starts), number), places, self.grid.cells[slots[changes[spans]]], within / run
        )

    def places(self, free_hours: Floats) -> Places:
        """`free_hours` is by machine and cell. A task that may be cut up has each cell as a place."""
        is_used = np.bincount(self.numbers, minlength=len(self._widths))[: len(self._widths)] > 0
        tasks, cells = spread(self.grid.first_cell[self._firsts], self._widths * is_used)
        is_open = free_hours[self.machines[tasks], cells] > 0
        count = np.count_nonzero(is_open)
        found = [Places(tasks[is_open], np.arange(count), cells[is_open], np.ones(count))]
        for each in self._whole:
            found.append(each._replace(places=each.places + count))
            count += len(each.tasks)
        return Places(*map(np.concatenate, zip(*found, strict=True)))


def finest_tasks(
    site: Site, work: Work, windows: tuple[Indices, Indices], traits: Sequence[Floats], most_size: float
) -> Tasks:
    """On the coarsest grid, if none is so small. `windows` are the moments that bound each operation."""
    firsts, lasts = site.slot(np.append(windows[0], site.shop.now)), site.slot(windows[1])
    tasks, low, high = None, 0, len(_FINENESS)
    while low < high:
        middle = (low + high) // 2 if low else 0  # Many plants are small.
        trial = Tasks(site, work, Grid(site, firsts, lasts, traits, _FINENESS[middle]))
        if trial.size <= _GRID_SHARE * most_size:
            tasks, high = trial, middle
        else:
            low = middle + 1
    tasks = tasks or trial
    tasks.keep_whole(most_size - tasks.size)
    return tasks
