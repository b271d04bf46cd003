"""Picks the remedies that help most, each as small as will do."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from wattshop.evaluator.timeline import Timeline
from wattshop.model.lateness import Help, Remedy
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.replan.late_jobs import MOST_JOBS
from wattshop.replan.remedies.effects import Effects
from wattshop.replan.remedies.offers import Change, Offer, Offers
from wattshop.replan.remedies.trials import Trial, Trials
from wattshop.review.lateness.limits import limits_of
from wattshop.review.lateness.roots import Roots, date_of
from wattshop.review.lateness.wording import name_of

_MOST_REMEDIES, _MOST_OFFERS = 2, 6
_TRIFLE = 0.02  # of the lateness. A smaller gain is not worth a remedy, nor a larger one of them
_REPLANNING = Change("replanning alone, with the late work first", {})


def help_for(
    problem: Problem, solution: Solution, roots: Roots, late: Sequence[int], now: float | str
) -> Help:
    """For the first of the `late` jobs that are not done by `now`. Raises `InputError` for a faulty `now`."""
    trials = Trials(problem, roots.shop, solution, now)
    ends = {n: roots.timeline.end[roots.shop.jobs[n].operations[-1]] for n in late}
    if numbers := [n for n in late if ends[n] > trials.present.shop.now][:MOST_JOBS]:
        return _Chooser(solution, roots, trials, numbers).help()
    return _no_help("The late work is done by now, so nothing can bring it forward.", [])


class _Chooser:
    def __init__(self, solution: Solution, roots: Roots, trials: Trials, numbers: list[int]) -> None:
        self._plan, self._roots, self._trials, self._clock = solution, roots, trials, roots.shop.clock
        self._jobs = {roots.shop.jobs[number].id: roots.shop.jobs[number] for number in numbers}
        self._limits = limits_of(wait for number in numbers for wait in roots.ends(number))
        self._planned = {
            job.id: roots.timeline.completion(number) - (date_of(job) or 0)
            for number, job in zip(numbers, self._jobs.values(), strict=True)
        }

    def help(self) -> Help:
        names = list(self._jobs)
        control = self._trials.of({}, names)
        if control is None or (checked := control.checked()) is None:
            return _no_help("The plan cannot be kept in its order, so only a replan can tell.", names)
        without, effects = checked[1], Effects(self._plan, self._jobs, self._clock, self._trials.now)
        helps = _gains(control.lateness, self._planned)
        helps |= without.values.tardiness < (1 - _TRIFLE) * self._plan.values.tardiness
        alone = effects.remedy(_REPLANNING, without, self._plan) if helps else None
        helpful, tried, remedies = list[tuple[Offer, Trial]](), [], list[tuple[int, Remedy]]()
        for offer in self._offers() if control.total else ():
            change = offer.of_size(offer.most)
            if (trial := self._trials.of(change.events, names)) and _gains(trial.lateness, control.lateness):
                helpful.append((offer, trial))
            else:
                tried.append(change.words)
        for offer, largest in sorted(helpful, key=lambda each: each[1].total):
            if len(remedies) == _MOST_REMEDIES:
                break
            change, trial, solution = self._least(offer, largest, control)
            if solution and (remedy := effects.remedy(change, solution, without)):
                remedies.append((trial.total, remedy))
            else:
                tried.append(change.words)
        remedies.sort(key=lambda each: (each[0], each[1].added_cost or 0))
        ranked = [remedy for _, remedy in remedies]
        verdict = self._verdict(len(ranked), alone, tried)
        return Help(verdict=verdict, tried_for=names, tried=tried, remedies=ranked, replanning_alone=alone)

    def _offers(self) -> Iterator[Offer]:
        """Half of the trials are kept for finding how little will do."""
        offers, lateness = Offers(self._roots, self._trials.present), max(self._planned.values())
        in_turn = (offer for limit in self._limits for offer in offers.against(limit, lateness))
        return islice(in_turn, min(_MOST_OFFERS, (self._trials.left + 1) // 2))

    def _least(self, offer: Offer, largest: Trial, control: Trial) -> tuple[Change, Trial, Solution | None]:
        """That does what the largest does. By bisection, as far as the trials last."""
        enough = largest.total + _TRIFLE * (control.total - largest.total)

        def will_do(change: Change) -> Trial | None:
            trial = self._trials.of(change.events, list(self._jobs))
            is_enough = (
                trial and trial.total <= enough and _on_time(trial.lateness) >= _on_time(largest.lateness)
            )
            return trial if is_enough else None

        sizes, best = offer.sizes, largest
        low, high = 0, len(sizes) - 1
        while low < high and self._trials.left > 1:
            middle = (low + high) // 2
            if trial := will_do(offer.of_size(sizes[middle])):
                best, high = trial, middle
            else:
                low = middle + 1
        change, checked = offer.of_size(sizes[high]), best.checked()
        if checked and self._trials.left > 0:
            used = offer.as_used(sizes[high], Timeline(best.replan.shop, checked[0]))
            if used and (trial := will_do(used)):
                change, best, checked = used, trial, trial.checked()
        return change, best, checked[1] if checked else None

    def _verdict(self, count: int, alone: Remedy | None, tried: list[str]) -> str:
        if count:
            works = "One remedy works" if count == 1 else "Either of two remedies works"
            return f"{works} in a trial{', beyond what replanning alone gains' if alone else ''}."
        if alone:
            return f"Replanning alone helps{', and nothing else that was tried adds to it' if tried else ''}."
        nothing = "There is no overtime, repair, delivery, release or further person to try"
        nothing = "Nothing that was tried helps without making another job late" if tried else nothing
        return (
            f"{nothing}. Most of the time goes back to {name_of(self._roots.shop, self._limits[0].subject)}."
        )


def _no_help(verdict: str, jobs: list[str]) -> Help:
    return Help(verdict=verdict, tried_for=jobs, tried=[], remedies=[])


def _on_time(lateness: Mapping[str, int]) -> int:
    return sum(not late for late in lateness.values())


def _gains(lateness: Mapping[str, int], before: Mapping[str, int]) -> bool:
    gain = sum(before.values()) - sum(lateness.values())
    return gain > _TRIFLE * sum(before.values()) or (gain > 0 and _on_time(lateness) > _on_time(before))
