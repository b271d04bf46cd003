"""Finds the standard times and powers that reported work shows to be off."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from wattshop.model.actuals import Finding, Measure, Suggestion
from wattshop.review.actuals.runs import Run, Runs
from wattshop.review.actuals.significance import LEAST_RUNS, consistently_off, typical
from wattshop.shop.calendar import length
from wattshop.shop.clock import UNIT_SYMBOLS

# Fewer would speak for those steps, and not for the machine.
_LEAST_STEPS_OF_A_MACHINE = 3


class _Subject(NamedTuple):
    measure: Measure
    machine: int
    product: str | None = None
    family: str | None = None
    operation: str | None = None  # None: several steps of the machine
    option: str | None = None


class _Sample(NamedTuple):
    subject: _Subject
    run: Run
    actual: float
    standard: float


class Standards:
    def __init__(self, runs: Runs, time_unit: str) -> None:
        self._runs, self._shop, self._unit = runs, runs.shop, UNIT_SYMBOLS[time_unit]
        steps = defaultdict[_Subject, list[_Sample]](list)
        for sample in (sample for run in runs.all for sample in self._samples(run)):
            steps[sample.subject].append(sample)
        found = _off(steps)
        # Kilowatt-hours alone add nothing where timed runs have shown which of the two is off.
        for subject in [each for each in steps if each.measure == "energy"]:
            if any(subject._replace(measure=other) in found for other in ("time", "power")):
                del steps[subject]
                found.pop(subject, None)
        machines = defaultdict[_Subject, list[_Sample]](list)
        for subject in (each for each in steps if each not in found):
            machines[_Subject(subject.measure, subject.machine)] += steps[subject]
        varied = {
            subject: samples
            for subject, samples in machines.items()
            if len({each.subject for each in samples}) >= _LEAST_STEPS_OF_A_MACHINE
        }
        found |= _off(varied)
        self.was_tested = any(len(samples) >= LEAST_RUNS for samples in (*steps.values(), *varied.values()))
        self._explained = {each for each in found if each.operation is not None}
        self._ended = Counter(
            self._subject("time", run)
            for run in runs.all
            if runs.timeline.end[run.members[0]] <= runs.shop.now
        )
        self.findings = [self._finding(*each) for each in sorted(found.items(), key=_by_stake)]

    def _samples(self, run: Run) -> Iterator[_Sample]:
        if run.is_cut or run.routing is None or not run.standard:
            return
        if run.is_timed and not self._waits_for_parts(run):
            yield _Sample(self._subject("time", run), run, length(run.work), run.standard)
        if not (energy := run.energy) or not energy.at_standard_power:
            return
        # Energy that was read while the work ran needs only its start to give a power.
        record = self._runs.records[run.members[0]]
        if run.is_timed or (energy.share < 1 and record.has_start):
            yield _Sample(self._subject("power", run), run, energy.kwh, energy.at_standard_power)
        elif energy.share == 1 and energy.planned_kwh:
            yield _Sample(self._subject("energy", run), run, energy.kwh, energy.planned_kwh)

    def _waits_for_parts(self, run: Run) -> bool:
        """A step that overlaps a slower one takes as long as that one lets it."""
        timeline, index, option = self._runs.timeline, run.members[0], run.options[0]
        if option.for_last_units is None or timeline.start[index] >= timeline.end[index - 1]:
            return False
        earlier = self._shop.operations[index - 1], timeline.options[index - 1].machine
        arrival = timeline.end[index - 1] + self._shop.lag(*earlier, option.machine)
        return timeline.start[index] + (run.standard or 0) < arrival + option.for_last_units

    def _subject(self, measure: Measure, run: Run) -> _Subject:
        step, option = self._shop.operations[run.members[0]], run.options[0]
        job, family = self._shop.jobs[step.job], step.family
        if family and job.lot_of and family.startswith(f"job {job.lot_of} operation "):
            family = None  # it only lets lots share a setup
        # A load mixes the products of a family.
        is_load = family and self._shop.machines[option.machine].batch_capacity
        product = None if is_load else job.product
        return _Subject(measure, option.machine, product, None if product else family, step.id, option.id)

    def _finding(self, subject: _Subject, samples: Sequence[_Sample]) -> Finding:
        ratios = typical(_ratios(samples))
        ratio = median(ratios)
        finding = Finding(
            subject.measure,
            self._shop.machines[subject.machine].id,
            ratio=round(ratio, 3),
            runs=len(ratios),
            other_runs=max(0, self._ended_runs(subject) - len(ratios)),
            lowest_ratio=round(min(ratios), 3),
            highest_ratio=round(max(ratios), 3),
            suggestions=[
                Suggestion(field, standard, float(f"{standard * ratio:.3g}"))  # type: ignore[arg-type]
                for field, standard in _common_standard(subject, samples)
            ],
            message="",
            product=subject.product,
            family=subject.family,
            operation=subject.operation,
            option=subject.option,
        )
        has_profile = any(each.run.options[0].kw_profile for each in samples)
        is_the_rest = any(each[:2] == subject[:2] for each in self._explained)
        finding.message = self._message(finding, is_the_rest=is_the_rest, has_profile=has_profile)
        return finding

    def _ended_runs(self, subject: _Subject) -> int:
        if subject.operation is not None:
            return self._ended[subject._replace(measure="time")]
        return sum(
            count
            for step, count in self._ended.items()
            if step.machine == subject.machine
            and step._replace(measure=subject.measure) not in self._explained
        )

    def _message(self, finding: Finding, *, is_the_rest: bool, has_profile: bool) -> str:
        what = (
            f"Operation {finding.operation}" if finding.operation else "Other work" if is_the_rest else "Work"
        )
        what += f" of product {finding.product}" if finding.product else ""
        what += f" of family {finding.family}" if finding.family else ""
        what += f" on {finding.machine}" + (f" with option {finding.option}" if finding.option else "")
        size, more = f"{abs(finding.ratio - 1):.0%}", "more" if finding.ratio > 1 else "less"
        verb = {"time": "takes", "power": "draws", "energy": "uses"}[finding.measure]
        unit = self._unit if finding.measure == "time" else "kW"
        values = [
            f"`{each.field}` {each.suggested:g} {unit} in place of {each.standard:g}"
            for each in finding.suggestions
        ]
        if finding.measure != "time" and has_profile and values:
            values.append(f"its `kw_profile` times {finding.ratio:.2f}")
        standards = "times" if finding.measure == "time" else "powers"
        advice = f"Try {', and '.join(values) or f'multiplying its {standards} by {finding.ratio:.2f}'}"
        if finding.measure == "energy":
            advice += ", if its time is right; reported starts and ends would tell"
        if finding.other_runs > finding.runs:
            advice += (
                f". Its other {finding.other_runs:,} runs give no evidence, so check that these are typical"
            )
        return (
            f"{what} {verb} {size} {more} {finding.measure} than its standard, in {finding.runs:,} reported "
            f"runs ({finding.lowest_ratio - 1:+.0%} to {finding.highest_ratio - 1:+.0%}). {advice}."
        )


def _ratios(samples: Sequence[_Sample]) -> list[float]:
    return [each.actual / each.standard for each in samples]


def _off(groups: dict[_Subject, list[_Sample]]) -> dict[_Subject, list[_Sample]]:
    subjects = consistently_off({subject: _ratios(samples) for subject, samples in groups.items()})
    return {subject: groups[subject] for subject in subjects}


def _by_stake(found: tuple[_Subject, list[_Sample]]) -> tuple[bool, bool, float]:
    subject, samples = found
    stake = abs(sum(each.actual - each.standard for each in samples))
    return subject.operation is None, subject.measure != "time", -stake


def _common_standard(subject: _Subject, samples: Sequence[_Sample]) -> list[tuple[str, float]]:
    """The fields and values that the runs share. Most of a step's are enough, since scrap shrinks some."""

    def standard(run: Run) -> tuple[tuple[str, float], ...]:
        assert run.routing is not None
        if subject.measure == "time":
            return ("duration", run.routing.duration or 0), (
                "duration_per_unit",
                run.routing.duration_per_unit,
            )
        is_of_machine = run.routing.kw is None and subject.operation is None
        return (("processing_kw" if is_of_machine else "kw", run.options[0].kw),)

    [(fields, count)] = Counter(standard(each.run) for each in samples).most_common(1)
    is_common = count == len(samples) or (
        2 * count > len(samples) and (subject.operation is not None or fields[0][0] == "processing_kw")
    )
    return [(field, value) for field, value in fields if value and is_common]
