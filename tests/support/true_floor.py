"""A shop floor whose true times and powers are known, and which reports its work day by day."""

import math
import random
from collections import defaultdict

from tests.support.builders import MONDAY
from wattshop import Events
from wattshop.evaluator.evaluate import evaluate
from wattshop.model.parse import parse, parse_problem
from wattshop.model.schedule import ScheduleRow
from wattshop.replan.events.apply import apply_events

POWERS = {"saw": 8, "lathe": 20, "mill": 40}
DAY = 1440


class TrueFloor:
    """Each product passes the three machines. `times` and `powers` are true factors, by product and machine.

    Each day's work is planned with room to spare, so the plan holds however long a step really takes.
    """

    def __init__(self, seed, *, products=3, days=8, times=None, powers=None, noise=0.1, reported=1.0):
        self._rng, self._noise, self._reported, self._days = random.Random(seed), noise, reported, days
        self._times, self._powers = times or {}, powers or {}
        self.work = defaultdict(list)  # by machine: start, end and kW
        slot = DAY // (products + len(POWERS))
        route = [
            {"id": f"{10 * number}", "options": [{"machine": machine, "duration_per_unit": slot / 40}]}
            for number, machine in enumerate(POWERS, 1)
        ]
        jobs = [(f"WO-{day}-{kind}", day, kind) for day in range(days) for kind in range(products)]
        self.problem = parse_problem(
            {
                "start": MONDAY,
                "machines": [{"id": machine, "processing_kw": kw} for machine, kw in POWERS.items()],
                "products": [{"id": f"P{kind}", "operations": route} for kind in range(products)],
                "jobs": [
                    {
                        "id": name,
                        "product": f"P{kind}",
                        "quantity": self._rng.randint(6, 12),
                        "due": DAY * (day + 1),
                    }
                    for name, day, kind in jobs
                ],
            }
        )
        self._rows = [
            (
                ScheduleRow(
                    job=name, operation=step["id"], machine=machine, start=DAY * day + slot * (kind + n)
                ),
                kind,
            )
            for name, day, kind in jobs
            for n, (step, machine) in enumerate(zip(route, POWERS, strict=True))
        ]
        self.plan = self._planned(0)

    def _planned(self, now):
        verdict = evaluate(self.problem, [row for row, _ in self._rows if row.start >= now])
        assert verdict.violations == []
        return verdict.solution

    def _factor(self, planted, kind, machine):
        return planted.get((f"P{kind}", machine), 1) * math.exp(self._rng.gauss(0, self._noise))

    def run(self, fields=("start", "end", "kwh"), replans=None):
        """Reports these fields, in a replan each day or in so many."""
        step = self._days // (replans or self._days)
        for day in range(0, self._days, step):
            planned, reports = {(row.job, row.operation): row for row in self.plan.operations}, []
            for row, kind in self._rows:
                if day * DAY <= row.start < (day + step) * DAY:
                    standard = planned[row.job, row.operation].end - row.start
                    start = row.start + self._rng.randint(0, 20)
                    end = start + round(standard * self._factor(self._times, kind, row.machine))
                    kw = POWERS[row.machine] * self._factor(self._powers, kind, row.machine)
                    self.work[row.machine].append((start, end, kw))
                    told = {"start": start, "end": end, "kwh": kw * (end - start) / 60}
                    if self._rng.random() < self._reported:
                        reports.append(
                            {"job": row.job, "operation": row.operation} | {f: told[f] for f in fields}
                        )
            events = parse(Events, {"now": (day + step) * DAY, "progress": reports})
            self.problem = apply_events(self.problem, self.plan, events).problem
            self.plan = self._planned(events.now)
        return self

    def meter_file(self, minutes):
        """The kWh of each interval, with a column for each machine."""
        lines = [f"minutes,{','.join(f'{machine} (kWh)' for machine in POWERS)}"]
        for at in range(0, self._days * DAY, minutes):
            kwh = (
                sum(kw * max(0, min(end, at + minutes) - max(start, at)) for start, end, kw in work) / 60
                for work in map(self.work.get, POWERS)
            )
            lines.append(f"{at},{','.join(f'{each:.4f}' for each in kwh)}")
        return "\n".join(lines)
