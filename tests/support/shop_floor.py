"""A shop floor that carries out plans, reports what happens, and counts for itself how much work is done."""

from collections import defaultdict
from dataclasses import dataclass, replace

from tests.support.random_events import new_job, random_events
from tests.support.random_problems import PER_HOUR, random_problem
from wattshop import Events
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.timeline import Timeline
from wattshop.model.parse import parse, parse_problem
from wattshop.model.problem import routes_of
from wattshop.shop.calendar import FOREVER, intersect, length
from wattshop.shop.clock import HOUR, UNIT_MS
from wattshop.shop.resolve import resolve

# News that changes neither the past nor the orders.
_OTHER_NEWS = {"breakdowns", "repairs", "overtime", "price", "pins", "unpins", "freeze_until", "improve"}
_ROUNDING_MS = 50


def countable_problem(seed):
    """A random problem in which work done on one option counts the same on the others.

    So a step with several options is timed wholly by the unit, or not at all.
    """
    problem = random_problem(seed)
    for owner in problem["jobs"] + problem.get("products", []):
        for step in owner.get("operations", ()):
            by_unit = any(option.get("duration_per_unit") for option in step["options"])
            for option in step["options"] if len(step["options"]) > 1 else ():
                time = (
                    option["duration"] + option.get("duration_per_unit", 0) or PER_HOUR[problem["time_unit"]]
                )
                option["duration"], option["duration_per_unit"] = (0, time) if by_unit else (time, 0)
    return parse_problem(problem)


class Schedule:
    """A plan as the evaluator lays it out. Times are milliseconds."""

    def __init__(self, problem, plan):
        self.problem, self.plan, self.shop = problem, plan, resolve(problem)
        self.timeline = Timeline(self.shop, plan_of(self.shop, plan.operations))
        # By job and step: the parts that it has been cut into, and last its rest.
        self.parts = defaultdict(list)
        for index, step in enumerate(self.shop.operations):
            self.parts[self.shop.jobs[step.job].id, step.id.split(" (part")[0]].append(index)

    def option(self, index):
        option = self.timeline.options[index]
        return self.shop.machines[option.machine].id, option.id

    def working_time(self, index, start, end=FOREVER):
        return length(intersect(self.timeline.work(index), [(start, end)]))

    def runs_beside_its_supplier(self, index):
        step, timeline = self.shop.operations[index], self.timeline
        is_first = index == self.shop.jobs[step.job].operations.start
        return step.is_actual and not is_first and timeline.start[index] < timeline.delivery(index)

    def last_worked(self, now):
        """For each machine. Whether it has been on since then depends on the work that is still to come."""
        return [
            max((min(end, now) for start, end in machine.work if start < now), default=0)
            for machine in self.timeline.machines
        ]

    def kwh_until(self, moments):
        """For each machine, up to its moment: processing, setups, idling and restarts."""
        kwh = {}
        for spec, machine, pauses, until in zip(
            self.shop.machines, self.timeline.machines, Meter(self.timeline).pauses, moments, strict=True
        ):
            draws = {
                "processing": zip(machine.work, machine.work_kw, strict=True),
                "setup": ((span, spec.setup_kw) for span in machine.setups),
                "idle": ((span, spec.idle_kw) for span in pauses.idle),
            }
            for part, spans in draws.items():
                kwh[spec.id, part] = sum(kw * max(0, min(b, until) - a) for (a, b), kw in spans) / HOUR
            kwh[spec.id, "restart"] = sum(spec.restart_kwh for moment in pauses.restarts if moment < until)
        return kwh


@dataclass(frozen=True)
class _Work:
    """One step of an order, and how much of it is done."""

    times: dict  # by option: the fixed milliseconds, and those for each unit
    fixed_share: float = 0
    units: float = 0
    has_ended: bool = False

    def after(self, option, time):
        """The fixed part of a duration comes first."""
        fixed, pace = self.times[option]
        on_fixed = min(time, (1 - self.fixed_share) * fixed)
        return replace(
            self,
            fixed_share=self.fixed_share + on_fixed / (fixed or 1),
            units=self.units + ((time - on_fixed) / pace if pace else 0),
        )

    def time_left(self, option, quantity):
        fixed, pace = self.times[option]
        return 0 if self.has_ended else (1 - self.fixed_share) * fixed + max(0, quantity - self.units) * pace


class ShopFloor:
    def __init__(self, rng, problem):
        self._rng, self._problem, self.now = rng, problem, resolve(problem).now
        self._quantities, self._work = {}, {}
        self._take_orders(problem)

    def _take_orders(self, problem):
        unit = UNIT_MS[problem.time_unit]
        for job, route in zip(problem.jobs, routes_of(problem), strict=True):
            for step in (step for step in route if job.id not in self._quantities and not step.actual):
                times = {
                    (machine.id, option.id): (unit * (option.duration or 0), unit * option.duration_per_unit)
                    for option in sorted(step.options, key=lambda each: each.machine is not None)
                    for machine in problem.machines
                    if option.machine == machine.id or (option.work_centre or "") == machine.work_centre
                }
                self._work[job.id, step.id] = _Work(times)
            self._quantities.setdefault(job.id, job.quantity)

    def news(self, schedule):
        """Works on until some moment in the next few operations, and then reports."""
        rng, timeline = self._rng, schedule.timeline
        since = max(
            [self.now, *(step.fixed.start + 1 for step in schedule.shop.operations if step.is_actual)]
        )
        spans = sorted(span for machine in timeline.machines for span in machine.work if span[1] > since)
        start, end = rng.choice(spans[:3] or [(since, since)])
        self._work_until(schedule, round(rng.uniform(max(start, since), end)))
        drawn = random_events(rng, schedule.problem, schedule.plan, self.now / schedule.shop.clock.unit_ms)
        events = drawn.model_dump(include=_OTHER_NEWS | {"now"}, exclude_defaults=True)
        running = [
            (name, index)
            for name in self._work
            for index in schedule.parts[name]
            if timeline.start[index] < self.now < timeline.end[index]
        ]
        if running and rng.random() < 0.5:
            events["job_changes"] = self._new_quantity(schedule, rng.choice(running)[0][0], running)
        if running and rng.random() < 0.7:
            events["progress"] = [self._report(schedule, *rng.choice(running))]
        if rng.random() < 0.2:
            events["rush_jobs"] = [new_job(rng, self._problem, f"R{rng.getrandbits(20)}")]
        return parse(Events, events)

    def _work_until(self, schedule, now):
        for name, work in self._work.items():
            for index in schedule.parts[name]:
                work = work.after(schedule.option(index), schedule.working_time(index, self.now, now))
            is_past = max(schedule.timeline.start[index] + 1, schedule.timeline.end[index]) <= now
            self._work[name] = replace(work, has_ended=is_past)
        self.now = now

    def _new_quantity(self, schedule, job, running):
        """A load that has begun is not opened for more units."""
        if any(name[0] == job and index in schedule.timeline.loads for name, index in running):
            return []
        made = max(work.units for name, work in self._work.items() if name[0] == job and not work.has_ended)
        self._quantities[job] = max(1.01 * made, self._quantities[job] * self._rng.choice([0.8, 1.25]))
        return [{"job": job, "quantity": self._quantities[job]}]

    def _report(self, schedule, name, index):
        rng, work = self._rng, self._work[name]
        is_alone = index not in schedule.timeline.loads
        # The floor may not know that a breakdown ahead has split the step.
        step = name[1] if is_alone and rng.random() < 0.5 else schedule.shop.operations[index].id
        report = {"job": name[0], "operation": step, "paused": True}
        if work.times[schedule.option(index)][1] and is_alone and rng.random() < 0.6:
            units = max(work.units * rng.uniform(0.7, 1), rng.uniform(0.1, 0.9) * self._quantities[name[0]])
            self._work[name] = replace(work, fixed_share=1, units=units)
            report |= {"done_quantity": units, "paused": rng.random() < 0.7}
        return report

    def _time_to_come(self, schedule, index):
        """A member of a load stays in for as long as the longest, but needs only its own time."""
        time, timeline = schedule.working_time(index, self.now), schedule.timeline
        is_in_new_load = index in timeline.loads and not timeline.is_actual[index]
        return min(time, timeline.options[index].duration) if is_in_new_load else time

    def miscounts(self, schedule):
        """The steps for which the plan has more or less work to come than the order has left."""
        self._take_orders(schedule.problem)
        timeline = schedule.timeline
        for name, work in list(self._work.items()):
            *parts, rest = schedule.parts[name]
            for index in parts:
                work = work.after(schedule.option(index), self._time_to_come(schedule, index))
            wanted = work.time_left(schedule.option(rest), self._quantities[name[0]])
            planned = self._time_to_come(schedule, rest)
            if planned > wanted + _ROUNDING_MS and schedule.runs_beside_its_supplier(rest):
                del self._work[name]  # it waits for parts now and then, so its time no longer tells its units
                continue
            may_stay_in_load = rest in timeline.loads and timeline.is_actual[rest]
            if planned < wanted - _ROUNDING_MS or (planned > wanted + _ROUNDING_MS and not may_stay_in_load):
                yield f"{name} has {planned / HOUR:.4f} h to come, and not {wanted / HOUR:.4f}"
