"""The schedule as an SVG Gantt chart, with the power curve and the price under it."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from wattshop.evaluator.power import power_profile
from wattshop.formats.schedules import svg
from wattshop.formats.schedules.axis import round_step, time_ticks
from wattshop.formats.schedules.figures import assigned_text, figure, value_labels
from wattshop.formats.schedules.lines import clock_of, wall_time
from wattshop.formats.schedules.svg import element
from wattshop.model.problem import Problem
from wattshop.model.result import ScheduledOperation, Solution
from wattshop.shop.clock import UNIT_SYMBOLS
from wattshop.shop.due_dates import day_ending_at

_WIDTH, _MARGIN, _RIGHT, _TOP, _POWER_HEIGHT = 1400, 20.0, 1330.0, 112.0, 130.0
_INK, _MUTED, _GRID, _LATE, _POWER, _RATE = "#1c2530", "#5d6875", "#dde2e8", "#b00020", "#3b6ea5", "#b35900"
# Paul Tol's light scheme, which colour-blind readers can tell apart and dark text can be read on.
_JOB_COLOURS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00")
_GENERATION, _WARMING, _HOT = "#7a3e9d", "#e8590c", "#ffd8a8"
_Points = Sequence[tuple[float, float]]
_STYLE = (
    f"text{{fill:{_INK}}}.muted{{fill:{_MUTED}}}.grid{{stroke:{_GRID}}}.label{{pointer-events:none}}"
    f".setup{{fill:#4a5560}}.closed{{fill:url(#hatch);pointer-events:none}}.late{{fill:{_LATE}}}"
    ".off{fill:#1b7f5c}"
)


def gantt_svg(problem: Problem, solution: Solution) -> bytes:
    return _Chart(problem, solution).draw().encode()


class _Chart:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution = problem, solution
        self.profile, self.clock = power_profile(problem, solution), clock_of(problem)
        self.end = self.profile.end or 1.0
        self.unit = UNIT_SYMBOLS[problem.time_unit]
        longest = max(svg.width_of(machine.id, 12) for machine in problem.machines)
        self.left = _MARGIN + min(max(longest, 40), 200) + 10
        self.lane = 34.0 if len(problem.machines) <= 20 else 22.0
        self.tops = {machine.id: _TOP + n * self.lane for n, machine in enumerate(problem.machines)}
        self.lanes_end = _TOP + len(self.tops) * self.lane
        self.has_power = any(step.kw for step in self.profile.power)
        self.bottom = self.lanes_end + (_POWER_HEIGHT + 36 if self.has_power else 0)
        prefixes = Counter(re.split(r"\d", job.id)[0] for job in problem.jobs if not job.id.isalpha())
        self.prefix = max(prefixes, key=prefixes.__getitem__, default="")
        self.loads: dict[tuple[str, int], list[ScheduledOperation]] = {}
        for row in solution.operations:
            if row.load is not None:
                self.loads.setdefault((row.machine, row.load), []).append(row)
        # Where setters are needed, a setup may end well before its operation.
        self.setups: dict[int, set[tuple[float, float]]] = {}
        for work in (work for use in self.profile.resources or () for work in use.work if work.is_setup):
            self.setups.setdefault(work.row, set()).add((work.start, work.end))
        self.late = {job.job: job for job in solution.jobs if job.lateness or job.overrun}
        self.due = {job.job: job.due for job in solution.jobs if job.due is not None}
        self.orders = {job.job: job.order for job in solution.jobs if job.order is not None}

    def x(self, moment: float) -> float:
        return self.left + (_RIGHT - self.left) * min(max(moment / self.end, 0), 1)

    def draw(self) -> str:
        height = round(self.bottom + 48)
        stripe = element("path", d="M0 0V6", stroke="#aab2bc", stroke_width=2)
        veil = element("rect", width=6, height=6, fill="#f1f3f5", fill_opacity=0.8)
        tile = {"patternUnits": "userSpaceOnUse", "patternTransform": "rotate(45)"}
        parts = [
            svg.title(self.problem.name or "Schedule"),
            element("style", _STYLE),
            element("defs", element("pattern", veil, stripe, id="hatch", width=6, height=6, **tile)),
            element("rect", width=_WIDTH, height=height, fill="white"),
            *self._heading(),
            *self._grid(),
            *self._operations(),
            *self._machine_states(),
            *self._furnace_states(),
            *self._labels(),
            *(self._power() if self.has_power else ()),
            *self._legend(),
        ]
        frame = {"width": _WIDTH, "height": height, "viewBox": f"0 0 {_WIDTH} {height}"}
        font = {"font_family": "Helvetica, Arial, sans-serif", "font_size": 12}
        return element(
            "svg", "\n".join(parts), xmlns="http://www.w3.org/2000/svg", role="img", **frame, **font
        )

    def _heading(self) -> Iterator[str]:
        values, name = self.solution.values, svg.shortened(self.problem.name or "Schedule", 700, 20)
        yield svg.text(name, _MARGIN, 34, font_size=20, font_weight="bold")
        labels = value_labels(values, self.problem.time_unit)
        figures = [f"{label}: {figure(getattr(values, key))}" for key, label in labels.items()]
        figures.append(f"Late jobs: {self.solution.late_jobs} of {len(self.solution.jobs)}")
        yield svg.text("  ·  ".join(figures), _MARGIN, 56, font_size=13, class_="muted")

    def _grid(self) -> Iterator[str]:
        for index, (machine, top) in enumerate(self.tops.items()):
            if index % 2 == 0:
                yield self._span(0, self.end, top, self.lane, fill="#f7f8fa")
            name = svg.shortened(machine, self.left - _MARGIN - 10, 12)
            yield svg.text(name, self.left - 10, top + self.lane / 2 + 4, text_anchor="end")
        ticks = time_ticks(self.clock, self.end)
        for moment, label, day in ticks:
            x = self.x(moment)
            yield element("line", x1=x, x2=x, y1=_TOP - 4, y2=self.bottom, class_="grid")
            for y in (_TOP - 9, self.bottom + 16):
                yield svg.text(label, x, y, text_anchor="middle", font_size=11, class_="muted")
            if day:
                yield svg.text(day, x, _TOP - 24, text_anchor="middle", font_size=11, font_weight="bold")
        caption = f"Time ({self.unit})"
        if self.clock.zero is not None:
            caption = f"From {self._moment(0)}, {self.clock.zone}"
        yield svg.text(caption, _RIGHT, self.bottom + 36, text_anchor="end", font_size=11, class_="muted")

    def _span(self, start: float, end: float, y: float, height: float, *children: str, **more: object) -> str:
        width = max(self.x(end) - self.x(start), 0.5)
        return element("rect", *children, x=self.x(start), y=y, width=width, height=height, **more)

    def _moment(self, moment: float) -> str:
        if self.clock.zero is None:
            return f"{figure(moment)} {self.unit}"
        return f"{wall_time(self.clock, moment):%Y-%m-%d %H:%M}"

    def _due(self, moment: float) -> str:
        day = day_ending_at(self.clock, self.clock.ms(moment))
        return f"{day:%a %Y-%m-%d}" if day else self._moment(moment)

    def _operations(self) -> Iterator[str]:
        # The jobs of an order share a colour.
        names = dict.fromkeys(self.orders.get(job.job, job.job) for job in self.solution.jobs)
        colours = {name: _JOB_COLOURS[n % len(_JOB_COLOURS)] for n, name in enumerate(names)}
        for number, row in enumerate(self.solution.operations):
            if row.end <= 0 and row.start < 0:
                continue
            top = self.tops[row.machine] + 4
            height = self.lane - 8
            width = self.x(row.end) - self.x(row.start)
            members = self._members(row)
            if row.setup_start is not None and row is members[0]:
                for start, end in sorted(self.setups.get(number, [(row.setup_start, row.start)])):
                    yield self._span(start, end, top + height / 4, height / 2, class_="setup")
            height /= len(members)
            top += height * members.index(row)
            outline = _INK if row.fixed else "white" if width > 4 else None
            tip, colour = svg.title(self._tip(row)), colours[self.orders.get(row.job, row.job)]
            yield self._span(row.start, row.end, top, height, tip, fill=colour, stroke=outline)
            if row.job in self.late:
                yield self._span(
                    row.start, row.end, top + height - min(3, height / 3), min(3, height / 3), class_="late"
                )

    def _members(self, row: ScheduledOperation) -> list[ScheduledOperation]:
        """Of its load. They share the bar's height."""
        return [row] if row.load is None else self.loads[row.machine, row.load]

    def _labels(self) -> Iterator[str]:
        """The fullest name that fits each bar. The shortest leaves out a prefix such as WO-."""
        for row in self.solution.operations:
            left, right = self.x(row.start), self.x(row.end)
            labels = (f"{row.job} · {row.operation}", row.job, row.job.removeprefix(self.prefix))
            if len(self._members(row)) > 1:
                continue
            if label := next((each for each in labels if svg.width_of(each, 10) + 1 <= right - left), None):
                y = self.tops[row.machine] + self.lane / 2 + 3
                yield svg.text(
                    label, (left + right) / 2, y, text_anchor="middle", font_size=10, class_="label"
                )

    def _tip(self, row: ScheduledOperation) -> str:
        tip = f"{row.job}, operation {row.operation} on {row.machine}"
        tip += f": {self._moment(row.start)} to {self._moment(row.end)}" + (
            f", {row.fixed}" if row.fixed else ""
        )
        tip += f", of order {self.orders[row.job]}" if row.job in self.orders else ""
        tip += f", in load {row.load}" if row.load else ""
        tip += f", with {assigned_text(row)}" if row.assigned else ""
        tip += f", due {self._due(self.due[row.job])}" if row.job in self.due else ""
        if job := self.late.get(row.job):
            passed = {"late": job.lateness, "past its deadline": job.overrun}
            tip += "".join(f"; the job is {figure(by)} {self.unit} {how}" for how, by in passed.items() if by)
        return tip

    def _machine_states(self) -> Iterator[str]:
        for machine in self.solution.machines:
            middle = self.tops[machine.machine] + self.lane / 2
            yield from (
                self._span(off.start, off.end, middle - 1, 2, class_="off") for off in machine.switched_off
            )
        # Drawn over the bars, so that work which pauses shows as paused.
        for closed in self.profile.closed:
            top = self.tops[closed.machine]
            yield from (
                self._span(span.start, span.end, top, self.lane, class_="closed") for span in closed.spans
            )
        if 0 < self.profile.now <= self.end:
            x = self.x(self.profile.now)
            yield element("line", x1=x, x2=x, y1=_TOP, y2=self.bottom, stroke=_INK, stroke_dasharray="4 3")
            yield svg.text("now", x + 4, self.lanes_end + 12, font_size=11)

    def _furnace_states(self) -> Iterator[str]:
        """Over the closed hours, in which a furnace draws power all the same."""
        for machine in self.solution.machines:
            top = self.tops[machine.machine] + self.lane / 2 - 4
            states = (("warms up", machine.warm_ups, _WARMING), ("is held hot", machine.held_hot, _HOT))
            for state, spans, colour in states:
                for span in spans or ():
                    tip = f"{machine.machine} {state}: {self._moment(span.start)} to {self._moment(span.end)}"
                    yield self._span(span.start, span.end, top, 8.0, svg.title(tip), fill=colour)

    def _power(self) -> Iterator[str]:
        draw = [(step.start, step.kw) for step in self.profile.power]
        site = [
            ([(step.start, step.value) for step in steps], colour)
            for steps, colour in ((self.profile.generation_kw, _GENERATION), (self.profile.demand_kw, _INK))
            if steps
        ]
        yield from self._curve(draw, "Power (kW)", _POWER, on_left=True, others=site)
        if rates := self.profile.price or self.profile.carbon:
            label = "Price per kWh" if self.profile.price else "Carbon (kg per kWh)"
            yield from self._curve([(step.start, step.value) for step in rates], label, _RATE, on_left=False)

    def _curve(
        self,
        points: _Points,
        label: str,
        colour: str,
        on_left: bool,
        others: Sequence[tuple[_Points, str]] = (),
    ) -> Iterator[str]:
        """`others` are lines on the same scale, with their colours."""
        values = [0.0, *(value for line in (points, *(line for line, _ in others)) for _, value in line)]
        step = round_step(max(max(values) - min(values), 1e-6), 4)
        low = math.floor(min(values) / step)
        high = max(math.ceil(max(values) / step), low + 1)

        def y(value: float) -> float:
            return self.bottom - _POWER_HEIGHT * (value / step - low) / (high - low)

        def path(steps: _Points, first: float) -> str:
            return f"M{self.left:.1f} {y(first):.1f}" + self._staircase(
                (moment, y(value)) for moment, value in steps
            )

        ink = f"fill:{colour}"
        if on_left:
            yield element("path", d=f"{path(points, 0)}V{y(0):.1f}Z", fill=colour, fill_opacity=0.35)
        for line, stroke in others if on_left else [(points, colour)]:
            yield element("path", d=path(line, line[0][1]), fill="none", stroke=stroke, stroke_width=1.5)
        x, anchor = (self.left - 10, "end") if on_left else (_RIGHT + 10, "start")
        for number in range(low, high + 1):
            yield svg.text(
                figure(number * step), x, y(number * step) + 4, text_anchor=anchor, font_size=11, style=ink
            )
        x, anchor = (self.left, "start") if on_left else (_RIGHT, "end")
        yield svg.text(
            label, x, self.bottom - _POWER_HEIGHT - 8, text_anchor=anchor, font_weight="bold", style=ink
        )

    def _staircase(self, points: Iterable[tuple[float, float]]) -> str:
        return "".join(f"H{self.x(moment):.1f}V{y:.1f}" for moment, y in points) + f"H{_RIGHT:.1f}"

    def _legend(self) -> Iterator[str]:
        rows, machines = self.solution.operations, self.solution.machines
        entries = [
            ("Site's draw from the grid", bool(self.profile.demand_kw), 2, {"fill": _INK}),
            ("Own generation", bool(self.profile.generation_kw), 2, {"fill": _GENERATION}),
            ("Late job", bool(self.late), 3, {"class_": "late"}),
            ("Pinned or actual", any(row.fixed for row in rows), 12, {"fill": "white", "stroke": _INK}),
            ("Switched off", any(machine.switched_off for machine in machines), 2, {"class_": "off"}),
            ("Held hot", any(machine.held_hot for machine in machines), 8, {"fill": _HOT}),
            ("Warming up", any(machine.warm_ups for machine in machines), 8, {"fill": _WARMING}),
            ("Closed", bool(self.profile.closed), 12, {"class_": "closed"}),
            ("Setup", any(row.setup_start is not None for row in rows), 8, {"class_": "setup"}),
        ]
        x = _RIGHT
        for label, is_shown, height, look in entries:
            if is_shown:
                x -= svg.width_of(label, 11) + 34
                yield element("rect", x=x, y=30 - height / 2, width=20, height=height, **look)
                yield svg.text(label, x + 26, 34, font_size=11, class_="muted")
