"""Searches the two variants in pairs. Both searches of a pair have one seed and one share of the limit.

The first pairs each begin at the old plan, so they show how far searches differ by chance. The last goes on
from the best plans so far, since the old plan was made for the problem without the changes and favours it.
"""

import math
import secrets
import time

import numpy as np

from wattshop.algorithms.by_name import search
from wattshop.algorithms.checkpoints import Checkpoint, Checkpointing, Effort, decoded_checkpoint, encoded
from wattshop.algorithms.fronts import Candidate, least_overrun, non_dominated, thin
from wattshop.algorithms.search_run import Ending
from wattshop.model.result import Progress, Statistics
from wattshop.model.settings import DEFAULT_TIME_LIMIT_S, Settings
from wattshop.solving.solve import OnProgress
from wattshop.what_if.checkpoints import Saved, State, saved_in
from wattshop.what_if.pools import Entry, Exchange
from wattshop.what_if.sides import Side
from wattshop.what_if.verdict import LEAST_PAIRS

_PAIRS = 5
_SHARES_OF_LAST = 3  # each other pair has one
_ALL_SHARES = 2 * (_PAIRS - 1 + _SHARES_OF_LAST)  # of both variants
_SHORTEST_S = 0.005
_FRONT_OPERATIONS, _SMALLEST_FRONT = 50_000, 3  # the result's plans are checked after the limit
_UNUSABLE = "the run was interrupted, and began again since its saved plans could not be used"


class Pairs:
    """`finished` has the entries of each pair that ran to its end, and `entries` all that there are."""

    def __init__(self, settings: Settings, on_progress: OnProgress, saving: Checkpointing | None) -> None:
        self._settings, self._on_progress, self._saving = settings, on_progress, saving
        self._started = self._last_saved = time.monotonic()
        self.limit_s = settings.time_limit_s or (
            DEFAULT_TIME_LIMIT_S if settings.generations is None else math.inf
        )
        self.finished: list[list[Entry]] = []
        self.entries: list[Entry] = []
        self.front: list[Candidate] = []  # of the changed variant
        self.warnings: list[str] = []
        self._sides: tuple[Side, ...] = ()  # the changed one first, so that an early stop has its plans
        self._ending: Ending | None = None
        self._searched_s = 0.0
        self._searches: list[bytes] = []  # a checkpoint of each finished one, if they are kept
        self._count = 0  # of finished searches
        seed = secrets.randbelow(2**31) if settings.seed is None else settings.seed
        self._earlier = Saved(State(seed=seed, last_pair=_PAIRS - 1), [])
        if saving and saving.earlier is not None:
            saved = saved_in(saving.earlier)
            self._earlier, self.warnings = (saved, []) if saved else (self._earlier, [_UNUSABLE])
        self.state = self._earlier.state.model_copy()
        self._started -= self.state.seconds

    def run(self, without: Side, changed: Side, exchange: Exchange) -> None:
        self._sides, began = (changed, without), time.monotonic()
        starts = exchange.of_old_plan()
        self.entries, self.front = list(starts), [*changed.run.incumbents, changed.run.baseline]
        checks_s = time.monotonic() - began  # about what a pair takes beside its searches
        while len(self.finished) <= self.state.last_pair and self._ending is None:
            if self._count >= len(self._earlier.searches) and not self._share_out_time(checks_s):
                break
            began, searched_s = time.monotonic(), self._searched_s
            if self._is_last:
                starts = list(self.entries)
                exchange.go_on_from(starts)
            found = list[Entry]()
            for side in self._sides:
                # Other rules weigh plans by the whole front, so that has to be searched to the end.
                side.run.refines = self._is_last and side.policy.takes_cheapest
                found += [] if self._ending else exchange.of_find(side, self._best_of_search(side))
            self.entries += found
            self.finished += [] if self._ending else [[*starts, *found]]
            checks_s = time.monotonic() - began - (self._searched_s - searched_s)

    @property
    def _is_last(self) -> bool:
        return len(self.finished) == self.state.last_pair

    @property
    def _elapsed_s(self) -> float:
        return time.monotonic() - self._started

    def _share_out_time(self, checks_s: float) -> bool:
        """Whether any is left. Where checking takes long, fewer pairs leave more of it for searching."""
        if self._settings.generations is not None:
            return True
        left_s, done = self.limit_s - self._elapsed_s, len(self.finished)
        pairs = max(1, LEAST_PAIRS - done, int(min(_PAIRS - done, left_s / (2 * checks_s + _SHORTEST_S))))
        share_s = (left_s - pairs * checks_s) / 2 / (pairs - 1 + _SHARES_OF_LAST)
        self.state.last_pair, self.state.share_s = done + pairs - 1, max(_SHORTEST_S, share_s)
        return left_s > 0 or not done

    def _best_of_search(self, side: Side) -> Candidate:
        """One that an earlier attempt has finished is not made again."""
        number, run = self._count, side.run
        earlier = self._earlier.searches[number] if number < len(self._earlier.searches) else None
        is_finished = earlier and number < self._earlier.state.finished
        if earlier and is_finished and (saved := decoded_checkpoint(earlier, run.flat)):
            best, *found = saved.plans
        else:
            found = self._search(side, earlier)
            best = side.tidied(side.favourite(found))
        self._count += 1
        side.finds.append(best)
        if is_changed := side is self._sides[0]:
            self.front = self._thinned(side, [*self.front, best, *found])
            run.offer(np.array([each.values for each in self.front]), self.front.copy)
        if self._saving:
            plans = [best, *self.front] if is_changed else [best]
            self._searches.append(encoded(Checkpoint(plans, run.seed, Effort()), run.shop))
        return best

    def _search(self, side: Side, earlier: bytes | None) -> list[Candidate]:
        run, state, began = side.run, self.state, time.monotonic()
        shares, generations = _SHARES_OF_LAST if self._is_last else 1, self._settings.generations
        limit_s = shares * state.share_s
        if generations is not None:
            generations = math.ceil(generations * shares / _ALL_SHARES)
            limit_s = max(_SHORTEST_S, self.limit_s - self._elapsed_s)
        # With one solution to check, a search keeps no time back for that.
        own = self._settings.model_copy(update={"generations": generations, "max_solutions": 1})
        run.begin_again(own, state.seed + len(self.finished), limit_s)
        if self._saving:
            if not run.use_checkpoints(Checkpointing(self._save, self._saving.every_s, earlier)):
                self.warnings = [_UNUSABLE]
            # A search may be over before its own first checkpoint is due.
            if self._count and began >= self._last_saved + self._saving.every_s:
                self._save(earlier)
        found, statistics = search(run), run.statistics()
        self._searched_s += time.monotonic() - began
        state.generations += statistics.generations
        state.evaluations += statistics.evaluations
        state.is_timed_out |= run.ended_by == "time_limit"
        if run.ended_by == "stop" or (run.ended_by == "time_limit" and generations is not None):
            self._ending = run.ended_by
        return found

    def _thinned(self, side: Side, found: list[Candidate]) -> list[Candidate]:
        values = np.array([each.values for each in found])
        rows, columns = least_overrun(values), side.run.columns
        rows = rows[non_dominated(values[rows][:, columns])]
        room = max(_SMALLEST_FRONT, _FRONT_OPERATIONS // len(side.shop.operations))
        most, kept = min(self._settings.max_solutions, room), side.run.must_keep(values[rows])
        return [found[row] for row in rows[thin(values[rows][:, columns], most, kept)]]

    def _save(self, under_way: bytes | None) -> None:
        assert self._saving
        self._last_saved = time.monotonic()
        self.state.seconds, self.state.finished = self._elapsed_s, self._count
        searches = [*self._searches, under_way] if under_way else self._searches
        self._saving.save(Saved(self.state, searches).encoded())

    def show(self, progress: Progress) -> None:
        """Tells of the present search as a part of the whole, with the plans of the changed variant."""
        if self._on_progress is None:
            return
        generation, most = self.state.generations + progress.generation, self._settings.generations
        share = max(self._elapsed_s / self.limit_s, generation / most if most else 0)
        whole = Progress(
            phase=progress.phase,
            fraction=1 if progress.phase == "checking" else min(1, share),
            elapsed_s=self._elapsed_s,
            generation=generation,
            evaluations=self.state.evaluations + progress.evaluations,
            front=self._sides[0].run.progress("searching").front,
        )
        self._on_progress(whole)

    def statistics(self) -> Statistics:
        """Of all searches together."""
        whole = {
            "generations": self.state.generations,
            "evaluations": self.state.evaluations,
            "search_s": self._elapsed_s,
            "ended_by": self._ending or ("time_limit" if self.state.is_timed_out else "generations"),
        }
        return self._sides[0].run.statistics().model_copy(update=whole)
