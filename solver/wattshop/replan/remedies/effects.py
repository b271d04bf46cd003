"""What a trial gained and cost, in figures and in words, and the events that ask a replan for it."""

from collections.abc import Mapping
from typing import Any

from wattshop.evaluator.time_words import duration_words
from wattshop.model.lateness import HelpedJob, Remedy
from wattshop.model.result import JobOutcome, Solution
from wattshop.replan.remedies.offers import Change
from wattshop.review.lateness.roots import date_of
from wattshop.review.lateness.wording import listed
from wattshop.shop.clock import Clock
from wattshop.shop.types import ShopJob

_NOISE = 1e-9


class Effects:
    """Of trials on a `plan`, for some of its late `jobs`."""

    def __init__(self, plan: Solution, jobs: Mapping[str, ShopJob], clock: Clock, now: float | str) -> None:
        self._plan, self._jobs, self._clock, self._now = plan, jobs, clock, now
        self._planned = {job.job: job for job in plan.jobs}

    def remedy(self, change: Change, new: Solution, without: Solution) -> Remedy | None:
        """None unless it is better than the plan `without`, with no job later than it is planned to be."""
        if any(_late_by(job) > _late_by(self._planned.get(job.job, job)) + _NOISE for job in new.jobs):
            return None
        own, before = (
            [job for job in new.jobs if job.job in self._jobs],
            {job.job: job for job in without.jobs},
        )
        jobs = [
            HelpedJob(
                job=job.job,
                completion=job.completion,
                sooner_by=round(before[job.job].completion - job.completion, 9),
                on_time=not _late_by(job),
            )
            for job in own
            if _late_by(job) < _late_by(before[job.job]) - _NOISE
        ]
        saved = -(_added("tardiness", new, without) or 0) + 0.0
        meets_more_deadlines = (new.values.overrun or 0) < (without.values.overrun or 0)
        if (saved <= 0 and not jobs) or (saved < 0 and not meets_more_deadlines):
            return None
        return Remedy(
            action=f"{change.words[0].upper()}{change.words[1:]}",
            effect=f"{self._gain_words(jobs, saved)} {self._cost_words(new, without)}",
            jobs=jobs,
            tardiness_saved=saved,
            added_energy_kwh=_added("energy_kwh", new, without) or 0,
            added_cost=_added("cost", new, without),
            added_cost_in_all=_added("cost", new, self._plan),
            events=self._events(change, own),
        )

    def _events(self, change: Change, outcomes: list[JobOutcome]) -> dict[str, Any]:
        """The deadlines tell the replan which jobs to bring forward, and keep it from trading their dates."""
        changes = {each["job"]: dict(each) for each in change.events.get("job_changes", ())}
        for outcome in outcomes:
            job = self._jobs[outcome.job]
            date = max(self._clock.ms(outcome.completion), date_of(job) or 0)
            if job.latest_end is None or date < job.latest_end:
                changes.setdefault(job.id, {"job": job.id})["latest_end"] = self._clock.moment(date)
        deadlines = {"job_changes": list(changes.values())} if changes else {}
        return {"now": self._now, **change.events, **deadlines, "improve": True}

    def _gain_words(self, jobs: list[HelpedJob], saved: float) -> str:
        def time(duration: float) -> str:
            return duration_words(self._clock.ms(duration))

        names = [job.job for job in jobs if job.on_time]
        gains = [f"job{'s' * (len(names) > 1)} {listed(names)} on time"] if names else []
        gains += [f"job {job.job} {time(job.sooner_by)} sooner" for job in jobs if not job.on_time]
        clauses = [f"gets {listed(gains)}"] if gains else []
        clauses += [f"cuts tardiness by {time(saved)} in all"] if saved > 0 else []
        return f"It {', and '.join(clauses)}."

    def _cost_words(self, new: Solution, without: Solution) -> str:
        name, unit = ("energy_kwh", " kWh") if new.values.cost is None else ("cost", " in cost")
        added, in_all = (round(_added(name, new, each) or 0, 2) for each in (without, self._plan))
        words = f"It {_adds(added, unit)}"
        if added > 0 and new.cost_breakdown and without.cost_breakdown:
            peak = round(new.cost_breakdown.demand - without.cost_breakdown.demand, 2)
            words += f", with {peak:,.2f} for a higher peak" if peak > 0 else ""
        return f"{words}." + (
            f" Together with the replanning it {_adds(in_all, unit)}." if in_all != added else ""
        )


def _adds(amount: float, unit: str) -> str:
    return f"{'adds' if amount > 0 else 'saves'} {abs(amount):,.2f}{unit}" if amount else "costs no more"


def _added(name: str, new: Solution, old: Solution) -> float | None:
    after, before = getattr(new.values, name), getattr(old.values, name)
    return None if after is None or before is None else round(float(after - before), 9) + 0.0


def _late_by(job: JobOutcome) -> float:
    return max(job.lateness, job.overrun or 0)
